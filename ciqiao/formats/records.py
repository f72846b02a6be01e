"""The text of corpora that come as records, in JSON, tables, workbooks and Parquet."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import columns, limits
from ciqiao.formats.languages import is_chinese, is_other_han, language_of
from ciqiao.formats.pieces import Labelled, has_han
from ciqiao.formats.tables import SAMPLE_ROWS, Row, name_key

# A record's line, and its texts by field. A nested field is named like `article.body`.
Record = tuple[int, dict[str, str]]


def record_passages(path: Path, records: Iterable[Record], named: str | None) -> Iterator[Labelled]:
    """The text of each record, from the fields that the first records show to hold it."""
    records = iter(records)
    sample, size = [], 0
    for record in islice(records, SAMPLE_ROWS):
        sample.append(record)
        if (size := size + sum(map(len, record[1].values()))) > limits.LARGEST_RECORD // 4:
            break
    if not sample:
        return
    chosen = _text_fields(path, [fields for _, fields in sample], named)
    says = next((n for n in sample[0][1] if name_key(n) in columns.LANGUAGE_FIELDS), None)
    for line, fields in chain(sample, records):
        own = chosen if chosen or named else dict.fromkeys(fields)
        if not named and fields.keys().isdisjoint(own):
            own = _text_fields(path, [fields], None, line)
        language = columns.row_language(fields.get(says, "")) if says else None
        for name, label in own.items():
            if name in fields:
                yield line, fields[name], label or language


def _text_fields(
    path: Path, sample: Sequence[dict[str, str]], named: str | None, line: int | None = None
) -> dict[str, str | None]:
    names = list(dict.fromkeys(name for fields in sample for name in fields))
    chinese = [name for name in names if any(has_han(row.get(name, "")) for row in sample)]
    if named:
        wanted = columns.named_fields(path, names, named)
        languages = columns.by_language(wanted, chinese)
        return {name: languages.get(name) if len(wanted) > 1 else None for name in wanted}
    languages, usual = columns.by_language(names, chinese), columns.usual_fields(chinese or names)
    sides = {language_of(label) for label in languages.values() if is_chinese(label)}
    if languages and (len(sides) > 1 or not usual or set(usual) <= languages.keys()):
        return dict(languages)
    if usual or len(chinese) <= 1:
        return dict.fromkeys(usual or chinese)
    texts = columns.without_keys_and_notes(names)
    texts = [name for name in texts if name in chinese and not is_other_han(name)]
    if columns.are_source_and_target(texts):
        return {name: name for name in texts}
    if len(texts) != 1:
        raise InputError(
            f"{path}{f', line {line}' if line else ''}: several fields hold Chinese "
            f"({columns.listed(chinese)}). Name one or more with --text-field."
        )
    return dict.fromkeys(texts)


def flattened(path: Path, line: int, record: object) -> dict[str, str]:
    texts: dict[str, list[str]] = {}

    def collect(name: str, value: object, depth: int) -> None:
        if depth > limits.DEEPEST_NESTING:
            raise too_deep(path, line)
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


def too_deep(path: Path, line: int) -> InputError:
    return InputError(f"{path}, line {line}: nested more than {limits.DEEPEST_NESTING} deep")


def table_records(
    path: Path, rows: Iterable[Row], named: str | None, delimiter: str = " "
) -> Iterator[Record]:
    """Rows by their header's names, or by column number if there is no header."""
    rows = iter(rows)
    sample = list(islice(rows, SAMPLE_ROWS))
    if not sample:
        return
    start, names = columns.find_header(sample, named)
    for line, cells in chain(sample[start:], rows):
        if any(map(str.strip, cells[len(names) :])):
            check_overflow(path, Row(line, cells), len(names), delimiter)
            cells = [*cells[: len(names) - 1], delimiter.join(cells[len(names) - 1 :])]
        yield line, dict(zip(names, cells, strict=False))


def check_overflow(path: Path, row: Row, width: int, delimiter: str) -> None:
    """Unquoted delimiters are harmless only if they can belong to no column but the last."""
    if any(map(str.strip, row.cells[width:])) and any(map(has_han, row.cells[: width - 1])):
        raise InputError(
            f"{path}, line {row.line}: has {len(row.cells)} cells, and the table has "
            f"{width} columns. Put text that holds {delimiter!r} in quotes."
        )
