"""Writing text into a workbook's cells. All else in it keeps its bytes."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import xml
from ciqiao.formats.archives import Package
from ciqiao.formats.documents import encoded
from ciqiao.formats.pieces import Source
from ciqiao.formats.revisions import Edit, edited
from ciqiao.formats.tables import workbook_sheets
from ciqiao.formats.xlsx_references import address, column_number, sheets
from ciqiao.formats.xml import Element
from ciqiao.localise.update.dialects.elements import full_name, tag_end

# Texts by row, from 1, and column, from 0.
Cells = dict[tuple[int, int], str]

_LETTERS = re.compile("[A-Z]{1,3}")


def _rows(data: Element) -> Iterator[tuple[int, Element, dict[int, Element]]]:
    line = 0
    for row in data.children("row"):
        line = int(row.get("r")) if row.get("r").isdecimal() else line + 1
        cells, column = {}, -1
        for cell in row.children("c"):
            column = column_number(at[0]) if (at := _LETTERS.match(cell.get("r"))) else column + 1
            cells[column] = cell
        yield line, row, cells


def formula_cells(package: Package) -> dict[str, set[tuple[int, int]]]:
    """One that was never calculated would pass for empty."""
    found: dict[str, set[tuple[int, int]]] = defaultdict(set)
    for sheet in sheets(package):
        for data in xml.tree(package.source(sheet.member)).children("sheetData"):
            for line, _, cells in _rows(data):
                found[sheet.name] |= {
                    (line, at) for at, cell in cells.items() if cell.children("f")
                }
    return found


def with_cells(path: Path, old: bytes, texts: Mapping[str, Cells]) -> bytes:
    package, members = Package(path, io.BytesIO(old)), {}
    for sheet in sheets(package):
        if cells := texts.get(sheet.name):
            source = package.source(sheet.member)
            new = Source(path, edited(source.text, _edits(xml.tree(source), cells)))
            encoding = package.encodings[source.member]
            members[source.member] = encoding.mark + encoded(new, encoding)
    data = package.with_members(members) if members else old
    wanted = _values(path, old) | {(n, *at): e for n, own in texts.items() for at, e in own.items()}
    if _values(path, data) != {at: text for at, text in wanted.items() if text.strip()}:
        raise InputError(f"{path}: left as it is, since other cells would be disturbed")
    return data


def _values(path: Path, data: bytes) -> dict[tuple[str, int, int], str]:
    return {
        (name, row.line, column): text
        for name, rows in workbook_sheets(path, data).items()
        for row in rows
        for column, text in enumerate(row.cells)
        if text.strip()
    }


def _edits(root: Element, texts: Cells) -> list[Edit]:
    (data,) = root.children("sheetData")
    prefix = full_name(data).removesuffix("sheetData")
    rows = {line: (row, cells) for line, row, cells in _rows(data)}
    # The sheet's recorded size would be out of date, and is optional.
    edits = [(each.start, each.end, "") for each in root.children("dimension")]
    by_line: dict[int, dict[int, str]] = defaultdict(dict)
    for (line, column), text in texts.items():
        by_line[line][column] = text
    new_rows: dict[int, str] = defaultdict(str)
    for line, own in sorted(by_line.items()):
        row, cells = rows.get(line, (None, {}))
        written = {at: root.source.text[cell.start : cell.end] for at, cell in cells.items()}
        for column, text in own.items():
            style = f' s="{cell.get("s")}"' if (cell := cells.get(column)) and cell.get("s") else ""
            name, text = (
                address("", column, line).lstrip("!"),
                xml.escape(text).replace("\r", "&#13;"),
            )
            string = f'<{prefix}is><{prefix}t xml:space="preserve">{text}</{prefix}t></{prefix}is>'
            content = f' t="inlineStr">{string}</{prefix}c>' if text else "/>"
            written[column] = f'<{prefix}c r="{name}"{style}{content}'
        content = f">{''.join(written[at] for at in sorted(written))}</{prefix}row>"
        if row:
            edits.append((tag_end(row), row.end, content))
        else:
            at = min(
                (each.start for n, (each, _) in rows.items() if n > line), default=data.closing
            )
            new_rows[at] += f'<{prefix}row r="{line}"{content}'
    return edits + [(at, at, text) for at, text in new_rows.items()]
