"""Precision and recall against text that is already cut into words: the paper's Table 2."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.errors import InputError
from ciqiao.formats.encodings.decoding import read_text
from ciqiao.text.codes import LINE_END, Codes, encode, fold_codes, han_table
from ciqiao.words.spans import Ints

LONGEST_APART = 6


@dataclass(frozen=True)
class Gold:
    """Folded text without its spaces, and where its words end."""

    codes: Codes
    ends: Ints

    @classmethod
    def read(cls, path: Path, encoding: str | None = None) -> "Gold":
        lines = [line.split() for line in read_text(path, encoding).split("\n")]
        if all(len(line) < 2 for line in lines):
            raise InputError(f"{path}: no line is cut into words. Put spaces between the words.")
        words = [word for line in lines for word in (*line, "\n")]
        return cls(fold_codes(encode("".join(words))), np.cumsum([len(word) for word in words]))

    def evaluate(self, lexicon: Lexicon) -> pl.DataFrame:
        """How well a lexicon cuts this text. A word is right if it starts and ends as here.

        Rows are for Han words of each `length`, for all from 2 characters, and for "any" token.
        """
        gold, found = self._words(self.ends), self._words(cut(self.codes, lexicon).ends)
        right = gold.join(found, on=["start", "size"], how="semi")
        size, is_han = pl.col("size"), pl.col("han")
        groups = {
            **{str(length): is_han & (size == length) for length in range(2, LONGEST_APART)},
            f"{LONGEST_APART}+": is_han & (size >= LONGEST_APART),
            "2+": is_han & (size >= 2),
            "any": size > 0,
        }
        counts = pl.DataFrame(
            [
                (length, *(len(words.filter(group)) for words in (gold, found, right)))
                for length, group in groups.items()
            ],
            schema=["length", "words", "found", "right"],
            orient="row",
        )
        return counts.select(
            "length",
            "words",
            precision=pl.col("right") / pl.col("found"),
            recall=pl.col("right") / pl.col("words"),
            f1=2 * pl.col("right") / (pl.col("found") + pl.col("words")),
        ).fill_nan(None)

    def _words(self, ends: Ints) -> pl.DataFrame:
        ends = ends.astype(np.int64)
        starts = np.insert(ends, 0, 0)[:-1]
        is_han = np.logical_and.reduceat(han_table()[self.codes], starts)
        words = pl.DataFrame({"start": starts, "size": ends - starts, "han": is_han})
        return words.filter(self.codes[starts] != LINE_END)
