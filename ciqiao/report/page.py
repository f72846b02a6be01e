"""report.html: one file with a workspace's results, their evidence and the means to review."""

import json
import math
from collections.abc import Iterator, Mapping
from importlib.resources import files
from itertools import islice
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from ciqiao.align.stored import create_side_views, side_values
from ciqiao.convert.keeping import kept_samples
from ciqiao.errors import InputError, WorkspaceError
from ciqiao.formats.lists import read_pairs
from ciqiao.regions import OTHER_SIDE, REGIONS, Regions, pair_columns, region_names
from ciqiao.report.examples import RUNNERS_UP, Pair, Row, example_of, short_source
from ciqiao.runtime.notices import notify
from ciqiao.settings import Settings
from ciqiao.settings.read import ReadSettings
from ciqiao.text.script import converter, pair_keys, script_of
from ciqiao.workspace import Workspace
from ciqiao.workspace.jobs import REPORT
from ciqiao.workspace.ownership import is_untouched
from ciqiao.workspace.results import result_rows
from ciqiao.workspace.store import Store

SCRIPTS = (
    *("elements", "language", "grid", "decisions", "views"),
    *("evidence", "pairs", "samples", "charts", "main"),
)
LANGUAGES = ("zh-Hans", "zh-Hant", "en")
LISTS = ("words.tsv", "abbreviations.tsv", "unmatched.tsv")
MOST_LISTED = 5000
# These differ between runs on the same input, and the report should not.
_VOLATILE = ("seconds", "checkpoints", "lexicon")


def write_page(workspace: Workspace) -> Path:
    runs = workspace.runs()
    with workspace.store() as store:
        regions = store.regions
        data: dict[str, Any] = {**_pairs(store), "iterations": store.rows("iterations/all")}
    for step in data["iterations"]:
        step |= {key: _rounded(step[key]) for key in ("objective", "change")}
    data["name"] = workspace.root.name
    data["phrases"] = {tag: json.loads(_asset(f"languages/{tag}.json")) for tag in LANGUAGES}
    data["regions"] = region_names(regions)
    data["labels"] = {name: region.label for name, region in REGIONS.items()}
    data["languages"] = {name: region.tags[1] for name, region in REGIONS.items()}
    data["lists"] = [found for name in LISTS if (found := _list(workspace, name, regions))]
    data["samples"] = _samples(workspace, regions) if data["pairs"] else None
    paired = [(pair["first"], pair["second"]) for pair in data["pairs"]]
    data["verdicts"] = _verdicts(runs, regions, paired)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    page = environment.from_string(_asset("report.html")).render(
        name=workspace.root.name,
        runs=[_described(run) for run in runs],
        style=_asset("report.css"),
        script="\n".join(_asset(f"{script}.js") for script in SCRIPTS),
        # With no "<" in it, no text can close the element that holds the data.
        data=json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
    )
    with workspace.replacing(REPORT) as draft:
        draft.write_text(page, "utf-8", "replace", newline="\n")
    return workspace.root / REPORT


def refresh_page(workspace: Workspace) -> None:
    """Show a newly built converter's samples, unless the page is not ours or a job is at work."""
    try:
        if is_untouched(workspace.root / REPORT):
            with workspace.locked():
                write_page(workspace)
    except WorkspaceError:
        pass
    except Exception as error:
        # The command that built the converter has other work to do, and needs no page for it.
        notify(f"{REPORT} could not be brought up to date: {error}")


def _asset(name: str) -> str:
    return (files("ciqiao.report") / "assets" / name).read_text("utf-8")


def _pairs(store: Store) -> dict[str, object]:
    """The pairs with their evidence, in arrays rather than objects to keep the file small."""
    create_side_views(store)
    pairs, regions = store.rows("report/side_pairs"), store.regions
    shared = store.frame("report/contexts", first_id=None)
    contexts = shared.rows_by_key(["first_id", "second_id"])
    sources: dict[str, int] = {}
    for side, name in region_names(regions).items():
        rows = store.frame("report/examples", side=name, term=None)
        examples = rows.rows_by_key("term", named=True)
        candidates = store.frame(
            "report/candidates", **side_values(store, name), term=None, most=RUNNERS_UP + 1
        ).rows_by_key("term")
        for pair in pairs:
            term = pair[f"{side}_id"]
            pair[f"{side}_examples"] = [
                [*text, sources.setdefault(source, len(sources)), line]
                for *text, source, line in map(example_of, examples[term])
            ]
            pair[f"{side}_rivals"] = [
                (spelling, _rounded(score), taken_by)
                for partner, _, spelling, score, taken_by in candidates[term]
                if partner != pair[f"{OTHER_SIDE[side]}_id"]
            ][:RUNNERS_UP]
    for pair in pairs:
        pair["contexts"] = contexts[pair.pop("first_id"), pair.pop("second_id")]
        pair["other_script"] = _other_script(f"{pair['first']} {pair['second']}", regions)
        pair |= {key: _rounded(pair[key]) for key in ("score", "confidence")}
    return {"pairs": pairs, "sources": [[short_source(source), source] for source in sources]}


def _rounded(number: float | None) -> float | None:
    """Short, and null where JSON has no way to write it."""
    return float(f"{number:.6g}") if number is not None and math.isfinite(number) else None


def _other_script(text: str, regions: Regions) -> str:
    """Spellings by which the page's search should also find a text."""
    configs = [c for region in regions for c in (region.unfolding, region.folding) if c]
    spellings = (converter(config).convert(text).split() for config in configs)
    return " ".join(word for words in spellings for word in words if word not in text)


def _samples(workspace: Workspace, regions: Regions) -> list[Row] | None:
    samples = kept_samples(workspace)
    for sample in samples or []:
        sample["other_script"] = _other_script("{word} {replacement}".format(**sample), regions)
    return samples


def _list(workspace: Workspace, name: str, regions: Regions) -> dict[str, object] | None:
    rows = list(islice(result_rows(workspace, name), MOST_LISTED))
    if not rows:
        return None
    columns = list(rows[0])
    terms = [column for column in ("word", "term", "abbr", "full") if column in columns]
    script = script_of("".join(text for row in rows[:200] for text in map(str, row.values())))
    for row in rows:
        row["other_script"] = _other_script(" ".join(row[column] for column in terms), regions)
    return {
        "file": name,
        "columns": columns,
        "rows": [[row[column] for column in (*columns, "other_script")] for row in rows],
        "total": (workspace.root / name).read_bytes().rstrip().count(b"\n"),
        "language": {"Simplified": "zh-Hans", "Traditional": "zh-Hant", None: "zh"}[script],
    }


def _verdicts(runs: list[Row], regions: Regions, found: list[Pair]) -> dict[str, list[Pair]]:
    """The --known and --rejected lists of the run, so that saved decisions can replace them."""
    columns = pair_columns(regions)
    settings = next((run["settings"] for run in runs if run["inputs"].keys() >= {*columns}), None)
    spelt = dict(zip(pair_keys(found), found, strict=True))
    verdicts: dict[str, list[Pair]] = {"known": [], "rejected": []}
    for name in verdicts:
        if settings and (file := settings["align"][name]):
            try:
                encoding = settings["read"]["encoding"]
                typed = read_pairs(Path(file), ReadSettings(encoding=encoding), columns)
            except InputError:
                # A later job in the workspace must not fail because that run's list has moved.
                continue
            verdicts[name] = list(map(spelt.get, pair_keys(typed), typed))
    return verdicts


def _described(run: Row) -> dict[str, object]:
    defaults = dict(_flattened(Settings().model_dump(mode="json")))
    settings = list(_flattened(run["settings"]))
    summary = {key: value for key, value in run["summary"].items() if key not in _VOLATILE}
    return {
        "job": run["job"],
        "inputs": [(name, value) for name, value in _flattened(run["inputs"]) if value],
        "summary": list(_flattened(summary)),
        "changed": [(name, value) for name, value in settings if value != defaults.get(name)],
        "settings": settings,
    }


def _flattened(values: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", _shown(value)


def _shown(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.4g}"
        case list():
            return ("\n" if value and isinstance(value[0], str) else ", ").join(map(_shown, value))
        case _:
            return str(value)
