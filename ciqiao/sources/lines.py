"""From a corpus's passages to clean lines of bounded length, in batches."""

from collections.abc import Iterable, Iterator

import polars as pl

from ciqiao.formats.encodings.decoding import INVISIBLE
from ciqiao.formats.limits import LONGEST_LINE

# A piece of text and the line of the file where it stands. It may hold line breaks.
Passage = tuple[int, str]

BATCH_CHARACTERS = 4_000_000
_SCHEMA = pl.Schema({"line": pl.Int64(), "text": pl.String()})
_BREAKS = "\n\r\x0b\x0c\x85\u2028\u2029"
# Accents stored apart from their letters, and the duplicate code points of some Han characters.
_DECOMPOSED = "[\u0300-\u036f\uf900-\ufaff\U0002f800-\U0002fa1f]"
# Where to split a long line, best first.
_PAUSES = ("。！？!?", "；;，,、", " \u3000")


def plain_batches(blocks: Iterable[str]) -> Iterator[pl.DataFrame]:
    """Plain text, without a step of Python for each line."""
    first, unfinished = 1, ""
    for block in blocks:
        whole, line_end, rest = (unfinished + block).rpartition("\n")
        if line_end:
            if whole.strip():
                lines = pl.Series("text", [whole]).str.split("\n").explode().to_frame()
                yield _clean(lines.select(line=pl.int_range(pl.len()) + first, text="text"))
            first += whole.count("\n") + 1
        *pieces, unfinished = split_long(rest)
        yield from batches((first, piece) for piece in pieces)
    yield from batches([(first, unfinished)])


def batches(passages: Iterable[Passage]) -> Iterator[pl.DataFrame]:
    numbers: list[int] = []
    texts: list[str] = []
    size = 0
    for number, text in _bounded(passages):
        numbers.append(number)
        texts.append(text)
        size += len(text) + 1
        if size >= BATCH_CHARACTERS:
            yield _clean(_frame(numbers, texts))
            numbers, texts, size = [], [], 0
    if texts:
        yield _clean(_frame(numbers, texts))


def _bounded(passages: Iterable[Passage]) -> Iterator[Passage]:
    """Cleaning a text takes many times its size, so a huge one is cut first."""
    for number, text in passages:
        start = 0
        while len(text) - start > BATCH_CHARACTERS:
            section = text[start : start + BATCH_CHARACTERS]
            end = section.rfind("\n") + 1 or len(section) - len(split_long(section)[-1])
            yield number, section[:end]
            start += end
        yield number, text[start:]


def split_long(text: str) -> list[str]:
    """Pieces of at most LONGEST_LINE characters, each ending at a sentence's end if it can."""
    pieces, start = [], 0
    while len(text) - start > LONGEST_LINE:
        limit = start + LONGEST_LINE
        ends = (
            max(text.rfind(mark, limit - LONGEST_LINE // 2, limit) for mark in marks) + 1
            for marks in _PAUSES
        )
        end = next(filter(None, ends), limit)
        while end < limit and text[end] in "”’」』）":
            end += 1
        pieces.append(text[start:end])
        start = end
    return [*pieces, text[start:]]


def _frame(numbers: list[int], texts: list[str]) -> pl.DataFrame:
    try:
        return pl.DataFrame({"line": numbers, "text": texts}, _SCHEMA)
    except UnicodeEncodeError:
        # JSON can spell half of a surrogate pair, as where a post was cut short inside an emoji.
        return _frame(numbers, [text.encode("utf-8", "ignore").decode() for text in texts])


def _clean(lines: pl.DataFrame) -> pl.DataFrame:
    text = pl.col("text")
    if lines["text"].str.contains(f"[{_BREAKS}]").any():
        lines = lines.with_columns(text.str.extract_all(f"[^{_BREAKS}]+")).explode("text")
    is_long = text.str.len_chars() > LONGEST_LINE
    if lines.select(is_long.any()).item():
        lines = lines.with_row_index()
        long = lines.filter(is_long)
        pieces = pl.Series("text", map(split_long, long["text"]), pl.List(pl.String))
        parts = [lines.filter(~is_long), long.with_columns(pieces).explode("text")]
        lines = pl.concat(parts).sort("index", maintain_order=True).drop("index")
    if lines["text"].str.contains(_DECOMPOSED).any():
        lines = lines.with_columns(text.str.normalize("NFC"))
    tidy = text.str.replace_all(f"[{INVISIBLE}]+", "").str.replace_all(r"\s\s+|\t", " ")
    return lines.with_columns(tidy.str.strip_chars()).filter(text != "")
