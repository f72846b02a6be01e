"""The term table: the dictionary and every candidate, numbered once for all the iterations."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.dictionary import keeping_user_words
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import Tokens, cut
from ciqiao.runtime.memory import shared_until_released
from ciqiao.text.codes import LINE_END, Codes
from ciqiao.text.script import HAN
from ciqiao.text.tokens import CLASSES, EDGE, LATIN, NUMBER
from ciqiao.words.mixed import IS_MIXED, IS_STRING, LETTERS, STRING
from ciqiao.words.spans import Flags, Floats, Ints, find_strings

# The dictionary's counts weigh as much as this share of the corpus.
PRIOR_SHARE = 0.1
IS_HAN = pl.col("word").str.contains(f"^{HAN}+$")
OPENS, INSIDE, CLOSES = range(3)


def _column(name: str) -> "cached_property[NDArray[Any]]":
    return cached_property(lambda terms: terms.entries[name].to_numpy())


@dataclass(frozen=True, eq=False)
class Terms(Lexicon):
    """The dictionary words and the letters that a corpus uses, and its candidates.

    A letter is a character, or a short Latin word or number. `counts` are the dictionary's, scaled
    to the corpus. A model of the corpus is another array of counts by id.
    """

    known = _column("known")  # is in the dictionary
    whole = _column("whole")  # is a letter, or one token of the dictionary's cut
    han = _column("han")  # is all Han
    mixed = _column("mixed")  # is Han and one Latin word or number
    lengths = _column("length")  # in letters
    expected = _column("expected")  # how often it is whole tokens of the dictionary's cut
    marked = _column("marked")  # how often it stands inside a pattern
    written = _column("written")  # how often a letter occurs at all

    @classmethod
    def gather(cls, dictionary: Lexicon, elected: pl.DataFrame) -> "Terms":
        """From the strings that `elect` chose. The classes keep the first ids."""
        entries = dictionary.entries.with_columns(known=True)
        seen = elected.rename({"count": "expected"})
        # Few entries that are not all Han are ever nominated, but the cut needs them all.
        unseen = entries.filter(~IS_HAN, ~pl.col("word").is_in(seen["word"].implode()))
        parts = [
            unseen.with_columns(whole=True),
            seen.join(entries, on="word", how="left", maintain_order="left"),
        ]
        table = pl.concat(parts, how="diagonal").fill_null(0).fill_null(False)
        prior = pl.col("count") * _prior_scale(dictionary, table)
        return cls(table.with_columns(prior, length=LETTERS, han=IS_HAN, mixed=IS_MIXED))

    @staticmethod
    @shared_until_released
    def load(folder: Path) -> "Terms":
        return Terms(Lexicon.read(folder).entries)

    @cached_property
    def candidates(self) -> Flags:
        return ~self.known & (self.lengths > 1)

    @cached_property
    def as_neighbour(self) -> Ints:
        """What each token counts as beside a term: itself if it holds Han, or else its class."""
        word = pl.col("word")
        kind = (
            pl.when(pl.col("han") | pl.col("mixed"))
            .then(pl.int_range(pl.len()))
            .when(word.str.contains("^[0-9]+$") | (word == CLASSES[NUMBER]))
            .then(NUMBER)
            .when(IS_STRING | (word == CLASSES[LATIN]))
            .then(LATIN)
            .otherwise(EDGE)
        )
        return self.entries.select(kind.cast(pl.Int32)).to_series().to_numpy()

    def log_probabilities(self, counts: Floats) -> Floats:
        """Corpus counts are drawn towards the dictionary's, so that no word of it is ever lost."""
        smoothed = counts + self.counts
        smoothed[: len(CLASSES)] = 0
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
        prior = pl.col("count") * _prior_scale(dictionary, self.entries)
        seen = pl.DataFrame({"word": self.words, "count": counts.astype(float)}).filter(counts > 0)
        # A Latin string needs its count only to compete with a word that holds it.
        held = seen.filter(IS_MIXED)["word"].str.extract(f"({STRING})")
        seen = seen.filter(~IS_STRING | pl.col("word").is_in(held.implode()))
        learned = Lexicon.of(pl.concat([dictionary.entries.with_columns(prior), seen]))
        return keeping_user_words(learned, dictionary)


def _prior_scale(dictionary: Lexicon, table: pl.DataFrame) -> float:
    """What brings the dictionary's counts to PRIOR_SHARE of the corpus's known tokens."""
    tokens = max(int(table["expected"].filter(table["known"]).sum()), 1)
    return float(PRIOR_SHARE * tokens / max(dictionary.counts.sum(), 1))


@dataclass(frozen=True)
class AffixStatistics:
    """How the dictionary builds its words, which tells suffixes and the syllables of names.

    `places[OPENS]` and so on: in how many longer dictionary words each term stands there.
    `unused` is the share of the dictionary's words that the corpus never uses.
    """

    places: Floats
    unused: float

    @classmethod
    def of(cls, dictionary: Lexicon, terms: Terms) -> "AffixStatistics":
        words = dictionary.entries.filter(IS_HAN)["word"]
        codes = encode_lines(words)
        found, firsts, lasts = find_strings(codes, terms.trie)
        opens, closes = codes[firsts - 1] == LINE_END, codes[lasts + 1] == LINE_END
        kinds = opens & ~closes, ~opens & ~closes, ~opens & closes
        places = [np.bincount(found[kind], minlength=len(terms)) for kind in kinds]
        return cls(np.array(places, np.float32), 1 - (opens & closes).sum() / max(len(words), 1))
