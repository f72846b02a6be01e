"""The words that a text uses, with their counts."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.dictionary import folded_jieba_entries, keeping_user_words
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.text.script import HAN
from ciqiao.text.tokens import CLASSES
from ciqiao.words.terms import PRIOR_SHARE


class Vocabulary(Lexicon):
    """Unlike a dictionary, it counts the classes too."""

    @classmethod
    def merged(cls, parts: Iterable[Lexicon]) -> "Vocabulary":
        entries = pl.DataFrame({"word": CLASSES, "count": 0.0})
        for part in parts:
            entries = pl.concat([entries, part.entries]).group_by("word", maintain_order=True).sum()
        return cls(entries)

    def over(self, dictionary: Lexicon) -> Lexicon:
        """A lexicon that cuts as the text was cut, and knows the dictionary's other words too."""
        scale = PRIOR_SHARE * self.counts.sum() / max(dictionary.counts.sum(), 1)
        prior = dictionary.entries.with_columns(pl.col("count") * scale)
        return keeping_user_words(Lexicon.of(pl.concat([prior, self.entries])), dictionary)

    @cached_property
    def han_lengths(self) -> NDArray[np.int32]:
        """Each word's length if it is all Han characters, else 0."""
        lengths = self.words.str.len_chars() * self.words.str.contains(f"^{HAN}+$")
        return lengths.cast(pl.Int32).to_numpy()


def tagged_words() -> pl.DataFrame:
    """jieba's folded words, each with the `count` and `tag` of its commonest entry."""
    entries = folded_jieba_entries().sort("count", descending=True, maintain_order=True)
    return entries.unique("word", keep="first")


def place_names() -> pl.Series:
    return folded_jieba_entries().filter(tag="ns")["word"]
