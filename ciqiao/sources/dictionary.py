"""Dictionaries in jieba's format: a word, then perhaps a count and a tag, in either order."""

import re
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.lists.columns import columns_of
from ciqiao.formats.lists.entries import (
    Sheets,
    accepted_rows,
    checked_term,
    is_number,
    read_content,
    tidy_sheets,
)
from ciqiao.formats.lists.headers import account_for_header, find_header
from ciqiao.formats.tables import DELIMITERS, Row
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.counts import count_values, is_count, without_totals
from ciqiao.text.script import HAN

# A word and its count, as typed.
Entry = tuple[str, str]

_REGULAR_ENTRY = r"""^[^\s"'][^\s"]* [0-9]{1,18}( [a-z]{1,16})?$"""
_SPACED_NUMBER = re.compile(r"[^\S\n]\d+(,\d+)+")
_has_han = re.compile(HAN).search
_is_any_tag = re.compile(r"[A-Za-z][A-Za-z_]{0,15}\d?").fullmatch
# After a Latin word, only a usual tag is one: "big data" is an entry of two words.
_is_usual_tag = re.compile("[a-z]{1,2}|eng|nrt|nrfg").fullmatch
_has_two_words = re.compile(f"{HAN} {HAN}|{HAN} [-+]?\\d[^ ]* ").search


def read_dictionary(path: Path, settings: ReadSettings) -> pl.DataFrame:
    """Each entry's `word`, as typed, and `count`, null where the entry gives none."""
    content = read_content(path, settings.encoding, limits.MOST_DICTIONARY_ENTRIES)
    if isinstance(content, str) and (regular := _regular_entries(content)) is not None:
        return without_totals(path, regular)
    sheets = tidy_sheets(path, content, _delimiters(content), limits.MOST_DICTIONARY_ENTRIES)
    tables = [_table(path, [*_entries(path, rows)]) for rows in sheets.values()]
    # A table whose rows were all turned down is a fair result of `words`, and adds nothing.
    if not any(map(len, tables)) and sum(map(len, sheets.values())) < 2:
        raise InputError(f"{path}: holds no entries")
    return pl.concat(tables)


def _delimiters(content: str | Sheets) -> list[str]:
    """The comma of 软件 1,200 parts no cells."""
    has_comma = isinstance(content, str) and "," in _SPACED_NUMBER.sub("", content)
    return [each for each in DELIMITERS if each != "," or has_comma]


def _table(path: Path, entries: list[Entry]) -> pl.DataFrame:
    columns = [word for word, _ in entries], count_values(path, [count for _, count in entries])
    table = pl.DataFrame(columns, {"word": pl.String, "count": pl.Float64}, orient="col")
    return without_totals(path, table)


def _regular_entries(text: str) -> pl.DataFrame | None:
    """A dictionary in which every line is a word and a count, read ten times as fast."""
    lines = pl.Series([text.strip()]).str.normalize("NFC").str.split("\n").explode()
    if len(lines) > limits.MOST_DICTIONARY_ENTRIES or not lines.str.contains(_REGULAR_ENTRY).all():
        return None
    fields = lines.str.split(" ").list
    entries = pl.DataFrame({"word": fields.get(0), "count": fields.get(1).cast(pl.Float64)})
    return entries if (entries["word"].str.len_chars() <= limits.LONGEST_TERM).all() else None


def _entries(path: Path, rows: list[Row]) -> Iterator[Entry]:
    rows = [row for row in rows if not _is_remark(row)]
    top = [Row(row.line, _fields(row)) for row in rows[:10]]
    headers = (
        find_header(top, wanted) for wanted in (["term", "count"], ["term", "tag"], ["term"])
    )
    if header := next(filter(None, headers), None):
        account_for_header(path, top, header, "word,count")
        is_table = any(rows[header.row].cells[1:])
        names, rows = top[header.row].cells, rows[header.row + 1 :]
        counts = [at for at, name in enumerate(names) if columns_of(name) == ("count",)]
        if counts or is_table:
            table = [Row(row.line, _fields(row) + [""] * len(names)) for row in rows]
            for line, cells in accepted_rows(path, names, table):
                count = cells[counts[0]] if counts else ""
                yield _entry(path, line, cells[header.positions[0]], count)
            return
    for row in rows:
        yield _entry(path, row.line, *_word_and_count([cell for cell in _fields(row) if cell]))


def _is_remark(row: Row) -> bool:
    """A comment, unless it is the entry for # itself, or a Markdown fence."""
    if row.cells[0].startswith("# "):
        return not is_count(_fields(row)[1])
    return row.cells[0].startswith("```")


def _fields(row: Row) -> list[str]:
    return row.cells if any(row.cells[1:]) else row.cells[0].split(" ")


def _word_and_count(fields: list[str]) -> tuple[str, str]:
    if len(fields) == 1:
        return fields[0], ""
    if is_count(fields[0]) and _has_han(fields[1]) and not any(map(is_count, fields[2:])):
        fields = [fields[1], fields[0], *fields[2:]]
    # After a Chinese word, 2,5 or 12% is a count that cannot be read, and no part of the word.
    is_last = is_count(fields[-1]) or (is_number(fields[-1]) and _has_han(fields[-2]))
    count = fields.pop() if is_last else ""
    if len(fields) > 1 and _is_tag(fields[-1], fields[-2]):
        fields.pop()
    if len(fields) > 1 and not count and is_count(fields[-1]):
        count = fields.pop()
    return " ".join(fields), count


def _is_tag(field: str, before: str) -> bool:
    is_tag = _is_any_tag if _has_han(before) or is_count(before) else _is_usual_tag
    return bool(is_tag(field))


def _entry(path: Path, line: int, word: str, count: str) -> Entry:
    checked_term(path, line, word)
    if not word or (" " in word and _has_two_words(word)):
        cause = f"{word!r} is not one word" if word else "has no word"
    elif count and (not is_count(count) or count.startswith("-")):
        cause = f"{count[:20]!r} is not a count"
    else:
        return word, count
    raise InputError(f"{path}, line {line}: {cause}. An entry is a word, a count and a tag.")
