"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from ciqiao.formats.bounds import narrow_lines
from ciqiao.formats.columns import find_header, is_heading
from ciqiao.formats.encodings.decoding import numbered_lines
from ciqiao.formats.encodings.unpacking import format_suffix
from ciqiao.formats.escapes import refusing
from ciqiao.formats.formulas import is_formula, searched, warn_of_searches
from ciqiao.formats.grids import grid_pieces
from ciqiao.formats.pieces import LINE_END, Escape, Found, Labelled, Piece, Source
from ciqiao.formats.records import check_overflow, record_passages, table_records
from ciqiao.formats.revisions import Edit
from ciqiao.formats.tables import SAMPLE_ROWS, Row, delimited_rows, find_delimiter

OUTSIDE = "a formula"
_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)"')
_DOUBLED = re.compile('""')


def _rows(path: Path, lines: Iterator[tuple[int, str]]) -> tuple[Iterator[Row], str]:
    sample = list(islice(lines, SAMPLE_ROWS))
    texts = [text for _, text in sample]
    usual = "," if format_suffix(path) == ".csv" else "\t"
    # Commas in a TSV file are text, unless they part the names of a header.
    has_names = bool(texts) and any(map(is_heading, re.split("[,;]", texts[0])[1:200]))
    delimiter = find_delimiter(texts, "\t,;" if usual == "," or has_names else "\t") or usual
    return delimited_rows(path, chain(sample, lines), delimiter), delimiter


def passages(path: Path, texts: Iterable[str], named: str | None) -> Iterator[Labelled]:
    rows, delimiter = _rows(path, numbered_lines(path, texts))
    return record_passages(path, table_records(path, rows, named, delimiter), named)


def table(source: Source) -> tuple[Iterator[Row], str]:
    """The rows, and the delimiter."""
    lines = narrow_lines(source.path, enumerate(LINE_END.split(source.text), 1), ",\t;")
    return _rows(source.path, lines)


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    found, delimiter = table(source)
    rows = list(found)
    if rows:
        start, names = find_header(rows[:SAMPLE_ROWS], named)
        # Without a header, every cell is text, so it does not matter whose it is.
        for row in rows[start:] if start else ():
            check_overflow(source.path, row, len(names), delimiter)
    by_line = {row.line: row for row in rows}

    @lru_cache(maxsize=1)
    def cells(line: int) -> list[Piece | None]:
        return list(located(source, by_line[line], delimiter))

    return grid_pieces(source.path, rows, lambda row, index: cells(row.line)[index], named)


def following(source: Source, texts: Mapping[Piece, str]) -> dict[str, list[Edit]]:
    """Nothing can follow a cell, but its user can be told."""
    if '""' in source.text or '("' in source.text:
        changes = [(cell.text, new) for cell, new in texts.items()]
        cells = (cell for row in table(source)[0] for cell in row.cells)
        warn_of_searches(source.path, searched(filter(is_formula, cells)), changes)
    return {}


def skeleton(source: Source) -> Iterator[object]:
    """Each row's cells, as a spreadsheet would part them: empty, text, or a formula."""
    delimiter = table(source)[1]
    try:
        for row in csv.reader(io.StringIO(source.text, newline=""), delimiter=delimiter):
            yield [cell if is_formula(cell) or not cell else "text" for cell in row]
    except csv.Error as error:
        raise ValueError(error) from None


def located(source: Source, row: Row, delimiter: str) -> Iterator[Piece | None]:
    """Where the cells stand that the reader of tables has found."""
    text, position = source.text, source.line_starts[row.line - 1]
    bare = refusing(delimiter + '"')
    for cell in row.cells:
        start = position
        quoted = _QUOTED.match(text, position)
        if quoted and LINE_END.sub("\n", quoted[1]).replace('""', '"') == cell:
            piece = source.piece(*quoted.span(1), lambda new: new.replace('"', '""'))
            piece, position = piece.read(_DOUBLED, lambda *_: Escape('"')), quoted.end()
        else:
            while not text.startswith(cell, position) and text.startswith(" ", position):
                position += 1
            if not text.startswith(cell, position):
                raise source.error(position, "a cell goes on after its closing quotation mark")
            piece, position = (
                source.piece(position, position + len(cell), bare),
                position + len(cell),
            )
        piece.extent, position = (start, position), position + len(delimiter)
        yield None if is_formula(cell) else piece
