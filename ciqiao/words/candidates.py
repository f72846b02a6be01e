"""Candidates: runs of dictionary tokens that recur, and what patterns mark (《X》, 所谓X)."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from ciqiao.corpus.batches import Batch
from ciqiao.corpus.segment import Tokens
from ciqiao.text.codes import Codes, decode, han_table
from ciqiao.text.script import HAN, fold
from ciqiao.words.mixed import mixed_spans, short_strings
from ciqiao.words.spans import Ints, SpanKeys, repeats, span_texts

RECURRING = 2


def marked_spans(codes: Codes, patterns: Sequence[str], max_length: int) -> tuple[Ints, Ints]:
    """The starts and ends of what stands at a pattern's {}. An open side runs to the last Han."""
    text, spans = decode(codes), set()
    for pattern in patterns:
        before, after = (re.escape(side) for side in fold(pattern).split("{}"))
        regex = f"{before or f'(?<!{HAN})'}({HAN}{{2,{max_length}}}?){after or f'(?!{HAN})'}"
        spans |= {match.span(1) for match in re.finditer(regex, text)}
    starts, ends = np.array(sorted(spans), np.int32).reshape(-1, 2).T
    return starts, ends


def nominate(
    codes: Codes, tokens: Tokens, marked: tuple[Ints, Ints], max_length: int
) -> pl.DataFrame:
    """One batch's Han characters and tokens, recurring runs of tokens, and marked spans.

    A row has a string's `key`, one `start`, its `length`, its `count` as whole tokens, and how
    often it was `marked`. `whole` rows are single tokens or characters, and a character's row
    says how often it is `written` at all. A mixed string is `needed` so often to be a candidate.
    """
    keys, starts, ends = SpanKeys(codes), tokens.starts, tokens.ends
    others = np.insert((~han_table()[codes]).cumsum(dtype=np.int32), 0, 0)
    is_han = others[ends] == others[starts]

    def spans(starts: Ints, ends: Ints, **columns: Ints | bool) -> pl.DataFrame:
        key = keys(starts, ends)
        found = pl.DataFrame({"key": key, "start": starts, "length": ends - starts})
        return found.with_columns(**columns)

    def tally(starts: Ints, ends: Ints, name: str = "count") -> pl.DataFrame:
        counts, is_first = repeats(keys(starts, ends))
        return spans(starts[is_first], ends[is_first], **{name: counts[is_first]})

    def runs() -> Iterator[pl.DataFrame]:
        firsts = np.flatnonzero(is_han)
        for extra in range(max_length):
            opens, closes = starts[firsts], ends[firsts + extra]
            counts, is_first = repeats(keys(opens, closes))
            kept = is_first & (counts >= (RECURRING if extra else 1))
            yield spans(opens[kept], closes[kept], count=counts[kept], whole=not extra)
            # A run can recur only if the two runs that are one token shorter do.
            firsts = firsts[counts >= RECURRING]
            firsts = firsts[:-1][np.diff(firsts) == 1]
            firsts = firsts[ends[firsts + extra + 1] - starts[firsts] <= max_length]

    def mixed() -> Iterator[pl.DataFrame]:
        strings = short_strings(codes, tokens)
        yield tally(starts[strings], ends[strings]).with_columns(written="count", whole=True)
        for opens, closes, needed in mixed_spans(codes, tokens, is_han, strings, keys):
            counts, is_first = repeats(keys(opens, closes))
            kept = is_first & (counts >= RECURRING) & (closes - opens <= max_length)
            yield spans(opens[kept], closes[kept], count=counts[kept], needed=needed[kept])

    place_of = np.zeros(int(codes.max()) + 1, np.int32)
    place_of[codes] = np.arange(len(codes), dtype=np.int32)
    written = np.bincount(codes) * han_table()[: len(place_of)]
    places, written = place_of[written > 0], written[written > 0].astype(np.uint32)
    characters = spans(places, places + 1, written=written, whole=True)
    parts = [*runs(), *mixed(), tally(*marked, "marked"), characters]
    return pl.concat(parts, how="diagonal").fill_null(0).fill_null(False)


def elect(
    nominations: Sequence[pl.LazyFrame], batches: Sequence[Batch], least: int, most: int
) -> pl.DataFrame:
    """The `word` and summed counts of every character and token, and of the commonest others."""
    placed = pl.concat(
        frame.with_columns(place=pl.col("start").cast(pl.Int64) + (number << 32))
        for number, frame in enumerate(nominations)
    )
    support = pl.max_horizontal("count", "marked")
    counted = (
        placed.group_by("key")
        .agg(
            pl.min("place", "length"),
            pl.sum("count", "marked", "written", "needed"),
            pl.col("whole").any(),
        )
        .filter(pl.col("whole") | (support >= pl.max_horizontal(least, "needed")))
        .collect()
    )
    commonest = counted.filter(~pl.col("whole")).top_k(most, by=[support, "key"])
    elected = pl.concat([counted.filter("whole"), commonest]).sort("place", "length")
    numbers, starts = np.divmod(elected["place"].to_numpy(), 1 << 32)
    ends = starts + elected["length"].to_numpy()
    words = [
        span_texts(batch.codes(), starts[numbers == number], ends[numbers == number])
        for number, batch in enumerate(batches)
    ]
    return elected.select(pl.concat(words).alias("word"), "whole", "count", "marked", "written")
