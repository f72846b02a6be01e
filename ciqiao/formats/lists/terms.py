"""Lists of terms and of pairs, as text, CSV, TSV, .xlsx or TBX."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.lists.columns import columns_of
from ciqiao.formats.lists.entries import (
    accepted_rows,
    checked_term,
    is_number,
    is_remark,
    read_content,
    tidy_sheets,
    warn_if_total,
)
from ciqiao.formats.lists.headers import (
    Header,
    account_for_header,
    check_regions,
    find_header,
    without_heading,
)
from ciqiao.formats.lists.tbx import is_tbx, tbx_rows
from ciqiao.formats.tables import DELIMITERS, Row
from ciqiao.regions import REGIONS
from ciqiao.runtime.notices import first_few, warn
from ciqiao.settings.read import ReadSettings
from ciqiao.text.script import HAN, LEAST_TELLING, script_of

_TYPED_DELIMITERS = (*DELIMITERS, "，", "；")
_PAIR_DELIMITERS = (*_TYPED_DELIMITERS, "=>", "->", "→", "=", "|")
_has_han = re.compile(HAN).search
_as_entry = re.compile(r"(\S+) \d+( [a-z]+)?").fullmatch
# A number or bullet before an entry, but not the start of 2.5D or 3 D.
_item_mark = re.compile(
    rf"(\d{{1,7}}([.．](?!\d)|[)）、]| (?={HAN}))|[(（]\d{{1,7}}[)）]|[①-⑳•●]|[-*+·] ) ?(?=\S)"
).match


def read_terms(
    path: Path, settings: ReadSettings, column: str = "term", *, may_be_empty: bool = False
) -> list[str]:
    """The distinct terms of a list, as typed. `column` chooses among a table's columns."""
    rows = _sheet(path, settings, (*_TYPED_DELIMITERS, "、"), [column], ["term"])
    header = find_header(rows, [column])
    if not header:
        check_regions(path, rows, [column])
    if header := header or find_header(rows, ["term"]):
        account_for_header(path, rows, header, column)
        cells = _cells(_entries_below(path, rows, header), header.positions)
    elif len(rows := _without_remarks(rows)) == 1:
        cells = (Row(rows[0].line, [cell]) for cell in rows[0].cells)
    else:
        cells = _unnamed_terms(path, _without_counts(without_heading(path, rows)), column)
    listed = _without_item_marks([row for row in cells if row.cells[0]])
    if not (listed or may_be_empty):
        raise InputError(f"{path}: holds no terms")
    if len(listed) > 1:
        warn_if_total(path, listed[-1].cells[0])
    return list(dict.fromkeys(checked_term(path, line, term) for line, (term,) in listed))


def read_pairs(
    path: Path, settings: ReadSettings, columns: Sequence[str] = ()
) -> list[tuple[str, str]]:
    """The distinct pairs of a list, as typed, in the order of `columns`.

    The columns are regions' names, by default the first two, or `abbr` and `full`.
    """
    columns = columns or [*REGIONS][:2]
    return pairs_in(path, pair_rows(path, settings, columns), columns)


def pair_rows(path: Path, settings: ReadSettings, *headers: Sequence[str]) -> list[Row]:
    rows = _without_item_marks(_sheet(path, settings, _PAIR_DELIMITERS, *headers))
    if all(len(row.cells) == 1 for row in rows):
        return [Row(line, cells[0].split(" ", 100)) for line, cells in _without_remarks(rows)]
    return rows


def pairs_in(path: Path, rows: list[Row], columns: Sequence[str]) -> list[tuple[str, str]]:
    # With a column for every region, a row may serve only some of them.
    may_lack = find_header(rows, [*REGIONS]) is not None
    if header := find_header(rows, columns):
        account_for_header(path, rows, header, ",".join(columns))
        cells = _cells(_entries_below(path, rows, header), header.positions)
    else:
        check_regions(path, rows, columns)
        cells = _unnamed_pairs(path, without_heading(path, _without_remarks(rows)), columns)
    pairs = []
    for line, (first, second) in cells:
        if first and second:
            pairs.append((checked_term(path, line, first), checked_term(path, line, second)))
        elif (first or second) and not may_lack:
            raise InputError(
                f"{path}, line {line}: {(first or second)[:40]!r} has no partner. Each row needs "
                f"both terms, {columns[0]} and {columns[1]}. Start a title or a note with '# '."
            )
    _check_order(path, pairs, columns, has_header=bool(header))
    return list(dict.fromkeys(pairs))


def _sheet(
    path: Path, settings: ReadSettings, delimiters: Sequence[str], *headers: Sequence[str]
) -> list[Row]:
    """A list's rows. Of several sheets, the one that has the earliest of `headers`."""
    content = read_content(path, settings.encoding, limits.MOST_TERMS)
    if isinstance(content, str) and is_tbx(content):
        return tbx_rows(path, content)
    sheets = tidy_sheets(path, content, delimiters, limits.MOST_TERMS)
    if len(sheets) < 2:
        return next(iter(sheets.values()), [])
    for wanted in headers:
        named = [
            name
            for name, rows in sheets.items()
            if find_header(rows, wanted) or (len(wanted) == 1 and wanted[0] in columns_of(name))
        ]
        if named:
            break
    if len(named) != 1:
        raise InputError(
            f"{path}: has several sheets ({', '.join(named or sheets)}). Give just one of "
            f"them the header {', '.join(headers[0])}."
        )
    others = [name for name in sheets if name not in named]
    warn(f"{path}: read the sheet {named[0]}, and passed over {first_few(others)}")
    return sheets[named[0]]


def _entries_below(path: Path, rows: list[Row], header: Header) -> Iterator[Row]:
    names = rows[header.row].cells
    for row in accepted_rows(path, names, _without_remarks(rows[header.row + 1 :])):
        if any(map(_has_han, row.cells[len(names) :])):
            raise InputError(f"{path}, line {row.line}: has more cells than the header has columns")
        # Lists that were joined end to end repeat their header.
        if row.cells != names:
            yield row


def _cells(rows: Iterable[Row], positions: list[int]) -> Iterator[Row]:
    for line, cells in rows:
        yield Row(line, [cells[at] if at < len(cells) else "" for at in positions])


def _unnamed_terms(path: Path, rows: list[Row], column: str) -> Iterator[Row]:
    positions = _term_columns(rows)
    if len(positions) > 1:
        line = next(row.line for row in rows if any(row.cells[positions[1] :]))
        raise InputError(
            f"{path}, line {line}: has several columns of terms. Put one term on each line, or "
            f"add a header that calls one column {column}."
        )
    return _cells(rows, positions or [0])


def _unnamed_pairs(path: Path, rows: list[Row], columns: Sequence[str]) -> Iterator[Row]:
    positions = _term_columns(rows, least=2)
    if len(positions) > 2:
        line = next(row.line for row in rows if any(row.cells[positions[2] :]))
        raise InputError(
            f"{path}, line {line}: has more than two columns of terms. Add a header that calls "
            f"two of them {columns[0]} and {columns[1]}."
        )
    unused = max((len(row.cells) for row in rows), default=0)
    return _cells(rows, [*positions, unused, unused][:2])


def _term_columns(rows: list[Row], least: int = 1) -> list[int]:
    """The columns with Chinese in them. Failing enough of those, all that are not numbers."""
    chinese, worded = set(), set()
    for row in rows:
        for position, cell in enumerate(row.cells):
            if position not in chinese and cell and not is_number(cell):
                worded.add(position)
                if _has_han(cell):
                    chinese.add(position)
    return sorted(chinese if len(chinese) >= least else worded)


def _without_remarks(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not is_remark(row)]


def _without_item_marks(rows: list[Row]) -> list[Row]:
    """A list in which most rows are numbered or have a bullet is read without them."""
    marks = [_item_mark(row.cells[0]) for row in rows]
    if sum(map(bool, marks)) * 2 <= len(rows):
        return rows
    return [
        Row(line, [cells[0][mark.end() if mark else 0 :], *cells[1:]])
        for (line, cells), mark in zip(rows, marks, strict=True)
    ]


def _without_counts(rows: list[Row]) -> list[Row]:
    """A list in which every row is a dictionary's entry (软件 120 n) is read as its words."""
    entries = [_as_entry(row.cells[0]) if len(row.cells) == 1 else None for row in rows]
    words = [Row(row.line, [entry[1]]) for row, entry in zip(rows, entries, strict=True) if entry]
    return words if len(words) == len(rows) else rows


def _check_order(
    path: Path, pairs: list[tuple[str, str]], columns: Sequence[str], *, has_header: bool
) -> None:
    """Only regions with different scripts show their order."""
    expected = [REGIONS[column].script for column in columns if column in REGIONS]
    texts = ["".join(column) for column in zip(*pairs, strict=True)]
    # One telling character in each column is too little to refuse a list, but enough to warn.
    scripts = [script_of(text) or script_of(text[:1000] * LEAST_TELLING) for text in texts]
    if len(set(expected)) < 2 or scripts != expected[::-1]:
        return
    first, second = columns
    if not has_header and all(map(script_of, texts)):
        raise InputError(
            f"{path}: the first column is in {scripts[0]} characters and the second in "
            f"{scripts[1]}. Put {first} first, or add a header that names the columns {first} and "
            f"{second}."
        )
    warn(
        f"{path}: the columns look swapped: {first} is in {scripts[0]} characters and {second} in "
        f"{scripts[1]}"
    )
