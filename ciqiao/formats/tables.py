"""Rows of cells, from delimited text and from workbooks."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.formats import limits

SAMPLE_ROWS = 200
# How far down a header may stand, below titles and notes.
HEADER_ROWS = 10
DELIMITERS = ("\t", ",", ";")
_QUOTED = re.compile(r'"[^"]*"')
_EXCEL_HINT = re.compile(r'"?sep=(.)"?$', re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A column's name without its case, width, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name[:100]).casefold())


def find_delimiter(lines: Iterable[str], choices: Sequence[str] = DELIMITERS) -> str | None:
    """The choice that splits most lines into the same number of cells, if any splits half."""
    sample = [line[:10_000] for line in lines if line.strip() and not line.startswith("# ")]
    if sample and (hint := _EXCEL_HINT.match(sample[0])):
        return hint[1]
    records = _QUOTED.sub("q", "\n".join(sample)).split("\n")
    best, most = None, 0
    for choice in choices:
        counts = Counter(filter(None, (record.count(choice) for record in records)))
        agreeing = max(counts.values(), default=0)
        if counts.total() * 2 >= len(records) and agreeing > most:
            best, most = choice, agreeing
            if choice == "\t":
                break
    return best


def delimited_rows(path: Path, lines: Iterable[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Rows that are not blank. A quote that opens no well-formed cell is part of the text."""
    csv.field_size_limit(limits.LARGEST_RECORD)
    source = iter(lines)
    returned: deque[tuple[int, str]] = deque()
    taken: list[tuple[int, str]] = []
    failed_at = 0

    def take() -> Iterator[str]:
        while line := returned.popleft() if returned else next(source, None):
            taken.append(line)
            yield line[1] + "\n"

    while first := returned.popleft() if returned else next(source, None):
        number, text = first
        if number == 1 and _EXCEL_HINT.match(text):
            continue
        if text.partition('"')[0].count(delimiter) > limits.MOST_COLUMNS:
            raise InputError(f"{path}, line {number}: has more than {limits.MOST_COLUMNS:,} cells")
        cells = text.split(delimiter)
        if '"' in text and len(delimiter) == 1:
            taken.clear()
            try:
                # A cell that opened here would run on to the same failure, again for each line.
                rest = take() if number >= failed_at else ()
                quoted = chain([text + "\n"], rest)
                cells = next(
                    csv.reader(quoted, delimiter=delimiter, strict=True, skipinitialspace=True)
                )
            except csv.Error:
                failed_at = taken[-1][0] if taken else failed_at
                returned.extendleft(reversed(taken))
                cells = _loosely_quoted(path, number, text, delimiter)
        if any(map(str.strip, cells)):
            yield Row(number, cells)


def _loosely_quoted(path: Path, number: int, text: str, delimiter: str) -> list[str]:
    if delimiter == "\t":
        return text.split(delimiter)
    if text.count('"') % 2:
        raise InputError(f"{path}, line {number}: a quotation mark is never closed")
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))


def workbook_sheets(path: Path, data: bytes) -> dict[str, list[Row]]:
    """The rows of each visible sheet that has any."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.LARGEST_RECORD:
                raise ValueError(f"it unpacks to more than {limits.LARGEST_RECORD >> 20} MB")
        sheets = {}
        # openpyxl warns of styles and extensions, which have no bearing on the cells.
        with warnings.catch_warnings(action="ignore"):
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                # Some programs record a wrong size, and rows beyond it would be lost.
                sheet.reset_dimensions()
                rows = [
                    Row(number, ["" if value is None else str(value) for value in values])
                    for number, values in enumerate(sheet.iter_rows(values_only=True), 1)
                    if any(value is not None and str(value).strip() for value in values)
                ]
                if rows and sheet.sheet_state == "visible":
                    sheets[sheet.title] = rows
    # A damaged workbook fails with whatever error the zip, XML or cell reader meets first.
    except Exception as error:
        raise InputError(f"{path}: cannot be read as an .xlsx workbook: {error}") from None
    return sheets
