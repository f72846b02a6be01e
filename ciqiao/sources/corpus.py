"""A corpus file of any format as a stream of lines."""

import io
import json
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import polars as pl

from ciqiao.regions import Region
from ciqiao.settings.read import ReadSettings
from ciqiao.sources import catalogues, markup, records
from ciqiao.sources.decoding import decode_blocks, numbered_lines
from ciqiao.sources.lines import Passage, batches, plain_batches
from ciqiao.sources.tables import workbook_sheets
from ciqiao.sources.unpacking import byte_blocks, format_suffix, gathered

_FORMATS = {
    **dict.fromkeys([".jsonl", ".ndjson"], "json lines"),
    **dict.fromkeys([".html", ".htm", ".xhtml", ".xml"], "html"),
    **dict.fromkeys([".md", ".markdown", ".mdx"], "markdown"),
    **dict.fromkeys([".srt", ".vtt"], "subtitles"),
    **dict.fromkeys([".po", ".pot"], "po"),
    **dict.fromkeys([".tsv", ".tab"], "tsv"),
    ".csv": "csv",
    ".json": "json",
}
# Dumps often have no suffix, or only .txt.
_OPENINGS = {
    "html": re.compile(r"\s*<(!doctype html|html[\s>]|\?xml |doc id=)", re.IGNORECASE),
    "subtitles": re.compile(r"WEBVTT\b|\s*\d+ *\n\d\d:\d\d:\d\d[,.]\d+ *-->"),
}


def read_lines(
    path: Path, settings: ReadSettings, region: Region | None = None
) -> Iterator[pl.DataFrame]:
    """Batches of `line` (its number in the file) and `text` (trimmed, never empty, one line).

    Raises BinaryFileError for a file that holds no text.
    """
    rest = byte_blocks(path)
    head = next(rest, b"")
    blocks = chain([head], rest)
    if head.startswith(catalogues.MO_MARKS):
        lines = batches(catalogues.mo_passages(path, b"".join(gathered(path, blocks))))
    elif head.startswith(b"PAR1\x15"):
        is_packed = format_suffix(path) != path.suffix.lower()
        file = io.BytesIO(b"".join(gathered(path, blocks))) if is_packed else path
        rows = records.parquet_records(path, file)
        lines = batches(records.record_passages(path, rows, settings.text_field))
    elif head.startswith(b"PK") and format_suffix(path) == ".xlsx":
        lines = batches(_workbook_passages(path, b"".join(gathered(path, blocks)), settings))
    else:
        texts = decode_blocks(
            path, blocks, settings.encoding, lenient=settings.lenient, region=region
        )
        opening = next(texts, "")
        form, texts = _text_format(path, opening), chain([opening], texts)
        lines = batches(_passages(path, form, texts, settings)) if form else plain_batches(texts)
    return (batch for batch in lines if len(batch))


def _text_format(path: Path, opening: str) -> str | None:
    """None stands for plain text."""
    form = _FORMATS.get(format_suffix(path)) if opening.strip() else None
    if form == "json lines" and opening.lstrip().startswith("[\n"):
        return "json"
    if form in (None, "json"):
        first, _, rest = opening.lstrip().partition("\n")
        if _is_json_object(first) and (form is None or rest.strip()):
            return "json lines"
    return form or next((name for name, mark in _OPENINGS.items() if mark.match(opening)), None)


def _is_json_object(line: str) -> bool:
    try:
        return line.startswith("{") and bool(json.loads(line, strict=False))
    except (ValueError, RecursionError):
        return False


def _passages(
    path: Path, form: str, texts: Iterator[str], settings: ReadSettings
) -> Iterator[Passage]:
    lines, named = numbered_lines(path, texts), settings.text_field
    match form:
        case "html":
            return markup.html_passages(texts)
        case "markdown":
            return markup.markdown_passages(lines)
        case "subtitles":
            return markup.subtitle_passages(lines)
        case "po":
            return catalogues.po_passages(path, "".join(gathered(path, texts)))
        case "json":
            return records.json_passages(path, "".join(gathered(path, texts)), named)
        case "json lines":
            rows = records.json_lines_records(path, lines, settings)
        case _:
            rows = records.delimited_records(path, lines, "\t" if form == "tsv" else ",", named)
    return records.record_passages(path, rows, named)


def _workbook_passages(path: Path, data: bytes, settings: ReadSettings) -> Iterator[Passage]:
    for sheet in workbook_sheets(path, data).values():
        rows = records.table_records(path, sheet, settings.text_field)
        yield from records.record_passages(path, rows, settings.text_field)
