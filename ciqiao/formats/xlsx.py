"""Excel workbooks. Only cells of text change: no formulas, numbers, notes or sheets' names."""

import io
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.archives import Package, member_name
from ciqiao.formats.bounds import check_workbook
from ciqiao.formats.grids import grid_pieces, kept
from ciqiao.formats.languages import is_chinese, is_other_han, language_of
from ciqiao.formats.pieces import Escape, Found, Kept, Labelled, Piece, Source, Tag, has_han
from ciqiao.formats.records import record_passages, table_records
from ciqiao.formats.revisions import Edit, edited
from ciqiao.formats.tables import Row, workbook_sheets
from ciqiao.formats.xlsx_references import References, address, column_number
from ciqiao.formats.xml import Element, elements, escape, new_parser, parse
from ciqiao.runtime.notices import warn

OUTSIDE = "another field"
_ADDRESS = re.compile(r"([A-Z]{1,3})\d+")
_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_COUNT = re.compile(r"""\suniqueCount=["'](\d+)""")


def passages(path: Path, data: bytes, named: str | None) -> Iterator[Labelled]:
    """A corpus takes the values of formulas too, so it is read as term lists are."""
    check_workbook(path, data, limits.MOST_WORKBOOK_CELLS)
    sheets = {}
    for name, rows in workbook_sheets(path, data).items():
        own, found = (
            _sheet_language(name),
            record_passages(path, table_records(path, rows, named), named),
        )
        # A sheet that is still empty shows all the same that no other stands for its language.
        sheets[name] = [(1, "", own), *((n, text, label or own) for n, text, label in found)]
    labels = {name: {label for *_, label in found if label} for name, found in sheets.items()}
    sides = {language_of(label) for label in set().union(*labels.values()) if is_chinese(label)}
    for name, texts in sheets.items():
        if labels[name] or len(sides) < 2 or named:
            yield from texts
        elif any(has_han(text) for _, text, _ in texts):
            warn(f"{path}: the sheet {name!r} names no language, as the others do, and is not read")


def _sheet_language(name: str) -> str | None:
    return name if is_other_han(name) or (is_chinese(name) and language_of(name) != "zh") else None


@dataclass(eq=False)
class _Shared:
    """A string that stands once in the workbook, for any number of cells."""

    piece: Piece
    start: int
    end: int
    table: "list[_Shared]"
    cells: int = 0


@dataclass(eq=False)
class _Cell(Piece):
    shared: _Shared | None = None
    pointer: Piece | None = None  # the shared string's number, in the sheet


def scan(package: Package, named: str | None = None) -> Iterator[Found]:
    main = package.main_part("xl/workbook.xml")
    related = package.related(main)
    table: list[_Shared] = []
    for name in (name for kind, name in related.values() if kind == "sharedStrings"):
        items = (item for item in elements(package.source(name), ("si",)) if item.name == "si")
        table += (_Shared(_text(item), item.start, item.end, table) for item in items)
    references = References(package)
    for entry in elements(package.source(main)):
        if entry.name in ("sheet", "definedName"):
            yield Kept(entry.source, entry.start, entry.inside, "a name")
    for source, formula in references.formulas:
        # Its last result follows it.
        end = source.text.find("c>", formula.end(), formula.end() + 2000)
        yield Kept(source, formula.start(), max(end, formula.end()), "a formula")
    for sheet in [_Sheet(package.source(s.member), s.name, table) for s in references.sheets]:
        language = _sheet_language(sheet.name)
        for found in grid_pieces(
            package.path, sheet.rows, sheet.cell, named, headings_are_text=True
        ):
            cell = found.piece if isinstance(found, Tag) else found
            if isinstance(cell, Piece):
                cell.language = cell.language or language
                cell.key = f"{'' if language else sheet.name}{cell.key}"
            yield (
                kept(cell, "a formula")
                if isinstance(cell, Piece) and references.pins(cell)
                else found
            )


def following(package: Package, texts: Mapping[Piece, str]) -> dict[str, list[Edit]]:
    versions = Counter((cell.shared, new) for cell, new in texts.items() if isinstance(cell, _Cell))
    parted = [one.piece.text for (one, _), n in versions.items() if one and n < one.cells]
    return References(package).following(texts, parted)


def skeleton(package: Package) -> Iterator[object]:
    """Every cell but its text, as openpyxl reads it; and that a table's columns stay apart."""
    from openpyxl import load_workbook

    for name in map(member_name, package.members):
        yield name
        if re.search(r"(sheet|strings|table|workbook)\d*\.xml$", name, re.IGNORECASE):
            source = package.source(name)
            parse(source.name, new_parser(source.name), source.text, is_last=True)
        if re.search(r"table\d*\.xml$", name):
            names = {e.get("name").casefold() for e in elements(source) if e.name == "tableColumn"}
            yield f"a table with {len(names)} different headings"
    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(package.with_members({})), read_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            for row in sheet.iter_rows():
                yield [
                    (c.coordinate, _shape(c.data_type, c.value)) for c in row if c.value is not None
                ]
    # openpyxl refuses some workbooks that Excel opens, with whatever error it meets first.
    except Exception as error:
        yield type(error).__name__


def _shape(kind: str, value: object) -> object:
    if kind == "f":
        formula = value if isinstance(value, str) else getattr(value, "text", None) or ""
        return re.sub(r"(?<=\[)[^\[\]#]+", "", formula)
    return "text" if isinstance(value, str) else value


def _text(string: Element) -> Piece:
    texts = (text for part in [string, *string.children("r")] for text in part.children("t"))
    piece = Piece(string.source, [run for text in texts for run in text.piece().runs], None, escape)
    return piece.read(_CONTROL, lambda _, control: Escape(chr(int(control[1], 16))))


class _Sheet:
    def __init__(self, source: Source, name: str, table: list[_Shared]) -> None:
        self.name = name
        self.rows: list[Row] = []
        self._strings: dict[tuple[int, int], tuple[Piece, _Shared | None, Piece | None]] = {}
        self._table = table
        number = size = 0
        for element in elements(source, ("row",)):
            if element.name == "row":
                number = int(named) if (named := element.get("r")).isdecimal() else number + 1
                if any(map(str.strip, cells := self._cells(element, number))):
                    self.rows.append(Row(number, cells))
                if (size := size + len(cells)) > limits.MOST_WORKBOOK_CELLS:
                    raise InputError(
                        f"{source.path}: has more than {limits.MOST_WORKBOOK_CELLS:,} cells"
                    )

    def _cells(self, row: Element, number: int) -> list[str]:
        texts: dict[int, str] = {}
        column = -1
        for cell in row.children("c"):
            column = column_number(at[1]) if (at := _ADDRESS.match(cell.get("r"))) else column + 1
            for value in cell.children("v", "is"):
                piece = _text(value) if value.name == "is" else value.piece()
                if value.name == "is":
                    self._strings[number, column] = piece, None, None
                elif cell.get("t") == "s" and (index := piece.text.strip()):
                    if not index.isdecimal() or int(index[:20]) >= len(self._table):
                        raise cell.source.error(cell.start, "damaged: a cell's text is missing")
                    shared = self._table[int(index)]
                    shared.cells += 1
                    self._strings[number, column] = shared.piece, shared, piece
                    piece = shared.piece
                texts[column] = piece.text
        return [texts.get(index, "") for index in range(max(texts, default=-1) + 1)]

    def cell(self, row: Row, column: int) -> Piece | None:
        if (row.line, column) not in self._strings:
            return None
        text, shared, pointer = self._strings[row.line, column]
        part = address(self.name, column, row.line)
        return _Cell(
            text.source, text.runs, None, text.escape, part=part, shared=shared, pointer=pointer
        )


def member_edits(changes: Mapping[Piece, list[Edit]]) -> dict[str, list[Edit]]:
    """Cells that share a string may not all change alike. Those get a copy of their own."""
    edits: dict[str, list[Edit]] = defaultdict(list)
    versions: dict[tuple[_Shared, tuple[Edit, ...]], list[Piece]] = defaultdict(list)
    for cell, own in changes.items():
        assert isinstance(cell, _Cell)
        if cell.shared and cell.pointer:
            versions[cell.shared, tuple(own)].append(cell.pointer)
        else:
            edits[cell.source.member] += own
    moved: Counter[_Shared] = Counter()
    copies: list[str] = []
    for (shared, version), pointers in versions.items():
        source, table = shared.piece.source, shared.table
        moved[shared] += len(pointers)
        if moved[shared] == shared.cells:
            edits[source.member] += version
            continue
        for pointer in pointers:
            span = pointer.runs[0].start, pointer.runs[-1].end
            edits[pointer.source.member].append((*span, str(len(table) + len(copies))))
        within = ((start - shared.start, end - shared.start, new) for start, end, new in version)
        copies.append(edited(source.text[shared.start : shared.end], within))
    if copies:
        edits[source.member].append((table[-1].end, table[-1].end, "".join(copies)))
        if count := _COUNT.search(source.text, 0, table[0].start):
            edits[source.member].append((*count.span(1), str(len(table) + len(copies))))
    return edits
