"""Refusing a table that is past a limit, before the slow work of parsing it."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings.unpacking import BLOCK_BYTES

_QUOTED = re.compile(r'"[^"]*+"?')
_FILLED_ROW = re.compile(rb"</c>(?:<c [^<>]*/>)*+</row>")
_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})(\d+)"[^<>/]*+>')


def narrow_lines(
    path: Path, lines: Iterable[tuple[int, str]], delimiters: str
) -> Iterator[tuple[int, str]]:
    """The lines of a delimited table, none of which has too many cells, quoted or not."""
    is_in_cell = False
    for number, line in lines:
        if len(line) >= limits.MOST_COLUMNS:
            bare = _QUOTED.sub("", '"' * is_in_cell + line)
            if max(map(bare.count, delimiters)) >= limits.MOST_COLUMNS:
                raise InputError(
                    f"{path}, line {number}: has more than {limits.MOST_COLUMNS:,} cells"
                )
        is_in_cell ^= line.count('"') % 2 == 1
        yield number, line


def check_workbook(path: Path, data: bytes, most_rows: int) -> None:
    """A few bytes can place a cell in column 16,384, and a reader fills in all before it."""
    rows = cells = 0
    for block in _sheet_blocks(data):
        last_columns = {row: column for column, row in _FAR_CELL.findall(block)}
        cells += max(block.count(b"</c>"), sum(map(_column_number, last_columns.values())))
        rows += len(_FILLED_ROW.findall(block))
        if rows > most_rows or cells > limits.MOST_WORKBOOK_CELLS:
            raise InputError(
                f"{path}: has more than {most_rows:,} rows or {limits.MOST_WORKBOOK_CELLS:,} "
                "cells, the limit for a workbook of this kind"
            )


def _sheet_blocks(data: bytes) -> Iterator[bytes]:
    """Nothing for a damaged or huge workbook, whose own reader says what is wrong."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sheets = [each for each in archive.infolist() if "worksheets/" in each.filename]
            if sum(sheet.file_size for sheet in sheets) > limits.LARGEST_RECORD:
                return
            for sheet in sheets:
                with archive.open(sheet) as content:
                    while block := content.read(BLOCK_BYTES):
                        yield block
    # A damaged archive fails with whatever error the zip reader or a decompressor meets first.
    except Exception:
        return


def _column_number(letters: bytes) -> int:
    return sum(26**place * (letter - ord("A") + 1) for place, letter in enumerate(letters[::-1]))
