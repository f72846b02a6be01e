"""The text of corpora that come as records: JSON, CSV, TSV, workbooks and Parquet."""

import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.script import HAN
from ciqiao.settings.read import ReadSettings
from ciqiao.sources import limits
from ciqiao.sources.lines import Passage
from ciqiao.sources.tables import (
    HEADER_ROWS,
    SAMPLE_ROWS,
    Row,
    delimited_rows,
    find_delimiter,
    name_key,
)

# A record's line, and its texts by field. A nested field is named like `article.body`.
Record = tuple[int, dict[str, str]]

# The names that a text field usually has, best first.
TEXT_NAMES = (
    *("text", "content", "body", "sentence", "snippet"),
    *("正文", "内容", "內容", "内文", "內文", "文本", "句子"),
)
_has_han = re.compile(HAN).search


def record_passages(path: Path, records: Iterable[Record], named: str | None) -> Iterator[Passage]:
    """The text of each record, from the fields that the first records show to hold it."""
    records = iter(records)
    sample = list(islice(records, SAMPLE_ROWS))
    if not sample:
        return
    chosen = _text_fields(path, [fields for _, fields in sample], named)
    for line, fields in chain(sample, records):
        texts = [fields[name] for name in chosen if name in fields] if chosen else fields.values()
        if not texts and not named:
            texts = [fields[name] for name in _text_fields(path, [fields], None, line)]
        for text in texts:
            yield line, text


def _text_fields(
    path: Path, sample: Sequence[dict[str, str]], named: str | None, line: int | None = None
) -> list[str]:
    names = list(dict.fromkeys(name for fields in sample for name in fields))
    if named:
        return [_named_field(path, names, name) for name in _wanted(named, names)]
    chinese = [name for name in names if any(_has_han(row.get(name, "")) for row in sample)]
    for usual in TEXT_NAMES:
        if found := [n for n in chinese or names if name_key(n.rpartition(".")[2]) == usual]:
            return found
    if len(chinese) > 1:
        raise InputError(
            f"{path}{f', line {line}' if line else ''}: several fields hold Chinese "
            f"({_listed(chinese)}). Name one or more with --text-field."
        )
    return chinese


def _wanted(named: str, names: Sequence[str] = ()) -> list[str]:
    return [named] if named in names else [name.strip() for name in named.split(",")]


def _named_field(path: Path, names: list[str], wanted: str) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if name_key(name) == name_key(wanted):
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(f"{path}: has no text field {wanted!r}. Its fields are: {_listed(names)}.")


def _listed(names: Sequence[str]) -> str:
    return ", ".join(name[:30] for name in names[:12]) + ", …" * (len(names) > 12)


def json_lines_records(
    path: Path, lines: Iterable[tuple[int, str]], settings: ReadSettings
) -> Iterator[Record]:
    for number, line in lines:
        # Files that were joined end to end keep their byte-order marks.
        if line := line.strip().lstrip("\ufeff"):
            try:
                yield number, _fields(path, number, _parse_json(path, number, line))
            except InputError as error:
                if not settings.lenient:
                    raise InputError(f"{error}. To skip it, --set read.lenient=true.") from None


def json_passages(path: Path, text: str, named: str | None) -> Iterator[Passage]:
    """A whole document: an array of records, or an object such as a table of translations."""
    document = _parse_json(path, 1, text)
    if isinstance(document, list):
        records = ((number, _fields(path, number, item)) for number, item in enumerate(document, 1))
        return record_passages(path, records, named)
    fields = _fields(path, 1, document)
    if named:
        return record_passages(path, [(1, fields)], named)
    return enumerate(fields.values(), 1)


def _parse_json(path: Path, line: int, text: str) -> object:
    try:
        return json.loads(text, strict=False, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {line + error.lineno - 1}: not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise _too_deep(path, line) from None


def _fields(path: Path, line: int, record: object) -> dict[str, str]:
    texts: dict[str, list[str]] = {}

    def collect(name: str, value: object, depth: int) -> None:
        if depth > limits.DEEPEST_NESTING:
            raise _too_deep(path, line)
        if isinstance(value, dict):
            for key, item in value.items():
                collect(f"{name}.{key}" if name else key, item, depth + 1)
        elif isinstance(value, list | tuple):
            for item in value:
                collect(name, item, depth + 1)
        elif isinstance(value, bytes):
            texts.setdefault(name, []).append(_utf8_or_nothing(value))
        elif value is None or isinstance(value, str):
            texts.setdefault(name or "text", []).append(value or "")

    collect("", record, 0)
    return {name: "\n".join(parts) for name, parts in texts.items()}


def _utf8_or_nothing(value: bytes) -> str:
    """Some Parquet writers store text as bytes, beside images that are bytes too."""
    try:
        return value.decode()
    except UnicodeDecodeError:
        return ""


def _too_deep(path: Path, line: int) -> InputError:
    return InputError(f"{path}, line {line}: nested more than {limits.DEEPEST_NESTING} deep")


def parquet_records(path: Path, file: Path | io.BytesIO) -> Iterator[Record]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(file) as table:
            columns = [
                field.name for field in table.schema_arrow if not pa.types.is_primitive(field.type)
            ]
            batches = table.iter_batches(batch_size=2048, columns=columns)
            rows = chain.from_iterable(batch.to_pylist() for batch in batches)
            for number, row in enumerate(rows, 1):
                yield number, _fields(path, number, row)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path}: not valid Parquet: {error}") from None


def delimited_records(
    path: Path, lines: Iterator[tuple[int, str]], usual: str, named: str | None
) -> Iterator[Record]:
    sample = list(islice(lines, SAMPLE_ROWS))
    choices = "\t" if usual == "\t" else "\t,;"
    delimiter = find_delimiter((text for _, text in sample), choices) or usual
    rows = delimited_rows(path, chain(sample, lines), delimiter)
    return table_records(path, rows, named, delimiter)


def table_records(
    path: Path, rows: Iterable[Row], named: str | None, delimiter: str = " "
) -> Iterator[Record]:
    """Rows by their header's names, or by column number if there is no header."""
    rows = iter(rows)
    sample = list(islice(rows, SAMPLE_ROWS))
    if not sample:
        return
    start, names = _header(sample, named)
    for line, cells in chain(sample[start:], rows):
        if any(map(str.strip, cells[len(names) :])):
            # Unquoted delimiters are harmless only if they can belong to no column but the last.
            if any(map(_has_han, cells[: len(names) - 1])):
                raise InputError(
                    f"{path}, line {line}: has {len(cells)} cells, and the table has "
                    f"{len(names)} columns. Put text that holds {delimiter!r} in quotes."
                )
            cells = [*cells[: len(names) - 1], delimiter.join(cells[len(names) - 1 :])]
        yield line, dict(zip(names, cells, strict=False))


def _header(sample: list[Row], named: str | None) -> tuple[int, list[str]]:
    """Where the data starts, and the name of each column."""
    known = {name_key(name) for name in _wanted(named or "") if not name.isdecimal()}
    known = (known | set(TEXT_NAMES)) - {""}
    widths = [len(row.cells) for row in sample]
    width = max(sorted(set(widths)), key=widths.count)
    top = [row.cells for row in sample[:HEADER_ROWS]]
    index = next((i for i, cells in enumerate(top) if known & set(map(name_key, cells))), None)
    if index is None:
        # Titles fill one cell. A header of unknown names has no Chinese, and no numbers.
        index = next((i for i, cells in enumerate(top) if sum(map(bool, cells)) > 1), 0)
        index = index if width > 1 else 0
        if any(_has_han(cell) or cell.strip().isdecimal() for cell in top[index]):
            return 0, [str(number) for number in range(1, width + 1)]
    names = [cell.strip() for cell in top[index]]
    unique = [
        name if name and name not in names[:i] else str(i + 1) for i, name in enumerate(names)
    ]
    return index + 1, unique
