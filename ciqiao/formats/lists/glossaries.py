"""The lists that `convert` obeys, for every direction that their columns serve."""

import re
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from ciqiao.formats.lists.headers import find_header
from ciqiao.formats.lists.terms import pair_rows, pairs_in
from ciqiao.formats.lists.verdicts import Pairs, check_apart
from ciqiao.formats.tables import HEADER_ROWS, Row
from ciqiao.regions import REGIONS
from ciqiao.settings.read import ReadSettings

ByDirection = dict[tuple[str, str], Pairs]
_is_mark = re.compile("preferred|首[选選]|[优優]先", re.IGNORECASE).fullmatch
_is_yes = re.compile("true|y(es)?|1|x|是|✓", re.IGNORECASE).fullmatch


class Glossaries(NamedTuple):
    known: ByDirection
    preferred: ByDirection
    rejected: ByDirection


def read_glossaries(
    known: Path | None,
    rejected: Path | None,
    settings: ReadSettings,
    unnamed: list[tuple[str, str]],
) -> Glossaries:
    """A list with no header serves the `unnamed` pairs of regions."""
    trusted, marked = _read(known, settings, unnamed)
    refused, _ = _read(rejected, settings, unnamed)
    for regions, pairs in trusted.items():
        check_apart(pairs, refused.get(regions, []), known, rejected)
    always, preferred = (
        {
            regions: [pair for pair in pairs if (pair in marked[regions]) == is_preferred]
            for regions, pairs in trusted.items()
        }
        for is_preferred in (False, True)
    )
    return Glossaries(*map(_both_ways, (always, preferred, refused)))


def _read(
    path: Path | None, settings: ReadSettings, unnamed: list[tuple[str, str]]
) -> tuple[ByDirection, dict[tuple[str, str], set[tuple[str, ...]]]]:
    """The pairs, and those of them that are marked as preferred."""
    if not path:
        return {}, {}
    every = list(combinations(REGIONS, 2))
    rows = pair_rows(path, settings, *unnamed, *every)
    marked = _marked(rows)
    if headers := {regions: found for regions in every if (found := find_header(rows, regions))}:
        pairs = {regions: pairs_in(path, rows, regions) for regions in headers}
    else:
        bare = [Row(line, [cell for cell in cells if not _is_mark(cell)]) for line, cells in rows]
        pairs = dict.fromkeys(unnamed, pairs_in(path, bare, unnamed[0]))
    cells = {pair for row in marked for pair in combinations(row.cells[:20], 2)}
    return pairs, dict.fromkeys(pairs, cells | {pair[::-1] for pair in cells})


def _marked(rows: list[Row]) -> list[Row]:
    """The rows that say `preferred`, or yes in a column of that name."""
    for row in rows[:HEADER_ROWS]:
        columns = [at for at, cell in enumerate(row.cells) if _is_mark(cell)]
        if columns and any(find_header([row], each) for each in combinations(REGIONS, 2)):
            marks = ((each, "".join(each.cells[columns[0] : columns[0] + 1])) for each in rows)
            return [each for each, mark in marks if _is_yes(mark) or _is_mark(mark)]
    return [row for row in rows if any(map(_is_mark, row.cells[2:]))]


def _both_ways(lists: ByDirection) -> ByDirection:
    turned = {(b, a): [(other, one) for one, other in pairs] for (a, b), pairs in lists.items()}
    return lists | turned
