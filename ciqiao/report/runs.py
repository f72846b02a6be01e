"""What the report says of the jobs that ran: their inputs, outcomes, settings and lists."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.lists import read_pairs
from ciqiao.regions import Regions, pair_columns
from ciqiao.report.examples import Pair, Row
from ciqiao.report.frame import data_in
from ciqiao.runtime.notices import notify
from ciqiao.settings import Settings
from ciqiao.settings.read import ReadSettings

# These differ between runs on the same input, and the report should not.
_VOLATILE = ("seconds", "checkpoints", "lexicon")


def given_lists(
    runs: list[Row], regions: Regions, page: Path, *, after_job: bool
) -> dict[str, list[Pair]]:
    """The --known and --rejected lists of the run that found the pairs.

    Only that run's own process can be sure of their files, which may be named from its folder,
    and may move later. So afterwards they are carried over from the page that it wrote.
    """
    columns = pair_columns(regions)
    run = next((run for run in runs if "pairs" in run["summary"] and _has(run, columns)), None)
    lists: dict[str, list[Pair]] = {"known": [], "rejected": []}
    if run is None:
        return lists
    is_own_run, earlier = after_job and run is runs[0], {}
    if not is_own_run:
        with suppress(OSError):
            earlier = data_in(page.read_text("utf-8", "replace")).get("verdicts", {})
    for name in lists:
        file = run["settings"]["align"][name]
        if earlier.get(name):
            lists[name] = [(first, second) for first, second in earlier[name]]
        elif file:
            try:
                read = ReadSettings(encoding=run["settings"]["read"]["encoding"])
                lists[name] = read_pairs(Path(file), read, columns)
            except InputError as error:
                notify(f"{page.name} lacks the pairs that were {name} when mining: {error}")
    return lists


def _has(run: Row, columns: tuple[str, str]) -> bool:
    return bool(run["inputs"].keys() >= {*columns})


def described(run: Row) -> dict[str, object]:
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
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            # A table's row is named by its texts.
            for row in value:
                names = [cell for cell in row.values() if isinstance(cell, str)]
                numbers = {name: cell for name, cell in row.items() if not isinstance(cell, str)}
                yield from _flattened(numbers, ".".join([prefix + key, *names, ""]))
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
