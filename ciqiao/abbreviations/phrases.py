"""Phrases: the words, and the repeated runs of a few words, that may be full forms."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import polars as pl

from ciqiao.abbreviations.corpus import CutText
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.text.codes import LINE_END, Codes
from ciqiao.text.trie import build_trie
from ciqiao.words.spans import Ints, SpanKeys, find_strings, repeats

MOST_WORDS, LONGEST_FORM = 4, 16
# The commonest runs are kept, so that memory does not grow with the corpus.
MOST_RUNS = 1_000_000
# A run is a row of word ids under these names, filled up with NO_WORD.
POSITIONS, NO_WORD = [f"word {at}" for at in range(MOST_WORDS)], -1


def repeated_runs(text: CutText, least: int) -> pl.DataFrame:
    """The runs of two or more Han words that one batch has `least` times, with their `count`."""
    keys, tables = SpanKeys(text.ids.view(np.uint32)), []
    is_han = text.vocabulary.han_lengths[text.ids] > 0
    firsts = np.flatnonzero(is_han)
    for size in range(2, MOST_WORDS + 1):
        # Only a repeated run can grow into a longer one. A line's edge stops them all.
        firsts = firsts[is_han[firsts + size - 1]]
        firsts = firsts[text.bounds[firsts + size] - text.bounds[firsts] <= LONGEST_FORM]
        counts, is_first = repeats(keys(firsts, firsts + size))
        kept = is_first & (counts >= least)
        words = {POSITIONS[at]: text.ids[firsts[kept] + at] for at in range(size)}
        tables.append(pl.DataFrame({"count": counts[kept], **words}))
        firsts = firsts[counts >= least]
    return pl.concat(tables, how="diagonal").fill_null(NO_WORD)


@dataclass(frozen=True, eq=False)
class Phrases:
    """`table` has POSITIONS, `words` (a list), `text` and `count`. A word's row is its id."""

    table: pl.DataFrame

    @classmethod
    def of(cls, vocabulary: Vocabulary, runs: Iterable[pl.DataFrame], least: int) -> "Phrases":
        """From every batch's `repeated_runs`."""
        summed = pl.DataFrame()
        for found in runs:
            summed = pl.concat([summed, found], how="diagonal").group_by(POSITIONS).sum()
            if len(summed) > MOST_RUNS:
                summed = summed.top_k(MOST_RUNS, by=["count", *POSITIONS])
        words = pl.DataFrame(
            {POSITIONS[0]: np.arange(len(vocabulary)), "count": vocabulary.counts.astype(np.int64)}
        )
        kept = summed.filter(pl.col("count") >= least).sort(POSITIONS)
        table = pl.concat([words, kept], how="diagonal_relaxed").fill_null(NO_WORD)
        spelt = (vocabulary.words.gather(table[at].replace(NO_WORD, None)) for at in POSITIONS)
        table = table.with_columns(words=pl.concat_list(spelt).list.drop_nulls())
        return cls(table.with_columns(text=pl.col("words").list.join("")))

    def runs(self, rows: Ints) -> pl.DataFrame:
        """What `occurrences` needs to find these phrases."""
        return self.table[rows].select(*POSITIONS, "count")


def occurrences(text: CutText, runs: pl.DataFrame) -> pl.DataFrame:
    """Every place of the runs: which `run` it is, and its `first` and `last` token."""
    words = np.insert(runs.select(POSITIONS).to_numpy(), MOST_WORDS, NO_WORD, axis=1)
    # Each run becomes a line, which its first NO_WORD ends.
    lines = _as_codes(words[np.cumsum(words == NO_WORD, axis=1) <= 1])
    found = find_strings(_as_codes(text.ids), build_trie(lines))
    return pl.DataFrame(dict(zip(("run", "first", "last"), found, strict=True)))


def _as_codes(ids: Ints) -> Codes:
    """Word ids as the characters of a trie, NO_WORD being its line end."""
    return (ids + (LINE_END - NO_WORD)).astype(np.uint32)
