"""report.html: one file with a workspace's results, their evidence and the means to review."""

import math
from itertools import islice
from pathlib import Path
from typing import Any

from ciqiao.align.stored import create_side_views, pairing_summary, side_values
from ciqiao.convert import builtin
from ciqiao.errors import WorkspaceError
from ciqiao.regions import OTHER_SIDE, REGIONS, Regions, pair_columns, region_names
from ciqiao.report.examples import RUNNERS_UP, Pair, Row, example_of, short_source
from ciqiao.report.frame import framed
from ciqiao.report.runs import described, given_lists
from ciqiao.report.translations import aligned_evidence
from ciqiao.runtime.notices import notify
from ciqiao.text.script import converter, pair_keys, script_of
from ciqiao.training.cache import kept_samples
from ciqiao.workspace import Workspace
from ciqiao.workspace.jobs import REPORT
from ciqiao.workspace.ownership import is_untouched
from ciqiao.workspace.results import result_rows
from ciqiao.workspace.store import Store

SCRIPTS = ("sides", "decisions", "views", "evidence", "pairs", "samples", "charts", "runs", "main")
LISTS = ("synonyms.tsv", "changes.tsv", "words.tsv", "abbreviations.tsv", "unmatched.tsv")
MOST_LISTED = 5000


def write_page(workspace: Workspace, *, after_job: bool = True) -> Path:
    runs, file = workspace.runs(), workspace.root / REPORT
    with workspace.store() as store:
        regions = store.regions
        data: dict[str, Any] = {**_pairs(store), "iterations": store.rows("iterations/all")}
    for step in data["iterations"]:
        step |= {key: _rounded(step[key]) for key in ("objective", "change")}
    data["name"] = workspace.root.name
    data["regions"] = region_names(regions)
    data["runs"] = list(map(described, runs))
    # Three regions are mined two at a time, each part in a folder with a report of its own.
    data["parts"] = [] if data["pairs"] else pairing_summary(workspace).get("parts", [])
    names = ("pairs.tsv", *LISTS) if data["parts"] else LISTS
    data["lists"] = [found for name in names if (found := _list(workspace, name, regions))]
    _mark_novelties(data["pairs"], workspace, regions)
    spelt = _Spellings([(pair["first"], pair["second"]) for pair in data["pairs"]])
    data["samples"] = _samples(workspace, regions, spelt) if data["pairs"] else None
    lists = given_lists(runs, regions, file, after_job=after_job)
    data["verdicts"] = {name: spelt.of(pairs) for name, pairs in lists.items()}
    with workspace.replacing(REPORT) as draft:
        page = framed("ciqiao.report", "report", SCRIPTS, data)
        draft.write_text(page, "utf-8", "replace", newline="\n")
    return file


class _Spellings:
    """One spelling for each pair, the first that was met, so that it has one decision."""

    def __init__(self, pairs: list[Pair]) -> None:
        self._by_key = dict(zip(pair_keys(pairs), pairs, strict=True))

    def of(self, pairs: list[Pair]) -> list[Pair]:
        return list(map(self._by_key.setdefault, pair_keys(pairs), pairs))


def refresh_page(workspace: Workspace) -> None:
    """Show a newly built converter's samples, unless the page is not ours or a job is at work."""
    try:
        if is_untouched(workspace.root / REPORT):
            with workspace.locked():
                write_page(workspace, after_job=False)
    except WorkspaceError:
        pass
    except Exception as error:
        # The command that built the converter has other work to do, and needs no page for it.
        notify(f"{REPORT} could not be brought up to date: {error}")


def _mark_novelties(pairs: list[Row], workspace: Workspace, regions: Regions) -> None:
    columns = pair_columns(regions)
    changes = result_rows(workspace, "changes.tsv")
    added = {tuple(map(row.get, columns)) for row in changes if row.get("change") == "added"}
    terms = [(pair["first"], pair["second"]) for pair in pairs]
    known = builtin.knows(columns, terms) if terms else []
    for pair, own, is_known in zip(pairs, terms, known, strict=True):
        # Only marks are written, to keep the file small.
        pair |= {"added": True} if own in added else {}
        pair |= {} if is_known else {"unknown": True}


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
    aligned = aligned_evidence(store)
    for pair in pairs:
        ids = pair.pop("first_id"), pair.pop("second_id")
        pair |= {"contexts": contexts[ids], "aligned": aligned.get(ids)}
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


def _samples(workspace: Workspace, regions: Regions, spelt: _Spellings) -> list[Row] | None:
    if (samples := kept_samples(workspace)) is None:
        return None
    changes = [(sample["word"], sample["replacement"], sample["to"]) for sample in samples]
    pairs = [(new, old) if to == regions[0].name else (old, new) for old, new, to in changes]
    for sample, pair in zip(samples, spelt.of(pairs), strict=True):
        sample["pair"] = pair
        sample["other_script"] = _other_script("{word} {replacement}".format(**sample), regions)
    return samples


def _list(workspace: Workspace, name: str, regions: Regions) -> dict[str, object] | None:
    rows = list(islice(result_rows(workspace, name), MOST_LISTED))
    if not rows:
        return None
    columns = list(rows[0])
    terms = [
        column
        for column in ("word", "synonym", "term", "abbr", "full", *REGIONS)
        if column in columns
    ]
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
