"""Candidates: runs of dictionary tokens that recur, and the strings that patterns mark."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from ciqiao.text.batches import Batch
from ciqiao.text.codes import Codes, han_table
from ciqiao.text.lexicon import UNKNOWN
from ciqiao.text.segment import Tokens
from ciqiao.words.mixed import mixed_spans, short_strings
from ciqiao.words.spans import Ints, SpanKeys, span_texts

RECURRING = 2


def nominate(
    codes: Codes, tokens: Tokens, marked: tuple[Ints, Ints], max_length: int
) -> pl.DataFrame:
    """One batch's Han characters and tokens, recurring runs of tokens, and marked spans.

    A row has a string's `key`, one `start`, its `length`, its `count` as whole tokens, and how
    often it was `marked`. `whole` rows are single tokens or characters, and a character's row
    says how often it is `written` at all.
    """
    keys = SpanKeys(codes)

    def spans(starts: Ints, ends: Ints) -> pl.DataFrame:
        return pl.DataFrame({"key": keys(starts, ends), "start": starts, "length": ends - starts})

    def tally(found: pl.DataFrame, name: str) -> pl.DataFrame:
        return found.group_by("key").agg(pl.all().first(), pl.len().alias(name))

    starts, ends = tokens.starts, tokens.ends
    others = np.insert((~han_table()[codes]).cumsum(dtype=np.int32), 0, 0)
    is_han = others[ends] == others[starts]

    def mixed() -> Iterator[pl.DataFrame]:
        strings = short_strings(codes, tokens)
        alone = tally(spans(starts[strings], ends[strings]), "count")
        yield alone.with_columns(written="count", whole=True)
        found = mixed_spans(codes, tokens, is_han, keys).filter(pl.col("length") <= max_length)
        yield tally(found, "count").filter(pl.col("count") >= RECURRING)

    def runs() -> Iterator[pl.DataFrame]:
        firsts = np.flatnonzero(is_han)
        # Tokens have ids already, but for characters outside the dictionary.
        ids = tokens.ids[firsts].astype(np.int64)
        ids = np.where(ids == UNKNOWN, ids.max(initial=0) + codes[starts[firsts]], ids)
        counts = np.bincount(ids)
        places = _places(ids, firsts)
        yield spans(starts[places], ends[places]).with_columns(
            count=counts[counts > 0].astype(np.uint32), whole=True
        )
        firsts = firsts[counts[ids] >= RECURRING]
        for extra in range(1, max_length):
            # A run can recur only if the two runs that are one token shorter do.
            firsts = firsts[:-1][np.diff(firsts) == 1]
            firsts = firsts[ends[firsts + extra] - starts[firsts] <= max_length]
            found = spans(starts[firsts], ends[firsts + extra])
            recurring = tally(found, "count").filter(pl.col("count") >= RECURRING)
            yield recurring
            firsts = firsts[found["key"].is_in(recurring["key"].implode()).to_numpy()]

    places = _places(codes, np.arange(len(codes), dtype=np.int32))
    places = places[han_table()[codes[places]]]
    written = np.bincount(codes)[codes[places]].astype(np.uint32)
    characters = spans(places, places + 1).with_columns(written=written, whole=True)
    parts = [*runs(), *mixed(), tally(spans(*marked), "marked"), characters]
    return pl.concat(parts, how="diagonal").fill_null(0).fill_null(False)


def _places(values: Ints, places: Ints) -> Ints:
    """One place of each distinct value, in the order of the values."""
    found = np.full(int(values.max(initial=0)) + 1, -1, np.int32)
    found[values] = places
    return found[found >= 0]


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
