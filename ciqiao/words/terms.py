"""The term table: the dictionary and every candidate, numbered once for all the iterations."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.script import HAN
from ciqiao.text.codes import Codes
from ciqiao.text.dictionary import keeping_user_words
from ciqiao.text.lexicon import CLASSES, Lexicon
from ciqiao.text.segment import Tokens, cut
from ciqiao.words.spans import Flags, Floats, Ints
from ciqiao.workspace.memory import shared_until_released
from ciqiao.workspace.tables import read_parquet

# The dictionary's counts weigh as much as this share of the corpus.
PRIOR_SHARE = 0.1
IS_HAN = pl.col("word").str.contains(f"^{HAN}+$")


def prior_scale(dictionary: Lexicon, table: pl.DataFrame) -> float:
    tokens = max(int(table["expected"].filter(table["known"]).sum()), 1)
    return float(PRIOR_SHARE * tokens / max(dictionary.counts.sum(), 1))


@dataclass(frozen=True, eq=False)
class Terms(Lexicon):
    """The dictionary words and the characters that a corpus uses, and its candidates.

    `count` is the dictionary's, scaled to the corpus. `expected` and `marked` say how often a
    term was seen as whole tokens of the dictionary's cut, and inside a pattern; `written`, how
    often a character occurs. A model of the corpus is an array of counts by id.
    """

    @classmethod
    def gather(cls, dictionary: Lexicon, elected: pl.DataFrame) -> "Terms":
        seen = elected.rename({"count": "expected"})
        entries = dictionary.entries.with_columns(known=True)
        # Entries that are not all Han, the classes first among them, are never nominated.
        unseen = entries.filter(~IS_HAN).with_columns(whole=True)
        seen = seen.join(entries, on="word", how="left", maintain_order="left")
        table = pl.concat([unseen, seen], how="diagonal").fill_null(0).fill_null(False)
        return cls(
            table.with_columns(
                pl.col("count") * prior_scale(dictionary, table),
                length=pl.col("word").str.len_chars().cast(pl.Int32),
                han=IS_HAN,
            )
        )

    @staticmethod
    @shared_until_released
    def load(folder: Path) -> "Terms":
        return Terms(read_parquet(folder / "lexicon.parquet"))

    @cached_property
    def known(self) -> Flags:
        return self.entries["known"].to_numpy()

    @cached_property
    def han(self) -> Flags:
        return self.entries["han"].to_numpy()

    @cached_property
    def lengths(self) -> Ints:
        return self.entries["length"].to_numpy()

    @cached_property
    def expected(self) -> Ints:
        return self.entries["expected"].to_numpy()

    @cached_property
    def marked(self) -> Ints:
        return self.entries["marked"].to_numpy()

    @cached_property
    def written(self) -> Ints:
        return self.entries["written"].to_numpy()

    @cached_property
    def candidates(self) -> Flags:
        return ~self.known & (self.lengths > 1)

    def smoothed(self, counts: Floats) -> Floats:
        """Corpus counts drawn towards the dictionary's, so that no word of it is ever lost."""
        smoothed = counts + self.counts
        smoothed[: len(CLASSES)] = 0
        return smoothed

    def log_probabilities(self, counts: Floats) -> Floats:
        smoothed = self.smoothed(counts)
        with np.errstate(divide="ignore"):
            return np.log(smoothed / max(smoothed.sum(), 1))

    def cut(self, codes: Codes, weights: Floats) -> Tokens:
        """The likeliest tokens under these log probabilities."""
        # A trie of only the terms in use is far smaller than the table's, and twice as quick.
        used = np.isfinite(weights) | (self.lengths == 1)
        used[: len(CLASSES)] = True
        counts = np.exp(weights[used]) * max(self.written.sum(), 2)
        lexicon = Lexicon(pl.DataFrame({"word": self.words.filter(used), "count": counts}))
        ids, ends = cut(codes, lexicon, threads=1)
        return Tokens(np.flatnonzero(used).astype(np.int32)[ids], ends)

    def lexicon(self, dictionary: Lexicon, counts: Floats) -> Lexicon:
        """The whole dictionary, in its order, and then the other terms that have a count."""
        prior = pl.col("count") * prior_scale(dictionary, self.entries)
        seen = pl.DataFrame({"word": self.words, "count": counts.astype(float)}).filter(counts > 0)
        learned = Lexicon.of(pl.concat([dictionary.entries.with_columns(prior), seen]))
        return keeping_user_words(learned, dictionary)
