"""What lists and dictionaries share: a small file as rows of tidy cells."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.bounds import check_workbook, narrow_lines
from ciqiao.formats.encodings.decoding import INVISIBLE, decode_blocks
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered
from ciqiao.formats.tables import SAMPLE_ROWS, Row, delimited_rows, find_delimiter, workbook_sheets
from ciqiao.runtime.notices import counted, warn

Sheets = dict[str, list[Row]]

# What a spreadsheet calls the row that sums the others.
TOTAL = r"(?i)^((grand |sub-?)?totals?|sum|[合总總共小累] ?[计計]|[总總][和数數]|汇总|加總)[:：]?$"

is_number = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?%?", re.IGNORECASE).fullmatch
_is_remark = re.compile(r"#+ |[-:]{3,}$|```\w*$").match
_is_no = re.compile("false|no?|0|否", re.IGNORECASE).fullmatch
_invisible = re.compile(f"[{INVISIBLE}]+")
# The apostrophe that keeps a spreadsheet from running a cell as a formula.
_formula_guard = re.compile("^'(?='*[-=+@])")


def read_content(path: Path, encoding: str | None, most: int) -> str | Sheets:
    """A text file's text or a workbook's sheets, unless it plainly has over `most` entries."""
    blocks = gathered(path, byte_blocks(path))
    if blocks and blocks[0].startswith(b"PK\x03\x04"):
        data = b"".join(blocks)
        check_workbook(path, data, most)
        return workbook_sheets(path, data)
    text = "".join(decode_blocks(path, blocks, encoding))
    # Blank rows do not count towards the limit, but there is no need to wade through millions.
    if text.count("\n") > 3 * most or max(map(text.count, "\t,;，；、|=>→ ")) > 20 * most:
        raise _too_many(path, most)
    return _invisible.sub("", text)


def tidy_sheets(path: Path, content: str | Sheets, delimiters: Sequence[str], most: int) -> Sheets:
    """The rows that are not blank, with cells trimmed. Text is a single sheet."""
    if isinstance(content, str):
        lines = content.split("\n")
        if sum(map(bool, lines)) > most:
            raise _too_many(path, most)
        sample = islice(filter(str.strip, lines), SAMPLE_ROWS)
        delimiter = find_delimiter(sample, delimiters) or "\t"
        numbered = narrow_lines(path, enumerate(lines, 1), delimiter[0])
        content = {"": list(delimited_rows(path, numbered, delimiter))}
    if sum(map(len, content.values())) > most:
        raise _too_many(path, most)
    tidied = {name: [_tidy(row) for row in rows] for name, rows in content.items()}
    return {name: [row for row in rows if any(row.cells)] for name, rows in tidied.items()}


def is_remark(row: Row) -> bool:
    """A comment, a Markdown fence, or the rule below a Markdown table's header."""
    return bool(_is_remark("".join(row.cells)))


def accepted_rows(path: Path, names: Sequence[str], rows: list[Row]) -> list[Row]:
    """A result such as words.tsv also lists what was turned down, which is no entry."""
    at = next((at for at, name in enumerate(names) if name.lower() == "accepted"), None)
    if at is None:
        return rows
    kept = [row for row in rows if at >= len(row.cells) or not _is_no(row.cells[at])]
    if left_out := len(rows) - len(kept):
        warn(f"{path}: passed over {counted(left_out, 'row')} in which accepted is false")
    return kept


def warn_if_total(path: Path, last: str) -> None:
    if re.match(TOTAL, last):
        warn(f"{path}: the last row, {last!r}, is taken for an entry. If it is a total, delete it.")


def checked_term(path: Path, line: int, term: str) -> str:
    if len(term) > limits.LONGEST_TERM:
        raise InputError(
            f"{path}, line {line}: {term[:20]!r}… is longer than {limits.LONGEST_TERM} "
            "characters, so it is no term. Put one entry on each line."
        )
    if "\n" in term:
        raise InputError(f"{path}, line {line}: the cell {term!r} holds a line break")
    return term


def _tidy(row: Row) -> Row:
    return Row(row.line, list(map(_tidy_cell, row.cells)))


def _tidy_cell(cell: str) -> str:
    cell = unicodedata.normalize("NFC", cell)
    if cell.isalnum():
        return cell
    text = re.sub(r"[^\S\n]+", " ", _invisible.sub("", cell)).strip()
    return _formula_guard.sub("", text)


def _too_many(path: Path, most: int) -> InputError:
    return InputError(f"{path}: has more than {most:,} entries, the limit for a file of this kind")
