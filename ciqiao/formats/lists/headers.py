"""Telling a list's titles and header from its entries."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.formats.lists.columns import columns_of, may_be_term
from ciqiao.formats.lists.entries import is_number, is_remark
from ciqiao.formats.tables import HEADER_ROWS, Row, name_key
from ciqiao.regions import REGIONS
from ciqiao.runtime.notices import first_few, warn
from ciqiao.text.script import HAN, fold

# Above a header, this many rows that look like entries can still be its title and notes.
MOST_NOTES = 2
LONGEST_LIKELY_TERM = 15

_has_han = re.compile(HAN).search
_names_a_list = re.compile(
    "(术语|词汇|用语|用词|名词|词语|单词|词)(对照)?(表|清单|列表|一览|汇总)|对照表"
    r"|glossary|(term|word) ?list|list of "
).search
_has_title_marks = re.compile(r"[:。]|\d{4}年|.\(.*(\d|版).*\)").search
# Headings that do not say which region a column is of.
_is_vague_heading = re.compile(
    "原文|译文|原词|源词|源语言?|目标词|目标语言?|替换[为词]?|转换[前后]|序号|编号|备注"
).fullmatch


class Header(NamedTuple):
    row: int  # its index among the rows
    positions: list[int]  # of the wanted columns


def find_header(rows: Sequence[Row], wanted: Sequence[str]) -> Header | None:
    """The first row that names every wanted column, and is not plainly an entry."""
    for index, row in enumerate(rows[:HEADER_ROWS]):
        positions = _positions(row.cells[:100], wanted)
        if positions and not _is_entry(rows, Header(index, positions)):
            return Header(index, positions)
    return None


def account_for_header(path: Path, rows: Sequence[Row], header: Header, names: str) -> None:
    """Say what may be lost by starting below the header. `names` is one that leaves no doubt."""
    row = rows[header.row]
    entries = _entries_above(rows, header)
    if len(entries) > MOST_NOTES:
        raise InputError(
            f"{path}, line {row.line}: {_shown(row)} looks like a header, but entries stand above "
            f"it. Make the first line the header {names}."
        )
    could_be_terms = len(header.positions) == _filled(row) == 1
    above = [other for other in rows[: header.row] if not is_remark(other)]
    _notice_titles(path, above if could_be_terms else entries)
    if _is_doubtful(rows, header) and _filled(row) == len(header.positions):
        warn(
            f"{path}, line {row.line}: {_shown(row)} is taken for the header. If it is an entry, "
            f"put the header {names} above it."
        )


def check_regions(path: Path, rows: Sequence[Row], wanted: Sequence[str]) -> None:
    """Refuse a list that lacks the wanted header because it has one for other regions."""
    if not set(wanted) <= REGIONS.keys():
        return
    for index, row in enumerate(rows[:HEADER_ROWS]):
        named = {at: columns_of(cell) for at, cell in enumerate(row.cells[:100])}
        named = {at: columns for at, columns in named.items() if set(columns) & REGIONS.keys()}
        header = Header(index, list(named))
        is_foreign = any(not set(columns) & set(wanted) for columns in named.values())
        if len(named) < len(wanted) or not is_foreign or _entries_above(rows, header):
            continue
        if not _is_doubtful(rows, header):
            listed = " and ".join(columns[0] for columns in named.values())
            raise InputError(
                f"{path}, line {row.line}: lists {listed} terms, not {' and '.join(wanted)} terms"
            )


def without_heading(path: Path, rows: list[Row]) -> list[Row]:
    """The rows below any title, and below a header that names no column that we know."""
    table = next((at for at, row in enumerate(rows[:HEADER_ROWS]) if _filled(row) > 1), len(rows))
    if table + 1 < len(rows) and _is_unknown_header(rows[table], rows[table + 1]):
        _notice_titles(path, rows[: table + 1])
        return rows[table + 1 :]
    if len(rows) < 2 or _filled(rows[0]) > 1:
        return rows
    title, is_apart = _text(rows[0]), _is_set_apart(rows, 0)
    name = _names_a_list(title)
    is_above_table = is_apart and _filled(rows[1]) > 1
    if (name and (is_apart or name[0] != title)) or title.endswith(":") or is_above_table:
        _notice_titles(path, rows[:1])
        return rows[1:]
    is_only_gap = is_apart and rows[-1].line - rows[1].line == len(rows) - 2 > 0
    if name or is_only_gap or columns_of(title) or _has_title_marks(title):
        warn(
            f"{path}, line {rows[0].line}: {_shown(rows[0])} is taken for an entry. If it is a "
            "title, start it with '# '."
        )
    return rows


def _positions(cells: Sequence[str], wanted: Sequence[str]) -> list[int] | None:
    """A heading that names a region outranks one that names only its script."""
    found: dict[str, int] = {}
    for at in sorted(range(len(cells)), key=lambda at: len(columns_of(cells[at]))):
        named = columns_of(cells[at]) or (name_key(cells[at]),)
        if column := next((name for name in named if name in set(wanted) - found.keys()), None):
            found[column] = at
    return [found[name] for name in wanted] if len(found) == len(wanted) else None


def _is_entry(rows: Sequence[Row], header: Header) -> bool:
    if not _is_doubtful(rows, header):
        return False
    row = rows[header.row]
    if _entries_above(rows, header) or any(map(is_number, row.cells)):
        return True
    # Alone on its line, 大陆 is more likely a term than the heading of a list.
    cell = row.cells[header.positions[0]]
    return _filled(row) == 1 and len(cell) < 4 and columns_of(cell)[0] in REGIONS


def _is_doubtful(rows: Sequence[Row], header: Header) -> bool:
    cells = [rows[header.row].cells[at] for at in header.positions]
    # 大陆 and 台灣 may be a pair, but 简称 and 全称 are no abbreviation and its full form.
    may_be_entry = len(cells) == 1 or all(set(columns_of(cell)) & REGIONS.keys() for cell in cells)
    return may_be_entry and all(columns_of(cell) and may_be_term(cell) for cell in cells)


def _entries_above(rows: Sequence[Row], header: Header) -> list[Row]:
    """The rows above a header that look like the rows below it."""
    is_table = _filled(rows[header.row]) > 1
    return [
        row
        for index, row in enumerate(rows[: header.row])
        if not is_remark(row)
        and (_fills(row, header.positions) if is_table else not _looks_like_title(rows, index))
    ]


def _fills(row: Row, positions: Sequence[int]) -> bool:
    cells = [row.cells[at] if at < len(row.cells) else "" for at in positions]
    return _filled(row) > 1 and all(cell and not is_number(cell) for cell in cells)


def _looks_like_title(rows: Sequence[Row], index: int) -> bool:
    text = _text(rows[index])
    is_long = len(text) > LONGEST_LIKELY_TERM and _has_han(text)
    is_apart = index == 0 and _is_set_apart(rows, index)
    return bool(_names_a_list(text) or _has_title_marks(text) or is_long or is_apart)


def _is_set_apart(rows: Sequence[Row], index: int) -> bool:
    return rows[index + 1].line > rows[index].line + 1


def _is_unknown_header(row: Row, below: Row) -> bool:
    chinese = [fold(cell) for cell in row.cells[:100] if _has_han(cell)]
    if any(map(is_number, row.cells)) or not any(map(_has_han, below.cells)):
        return False
    return all(map(_is_vague_heading, chinese))


def _notice_titles(path: Path, rows: Sequence[Row]) -> None:
    if rows:
        shown = first_few([_shown(row) for row in rows])
        warn(f"{path}, line {rows[0].line}: passed over {shown} as a title or heading")


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _text(row: Row) -> str:
    return fold(" ".join(filter(None, row.cells))[:100])


def _shown(row: Row) -> str:
    return repr(", ".join(filter(None, row.cells))[:40])
