"""A whole corpus as one array of word ids, beside its text as written."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.errors import InputError
from ciqiao.script import HAN
from ciqiao.text.codes import LINE_END, Codes, decode, fold_codes
from ciqiao.text.lexicon import CLASSES, EDGE, LATIN, NUMBER, Lexicon
from ciqiao.text.segment import Tokens
from ciqiao.text.shards import Shard

# Characters shown on either side of an example.
EXAMPLE_REACH = 15


@dataclass(frozen=True, eq=False)
class Corpus:
    """`lexicon` has only the words that occur, with their counts. Every line ends in EDGE."""

    lexicon: Lexicon
    ids: NDArray[np.int32]
    # Token i is `written[bounds[i] : bounds[i + 1]]`.
    bounds: NDArray[np.int64]
    written: Codes

    @classmethod
    def of_cuts(cls, shards: Sequence[Shard], cuts: Sequence[Tokens], lexicon: Lexicon) -> "Corpus":
        ids = np.concatenate([tokens.ids for tokens in cuts])
        lengths = np.concatenate([tokens.ends - tokens.starts for tokens in cuts])
        written = np.concatenate([shard.original_codes() for shard in shards])
        return cls._compact(lexicon.words, ids, lengths, written)

    @classmethod
    def of_segmented(cls, shards: Sequence[Shard]) -> "Corpus":
        """From text that has spaces between its words."""
        pieces, written = [], []
        for shard in shards:
            codes = shard.codes()
            pieces.append(pl.Series([decode(codes)]).str.extract_all("[^ \n]+|\n").explode())
            written.append(shard.original_codes()[codes != ord(" ")])
        tokens = pl.concat(pieces).rename("word")
        _check_segmented(tokens)
        word = pl.col("word")
        named = tokens.to_frame().select(
            pl.when(word == "\n")
            .then(pl.lit(CLASSES[EDGE]))
            .when(word.str.contains(f"^{HAN}+$"))
            .then(word)
            .when(word.str.contains("[0-9]"))
            .then(pl.lit(CLASSES[NUMBER]))
            .when(word.str.contains("[a-z]"))
            .then(pl.lit(CLASSES[LATIN]))
            .otherwise(word)
            .alias("word")
        )
        lexicon = Lexicon.of(named.with_columns(count=1))
        ids, lengths = lexicon.ids(named["word"]), tokens.str.len_chars().to_numpy()
        return cls._compact(lexicon.words, ids, lengths, np.concatenate(written))

    @classmethod
    def _compact(cls, words: pl.Series, ids: NDArray, lengths: NDArray, written: Codes) -> "Corpus":
        counts = np.bincount(ids, minlength=len(words))
        used = (counts > 0) | (np.arange(len(words)) < len(CLASSES))
        entries = pl.DataFrame({"word": words, "count": counts.astype(float)}).filter(used)
        numbers = np.cumsum(used, dtype=np.int32) - 1
        bounds = np.cumulative_sum(lengths, dtype=np.int64, include_initial=True)
        return cls(Lexicon(entries), numbers[ids], bounds, written)

    def save(self, folder: Path) -> None:
        self.lexicon.save(folder)
        np.savez(folder / "corpus.npz", ids=self.ids, bounds=self.bounds, written=self.written)

    @classmethod
    def load(cls, folder: Path) -> "Corpus":
        with np.load(folder / "corpus.npz") as arrays:
            return cls(Lexicon.load(folder), **arrays)

    @cached_property
    def han_lengths(self) -> NDArray[np.int32]:
        """Each word's length if it is all Han characters, else 0."""
        words = self.lexicon.words
        return (words.str.len_chars() * words.str.contains(f"^{HAN}+$")).cast(pl.Int32).to_numpy()

    def folded_text(self) -> str:
        return decode(fold_codes(self.written))

    def spelling(self, first: int, last: int) -> str:
        """Tokens `first` to `last`, as written."""
        return decode(self.written[self.bounds[first] : self.bounds[last + 1]])

    def example(self, start: int, length: int) -> str:
        """The stretch of a line around these characters."""
        before = decode(self.written[max(start - EXAMPLE_REACH, 0) : start])
        rest = decode(self.written[start : start + length + EXAMPLE_REACH])
        return before.rpartition(chr(LINE_END))[2] + rest.partition(chr(LINE_END))[0]


def _check_segmented(tokens: pl.Series) -> None:
    han = tokens.str.count_matches(HAN).cast(pl.Int64)
    others = han.filter(~tokens.str.contains(f"^{HAN}{{1,8}}$"))
    if 2 * others.sum() > han.sum():
        raise InputError(
            "the corpus is not segmented: most of it is not words between spaces. "
            "Remove any tags (词/n), or leave out --segmented."
        )
