"""Lists of terms and of pairs, as text, CSV, TSV or .xlsx."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.script import HAN, script_of
from ciqiao.settings.read import ReadSettings
from ciqiao.sources import limits
from ciqiao.sources.lists.entries import checked_term, read_content, tidy_sheets
from ciqiao.sources.lists.headers import column_of, find_header
from ciqiao.sources.tables import DELIMITERS, Row

_TYPED_DELIMITERS = (*DELIMITERS, "，", "；")
_PAIR_DELIMITERS = (*_TYPED_DELIMITERS, "=>", "->", "→", "=", "|")
_has_han = re.compile(HAN).search
_is_remark = re.compile("# |[-:]{3,}$").match
_is_number = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?%?", re.IGNORECASE).fullmatch
_as_entry = re.compile(r"(\S+) \d+( [a-z]+)?").fullmatch


def read_terms(path: Path, settings: ReadSettings, column: str = "term") -> list[str]:
    """The distinct terms of a list, as typed. `column` chooses among a table's columns."""
    rows = _sheet(path, settings, (*_TYPED_DELIMITERS, "、"), [column])
    header = find_header(rows, [column]) or find_header(rows, ["term"])
    if header:
        cells = _cells(path, rows, *header)
    elif len(rows) == 1:
        cells = (Row(rows[0].line, [cell]) for cell in rows[0].cells)
    else:
        cells = _unnamed_terms(path, _without_counts(_without_comments(rows)), column)
    terms = [checked_term(path, line, term) for line, (term,) in cells if term]
    if not terms:
        raise InputError(f"{path}: holds no terms")
    return list(dict.fromkeys(terms))


def read_pairs(
    path: Path, settings: ReadSettings, columns: tuple[str, str] = ("cn", "tw")
) -> list[tuple[str, str]]:
    """The distinct pairs of a list, as typed, in the order of `columns`."""
    rows = _sheet(path, settings, _PAIR_DELIMITERS, columns)
    if all(len(row.cells) == 1 for row in rows):
        rows = [Row(line, cells[0].split(" ", 100)) for line, cells in _without_comments(rows)]
    header = find_header(rows, columns)
    cells = _cells(path, rows, *header) if header else _unnamed_pairs(path, rows, columns)
    pairs = []
    for line, (first, second) in cells:
        if first and second:
            pairs.append((checked_term(path, line, first), checked_term(path, line, second)))
        elif first or second:
            raise InputError(
                f"{path}, line {line}: {(first or second)[:40]!r} has no partner. Give each row a "
                f"{columns[0]} and a {columns[1]} term, and a list with a title a header."
            )
    if not header and columns == ("cn", "tw"):
        _check_order(path, pairs)
    return list(dict.fromkeys(pairs))


def _sheet(
    path: Path, settings: ReadSettings, delimiters: Sequence[str], wanted: Sequence[str]
) -> list[Row]:
    content = read_content(path, settings.encoding, limits.MOST_TERMS)
    sheets = tidy_sheets(path, content, delimiters, limits.MOST_TERMS)
    if len(sheets) > 1:
        named = {
            name: rows
            for name, rows in sheets.items()
            if find_header(rows, wanted) or [column_of(name)] == wanted
        }
        if len(named) != 1:
            raise InputError(
                f"{path}: has several sheets ({', '.join(named or sheets)}). Give just one of "
                f"them the header {', '.join(wanted)}."
            )
        sheets = named
    return next(iter(sheets.values()), [])


def _cells(path: Path, rows: list[Row], header: int, positions: list[int]) -> Iterator[Row]:
    """The chosen cells of the rows below the header, which is row -1 if there is none."""
    names = rows[header].cells if header >= 0 else None
    for line, cells in _without_comments(rows[header + 1 :]):
        if names and any(map(_has_han, cells[len(names) :])):
            raise InputError(f"{path}, line {line}: has more cells than the header has columns")
        # Lists that were joined end to end repeat their header.
        if cells != names:
            yield Row(line, [cells[at] if at < len(cells) else "" for at in positions])


def _unnamed_terms(path: Path, rows: list[Row], column: str) -> Iterator[Row]:
    start = _unknown_header(rows)
    positions = _term_columns(rows[start:])
    if len(positions) > 1:
        line = next(row.line for row in rows if any(row.cells[positions[1] :]))
        raise InputError(
            f"{path}, line {line}: has several columns of terms. Put one term on each line, or "
            f"add a header that calls one column {column}."
        )
    if rows and sum(map(bool, rows[0].cells)) == 1 and (other := _other_side(rows[0], column)):
        raise InputError(f"{path}, line {rows[0].line}: lists {other} terms, not {column} terms")
    return _cells(path, rows[start:], -1, positions or [0])


def _other_side(row: Row, column: str) -> str | None:
    name = "".join(row.cells).lower()
    return name if {name, column} == {"cn", "tw"} else None


def _unnamed_pairs(path: Path, rows: list[Row], columns: tuple[str, str]) -> Iterator[Row]:
    rows = _without_comments(rows)
    rows = rows[_unknown_header(rows) :]
    positions = _term_columns(rows, least=2)
    if len(positions) > 2:
        line = next(row.line for row in rows if any(row.cells[positions[2] :]))
        raise InputError(
            f"{path}, line {line}: has more than two columns of terms. Add a header that calls "
            f"two of them {columns[0]} and {columns[1]}."
        )
    unused = max((len(row.cells) for row in rows), default=0)
    return _cells(path, rows, -1, [*positions, unused, unused][:2])


def _unknown_header(rows: list[Row]) -> int:
    """How many rows a table's titles and header take up, if the header has no Chinese."""
    table = list(dropwhile(lambda row: sum(map(bool, row.cells)) < 2, rows[:10]))
    if len(table) < 2 or any(_has_han(cell) or _is_number(cell) for cell in table[0].cells):
        return 0
    return rows.index(table[1]) if any(map(_has_han, table[1].cells)) else 0


def _term_columns(rows: list[Row], least: int = 1) -> list[int]:
    """The columns with Chinese in them. Failing enough of those, all that are not numbers."""
    chinese, worded = set(), set()
    for row in rows:
        for position, cell in enumerate(row.cells):
            if position not in chinese and cell and not _is_number(cell):
                worded.add(position)
                if _has_han(cell):
                    chinese.add(position)
    return sorted(chinese if len(chinese) >= least else worded)


def _without_comments(rows: list[Row]) -> list[Row]:
    """Also drops the rule below a Markdown table's header."""
    return [row for row in rows if not _is_remark("".join(row.cells))]


def _without_counts(rows: list[Row]) -> list[Row]:
    """A list in which every row is a dictionary's entry (软件 120 n) is read as its words."""
    entries = [_as_entry(row.cells[0]) if len(row.cells) == 1 else None for row in rows]
    words = [Row(row.line, [entry[1]]) for row, entry in zip(rows, entries, strict=True) if entry]
    return words if len(words) == len(rows) else rows


def _check_order(path: Path, pairs: list[tuple[str, str]]) -> None:
    scripts = [script_of("".join(column)) for column in zip(*pairs, strict=True)]
    if scripts == ["Traditional", "Simplified"]:
        raise InputError(
            f"{path}: the first column is in Traditional characters and the second in Simplified. "
            "Put cn first, or add a header that names the columns cn and tw."
        )
