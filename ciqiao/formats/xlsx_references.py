"""What in a workbook refers to cells by their text: tables, filters, pivots and formulas."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from html import unescape
from typing import NamedTuple

from ciqiao.formats import formulas
from ciqiao.formats.archives import Package, member_name
from ciqiao.formats.escapes import REFERENCE, reference
from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.proof import unsafe
from ciqiao.formats.revisions import Edit
from ciqiao.formats.xml import Element, elements, escape, escape_in_attribute

_FORMULA = re.compile(
    r"<(?:\w+:)?(?:f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula)"
    r"(?:\s[^<>]*)?(?<!/)>([^<]+)"
)
# Sales[软件], Sales[[#This Row],[软件]], or within the table only [软件]; not another workbook's.
_STRUCTURED = re.compile(
    rf"{formulas.LITERAL.pattern}|'[^']*+'!|(?P<table>[\w.\\]*+)"
    r"\[(?P<columns>(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+)\](?!!)"
)
_COLUMN = re.compile(r"(?:^@?|\[) *((?:'.|[^\[\]'])+?) *(?=\]|$)")
# A reference writes these with escapes, on which programs do not agree.
_ODD_IN_A_NAME = re.compile(r"[\[\]#'@\r\n\t]|_x[0-9A-Fa-f]{4}_|^ | $")
_FIELD = re.compile(
    r'<(?:\w+:)?(?:cacheField|queryTableField)\s[^<>]*?\bname="([^"]*)|sourceName="([^"]*)'
)
_FILTER = re.compile(r'<(?:\w+:)?filter\s+val="([^"]*)"')
_CUSTOM_FILTER = re.compile(r'<(?:\w+:)?customFilter\s[^<>]*?val="([^"]*)"')
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d+):\$?[A-Z]{1,3}\$?(\d+)")


class Sheet(NamedTuple):
    name: str
    member: str
    tables: list[str]


def sheets(package: Package) -> Iterator[Sheet]:
    main = package.main_part("xl/workbook.xml")
    related = package.related(main)
    for entry in elements(package.source(main)):
        kind, name = related.get(entry.get("id"), ("", ""))
        if entry.name == "sheet" and kind == "worksheet":
            tables = [part for kind, part in package.related(name).values() if kind == "table"]
            yield Sheet(entry.get("name"), name, tables)


def column_number(letters: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**power for power, c in enumerate(letters[::-1])) - 1


def address(sheet: str, column: int, row: int) -> str:
    return f"{sheet}!{_letters(column)}{row}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class _Label(NamedTuple):
    """A table's own copy of the text of a heading, or of a label in its row of totals."""

    cell: str
    copy: Piece
    table: str  # empty for a label of totals, to which nothing refers
    members: tuple[str, str]  # the sheet and the table


def _labels(package: Package, sheet: Sheet) -> Iterator[_Label]:
    for member in sheet.tables:
        table, *rest = elements(package.source(member))
        if not (extent := _RANGE.match(table.get("ref"))):
            continue
        columns: list[Element] = [one for one in rest if one.name == "tableColumn"]
        for number, column in enumerate(columns, column_number(extent[1])):
            members = package.source(sheet.member).member, column.source.member
            if table.get("headerRowCount") != "0" and (name := column.attribute("name")):
                cell = address(sheet.name, number, int(extent[2]))
                yield _Label(cell, name, table.get("displayName") or table.get("name"), members)
            if table.get("totalsRowCount") == "1" and (label := column.attribute("totalsRowLabel")):
                yield _Label(address(sheet.name, number, int(extent[3])), label, "", members)


class References:
    def __init__(self, package: Package) -> None:
        self._package, self._path, self.sheets = package, package.path, list(sheets(package))
        self._labels = [label for sheet in self.sheets for label in _labels(package, sheet)]
        main = package.main_part("xl/workbook.xml")
        names = [main, *(name for sheet in self.sheets for name in (sheet.member, *sheet.tables))]
        self._sources = [package.source(name) for name in names]
        self.formulas = [(s, m) for s in self._sources for m in _FORMULA.finditer(s.text)]
        self._written = {unescape(match[1]) for _, match in self.formulas}
        self._quoted = formulas.literals(self._written)
        self._fields = {
            unescape(match[1] or match[2] or "")
            for name in map(member_name, package.members)
            if re.search(r"(pivotCacheDefinition|queryTable|slicerCache)\d*\.xml$", name)
            for match in _FIELD.finditer(package.source(name).text)
        }
        if any("INDIRECT(" in formula.upper() for formula in self._written):
            # A cell may then hold the name of a sheet, a range or a table.
            named = (one.get("name") for one in elements(self._sources[0]))
            self._quoted |= {*named, *(label.table for label in self._labels)}
            self._quoted |= {label.copy.text for label in self._labels if label.table}
        self._odd = {one.cell for one in self._labels if _ODD_IN_A_NAME.search(one.copy.text)}

    def pins(self, cell: Piece) -> bool:
        """Whether something that cannot follow this cell refers to it by its text."""
        text = cell.text
        named = text.rpartition("!")[0].strip("'") if "!" in text else text
        return (
            cell.part in self._odd
            or text in self._fields
            or not self._quoted.isdisjoint({text, named} - {""})
        )

    def following(self, texts: Mapping[Piece, str], parted: Iterable[str]) -> dict[str, list[Edit]]:
        """`parted` has the texts of cells that were equal, and are so no longer."""
        edits: dict[str, list[Edit]] = defaultdict(list)
        by_cell = {cell.part: new for cell, new in texts.items()}
        # The new names of columns: by table, and for references that name none, by member.
        renamed: dict[str, dict[str, str]] = defaultdict(dict)
        for label in self._labels:
            if (new := by_cell.get(label.cell)) and label.copy.runs:
                if _ODD_IN_A_NAME.search(new):
                    raise unsafe(f"{self._path}, {label.cell}", f"{new!r} cannot name a column")
                span = label.copy.runs[0].start, label.copy.runs[-1].end
                edits[label.members[1]].append((*span, escape_in_attribute(new)))
                for scope in (label.table.casefold(), *label.members) if label.table else ():
                    renamed[scope][label.copy.text.casefold()] = new
        for source, formula in self.formulas if renamed else ():
            if "[" in formula[1]:
                edits[source.member] += _renamed_columns(source, formula.span(1), renamed)
        by_text = {(cell.part.rpartition("!")[0], cell.text): new for cell, new in texts.items()}
        for sheet in self.sheets:
            for source in map(self._package.source, (sheet.member, *sheet.tables)):
                for value in _FILTER.finditer(source.text):
                    if new := by_text.get((sheet.name, unescape(value[1]))):
                        edits[source.member].append((*value.span(1), escape_in_attribute(new)))
        custom = (unescape(text) for s in self._sources for text in _CUSTOM_FILTER.findall(s.text))
        changes = [(cell.text, new) for cell, new in texts.items()]
        searched = {*formulas.searched(self._written), *custom}
        if any(map(formulas.LOOKS_UP.search, self._written)):
            searched.update(parted)
        formulas.warn_of_searches(self._path, searched, changes)
        return {member: own for member, own in edits.items() if own}


def _renamed_columns(
    source: Source, span: tuple[int, int], renamed: Mapping[str, Mapping[str, str]]
) -> Iterator[Edit]:
    formula = source.piece(*span, escape).read(REFERENCE, reference)
    for found in _STRUCTURED.finditer(formula.text):
        if found["columns"] and not formula.text.endswith("]!", 0, found.start("table")):
            names = renamed.get(found["table"].casefold() or source.member, {})
            for column in _COLUMN.finditer(found["columns"]):
                if new := names.get(column[1].casefold()):
                    runs = formula.runs_of(*(found.start("columns") + at for at in column.span(1)))
                    yield runs[0].start, runs[-1].end, escape(new)
