"""A lexicon: words with counts, numbered so that cut text is an array of ids."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.columns import encode_lines
from ciqiao.runtime.memory import shared_until_released
from ciqiao.text.codes import LINE_END, han_table
from ciqiao.text.tokens import CLASSES, UNKNOWN
from ciqiao.text.trie import Trie, build_trie
from ciqiao.workspace.tables import Output, read_parquet

_FILE = "lexicon.parquet"


@dataclass(frozen=True, eq=False)
class Lexicon:
    """`entries` has `word` and `count`, and a row's number is its id.

    A word with count 0 has an id but is never chosen over other words. `user_words` are those that
    any lexicon made from this one must keep whole.
    """

    entries: pl.DataFrame
    user_words: tuple[str, ...] = ()

    @classmethod
    def of(cls, entries: pl.DataFrame, user_words: tuple[str, ...] = ()) -> "Lexicon":
        """Number the words in order of first appearance. A repeated word's counts add up."""
        merged = (
            entries.filter(~pl.col("word").is_in([*CLASSES, "", " ", "\n"]))
            .group_by("word", maintain_order=True)
            .agg(pl.col("count").cast(pl.Float64).sum())
        )
        return cls(pl.concat([pl.DataFrame({"word": CLASSES, "count": 0.0}), merged]), user_words)

    @staticmethod
    @shared_until_released
    def load(folder: Path) -> "Lexicon":
        """Shared with the step's other tasks, as is its trie."""
        return Lexicon.read(folder)

    @staticmethod
    def read(folder: Path) -> "Lexicon":
        entries = read_parquet(folder / _FILE)
        if "from_user" not in entries:
            return Lexicon(entries)
        return Lexicon(entries.drop("from_user"), tuple(entries.filter("from_user")["word"]))

    def save(self, folder: Path) -> None:
        marks = {"from_user": pl.col("word").is_in(self.user_words)} if self.user_words else {}
        self.entries.with_columns(**marks).write_parquet(folder / _FILE)

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def words(self) -> pl.Series:
        return self.entries["word"]

    @cached_property
    def counts(self) -> NDArray[np.float64]:
        return self.entries["count"].to_numpy()

    @cached_property
    def rare_weight(self) -> float:
        """The log probability of a token seen once, which a token outside the lexicon gets."""
        return -math.log(max(self.counts.sum(), 1))

    @cached_property
    def weights(self) -> NDArray[np.float64]:
        """Each word's log probability."""
        with np.errstate(divide="ignore"):
            return np.log(self.counts) + self.rare_weight

    @cached_property
    def trie(self) -> Trie:
        return build_trie(encode_lines(self.words[len(CLASSES) :]), len(CLASSES))

    @cached_property
    def joinable(self) -> NDArray[np.bool_]:
        """For every code point, whether it can be part of a longer token."""
        table = han_table().copy()
        words = self.words[len(CLASSES) :]
        table[encode_lines(words.filter(words.str.len_chars() > 1))] = True
        table[:128] |= [chr(code).isalnum() or chr(code) == "." for code in range(128)]
        table[LINE_END] = False
        return table

    def ids(self, words: pl.Series) -> NDArray[np.int32]:
        """The id of each word, or UNKNOWN."""
        numbers = pl.Series(np.arange(len(self), dtype=np.int32))
        found = words.cast(pl.String).replace_strict(
            self.words, numbers, default=UNKNOWN, return_dtype=pl.Int32
        )
        return found.to_numpy()


class SavedLexicon(Output):
    """The output of a stage that makes a lexicon."""

    def write(self, lexicon: Lexicon) -> None:
        lexicon.save(self.folder)

    def lexicon(self) -> Lexicon:
        return Lexicon.load(self.folder)
