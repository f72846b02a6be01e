"""CSV and TSV. A row is a group of cells, known by its key if it has one."""

import re
from collections import Counter
from collections.abc import Sequence

from ciqiao.errors import InputError
from ciqiao.formats import columns, delimited
from ciqiao.formats.languages import is_chinese
from ciqiao.formats.pieces import Source
from ciqiao.formats.placeholders import Span
from ciqiao.formats.revisions import edited
from ciqiao.formats.tables import SAMPLE_ROWS, Row
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.dialects.languages import source_and_target, translated_columns
from ciqiao.localise.update.outline import Node, whole
from ciqiao.text.script import fold


class _Table:
    def __init__(self, source: Source, named: str | None, names: Sequence[str] = ()) -> None:
        """`names` are those of a header that is known to be there, though no text shows it."""
        rows, self.delimiter = delimited.table(source)
        self.source, self.rows = source, list(rows)
        self.start, self.names = (
            columns.find_header(self.rows[:SAMPLE_ROWS], named) if self.rows else (0, [])
        )
        first = [cell.strip() for cell in self.rows[0].cells] if self.rows else []
        if not self.start and any(columns.is_key(e) or (is_chinese(e) and names) for e in first):
            self.start, self.names = 1, first
        sign = re.escape(self.delimiter)
        self._cell = re.compile(rf' *"(?:[^"]++|"")*+"(?![^{sign}\r\n])|[^{sign}\r\n]*+').match

    def spans(self, row: Row) -> list[Span]:
        spans, at = [], self.source.line_starts[row.line - 1]
        for _ in row.cells:
            cell = self._cell(self.source.text, at)
            assert cell
            spans.append(cell.span())
            at = cell.end() + 1
        if self.source.text[at - 1 : at].strip("\r\n"):
            raise self.source.error(at, "a cell goes on after its closing quotation mark")
        return spans

    def written(self, row: Row) -> list[str]:
        return [self.source.text[start:end] for start, end in self.spans(row)]

    @property
    def quotes_all(self) -> bool:
        cells = [cell for row in self.rows[:20] for cell in self.written(row) if cell]
        return all(cell.startswith('"') for cell in cells)

    def spelt(self, cell: str, *, quotes: bool) -> str:
        needs = quotes or re.search(
            rf'[{self.delimiter}\r\n]|^ *"' + '|"' * (self.delimiter != "\t"), cell
        )
        return '"{}"'.format(cell.replace('"', '""')) if needs else cell

    def widened(self, names: Sequence[str]) -> str:
        """With these columns added, and with every cell of a short row."""
        edits, width = [], len(self.names) + len(names)
        for number, row in enumerate(self.rows):
            end, cells = self.spans(row)[-1][1], [""] * (width - len(row.cells))
            if number == self.start - 1 and names:
                cells[-len(names) :] = [self.spelt(name, quotes=self.quotes_all) for name in names]
            if number >= self.start - 1:
                edits.append((end, end, "".join(self.delimiter + cell for cell in cells)))
        return edited(self.source.text, edits)


class Delimited(Dialect):
    _own: frozenset[str] = frozenset()  # the target's columns, where columns name languages
    _names: Sequence[str] = ()

    def _table(self, source: Source) -> _Table:
        return _Table(source, self.settings.read.text_field, self._names)

    def outline(self, source: Source) -> Node:
        table, rows, seen = self._table(source), [], Counter[str]()
        names = table.names
        texts = self._own or columns.to_convert(source.path, names, (), None)
        naming = next((n for n, name in enumerate(names) if columns.is_key(name)), None)
        for row in table.rows[table.start :]:
            cells = []
            for number, (text, span) in enumerate(zip(row.cells, table.spans(row), strict=True)):
                name = names[number] if number < len(names) else str(number + 1)
                text = text if text.strip() else ""
                cell = Node(
                    fold(name) if not name.isascii() else name,
                    *span,
                    text,
                    [text] * (name in texts),
                )
                cell.role = "entry" if name in texts else "foreign" if self.is_one_file else "fixed"
                cells.append(cell)
            key = row.cells[naming] if naming is not None and naming < len(row.cells) else ""
            seen[key] += 1
            key += f"#{seen[key]}" * (seen[key] > 1 and naming is not None)
            span = cells[0].start, cells[-1].end
            rows.append(Node(key, *span, children=cells, inside=span, is_rigid=True))
        root = whole(source.text, rows, is_ordered=naming is None)
        if table.start:
            root.children = [
                Node("", 0, table.spans(table.rows[table.start - 1])[-1][1], role="foreign"),
                *rows,
            ]
        return root

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        """The source's rows, in the target's columns."""
        table = self._table(Source(self.source, source))
        self._names = table.names * bool(table.start)
        other = self._table(Source(self.target, target)) if target else table
        origins = translated_columns(table.names, other.names, (self.source_region, self.region))
        origins = origins or (source_and_target(table.names) if self.is_one_file else {})
        if self.is_one_file and not origins:
            raise self.holds_one_language()
        if not self.is_one_file and origins.keys() & set(table.names):
            raise InputError(f"{self.source}: holds both languages, so name it alone")
        self._own = frozenset(origins)
        if not target:
            renames = {old: new for new, old in origins.items()}
            header = table.rows[table.start - 1]
            cells = zip(table.names, table.spans(header), strict=False) if table.start else ()
            return edited(
                source, [(*span, renames[name]) for name, span in cells if name in renames]
            ), None
        if bool(table.start) != bool(other.start) or (
            not table.start and table.names != other.names
        ):
            raise InputError(f"{self.target}: has other columns than {self.source}")
        target = other.widened([name for name in origins if name not in other.names])
        other = self._table(Source(self.target, target))
        known = {fold(name): number for number, name in enumerate(table.names)}
        places = [known.get(fold(origins.get(name, name))) for name in other.names]
        if not self.is_one_file and not any(
            place is not None and not columns.is_key(table.names[place]) for place in places
        ):
            raise InputError(f"{self.target}: has none of the text columns of {self.source}")
        lines, quotes = (
            [other.delimiter.join(other.written(e)) for e in other.rows[: other.start]],
            other.quotes_all,
        )
        for row in table.rows[table.start :]:
            texts = (row.cells[e] if e is not None and e < len(row.cells) else "" for e in places)
            lines.append(other.delimiter.join(other.spelt(text, quotes=quotes) for text in texts))
        return "\n".join([*lines, ""]).replace("\r\n", "\n"), target
