"""CSV and TSV."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from ciqiao.formats.bounds import narrow_lines
from ciqiao.formats.columns import find_header, is_heading
from ciqiao.formats.encodings.decoding import numbered_lines
from ciqiao.formats.encodings.unpacking import format_suffix
from ciqiao.formats.escapes import refusing
from ciqiao.formats.grids import grid_pieces
from ciqiao.formats.pieces import LINE_END, Escape, Found, Labelled, Piece, Source
from ciqiao.formats.records import check_overflow, record_passages, table_records
from ciqiao.formats.tables import SAMPLE_ROWS, Row, delimited_rows, find_delimiter

_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)"')
_DOUBLED = re.compile('""')
_FORMULA = re.compile(r"=[A-Za-z]+[.\d(]")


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


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    lines = narrow_lines(source.path, enumerate(LINE_END.split(source.text), 1), ",\t;")
    found, delimiter = _rows(source.path, lines)
    rows = list(found)
    if rows:
        start, names = find_header(rows[:SAMPLE_ROWS], named)
        # Without a header, every cell is text, so it does not matter whose it is.
        for row in rows[start:] if start else ():
            check_overflow(source.path, row, len(names), delimiter)
    by_line = {row.line: row for row in rows}

    @lru_cache(maxsize=1)
    def cells(line: int) -> list[Piece | None]:
        return list(_located(source, by_line[line], delimiter))

    return grid_pieces(source.path, rows, lambda row, index: cells(row.line)[index], named)


def _located(source: Source, row: Row, delimiter: str) -> Iterator[Piece | None]:
    """Where the cells stand that the reader of tables has found."""
    text, position = source.text, source.line_starts[row.line - 1]
    bare = refusing(delimiter + '"')
    for cell in row.cells:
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
        position += len(delimiter)
        yield None if _FORMULA.match(cell) else piece
