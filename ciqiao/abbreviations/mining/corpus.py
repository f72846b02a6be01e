"""One batch of a corpus as an array of word ids, beside its text as written."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import Tokens
from ciqiao.errors import InputError
from ciqiao.text.codes import Codes, decode, fold_codes
from ciqiao.text.script import HAN
from ciqiao.text.tokens import CLASSES, EDGE, LATIN, NUMBER
from ciqiao.words.spans import Ints, excerpts, span_texts

# Characters shown on either side of an example.
EXAMPLE_MARGIN = 15
# Stretches of this many tokens stand in for articles.
PASSAGE = 300
# A place in the corpus is a token's number in its batch, plus this for each earlier batch.
BATCH_PLACES = 1 << 32


@dataclass(frozen=True, eq=False)
class CutText:
    """Every line ends in EDGE. Token i is `written[bounds[i] : bounds[i + 1]]`."""

    vocabulary: Vocabulary
    ids: NDArray[np.int32]
    bounds: NDArray[np.int32]
    written: Codes

    @classmethod
    def of_tokens(cls, written: Codes, tokens: Tokens, lexicon: Lexicon) -> "CutText":
        """Its vocabulary is the classes and the words that occur."""
        counts = np.bincount(tokens.ids, minlength=len(lexicon))
        used = (counts > 0) | (np.arange(len(lexicon)) < len(CLASSES))
        entries = pl.DataFrame({"word": lexicon.words, "count": counts.astype(float)}).filter(used)
        numbers = np.cumsum(used, dtype=np.int32) - 1
        return cls(Vocabulary(entries), numbers[tokens.ids], np.insert(tokens.ends, 0, 0), written)

    @classmethod
    def of_segmented(cls, written: Codes) -> "CutText":
        """From text that has spaces between its words."""
        codes = fold_codes(written)
        tokens = pl.Series("word", [decode(codes)]).str.extract_all("[^ \n]+|\n").explode()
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
        ends = tokens.str.len_chars().cum_sum().cast(pl.Int32).to_numpy()
        cut = Tokens(lexicon.ids(named["word"]), ends)
        return cls.of_tokens(written[codes != ord(" ")], cut, lexicon)

    def renumbered(self, vocabulary: Vocabulary) -> "CutText":
        """With the ids and counts of the whole corpus."""
        ids = vocabulary.ids(self.vocabulary.words)[self.ids]
        return replace(self, vocabulary=vocabulary, ids=ids)

    def spellings(self, firsts: Ints, lasts: Ints) -> pl.Series:
        """Runs of tokens, as written."""
        return span_texts(self.written, self.bounds[firsts], self.bounds[lasts + 1])

    def examples(self, starts: Ints, ends: Ints) -> pl.Series:
        return excerpts(self.written, starts, ends, EXAMPLE_MARGIN)

    def passages(self, rows: Ints, tokens: Ints, size: int, length: int = PASSAGE) -> csr_array:
        """Rows by passages: 1 where a row has one of its tokens."""
        shape = size, len(self.ids) // length + 1
        return csr_array((np.ones(len(rows), np.float32), (rows, tokens // length)), shape).sign()


def check_segmented(written: Codes) -> None:
    tokens = pl.Series([decode(fold_codes(written))]).str.extract_all("[^ \n]+").explode()
    han = tokens.str.count_matches(HAN).cast(pl.Int64)
    others = han.filter(~tokens.str.contains(f"^{HAN}{{1,8}}$"))
    if 2 * others.sum() > han.sum():
        raise InputError(
            "the corpus is not segmented: most of it is not words between spaces. "
            "Remove any tags (词/n), or leave out --segmented."
        )
