"""The lexicon that a job starts from: jieba's dictionary or the user's, folded."""

from functools import cache
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.corpus.columns import encode_lines, fold_column
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.corpus.spellings import with_regional_spellings
from ciqiao.runtime.editions import jieba_dictionary
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.dictionary import read_dictionary
from ciqiao.text.tokens import EDGE

# More than words are ever nested deep.
MOST_RAISES = 12


def jieba_entries() -> pl.DataFrame:
    """jieba's own dictionary (`word`, `count`, `tag`), read without importing jieba."""
    return pl.read_csv(  # noqa: TID251
        jieba_dictionary(),
        separator=" ",
        has_header=False,
        quote_char=None,
        schema={"word": pl.String, "count": pl.Float64, "tag": pl.String},
        glob=False,
    )


@cache
def folded_jieba_entries() -> pl.DataFrame:
    entries = jieba_entries()
    return entries.with_columns(fold_column(entries["word"]))


@cache
def _default_entries() -> pl.DataFrame:
    spelt = with_regional_spellings(folded_jieba_entries().select("word", "count"))
    return Lexicon.of(spelt).entries


def base_lexicon(
    dictionary: Path | None, user_dictionary: Path | None, read: ReadSettings
) -> Lexicon:
    """The folded dictionary. Entries of a main dictionary that give no count weigh the same."""
    if dictionary:
        main = _folded(read_dictionary(dictionary, read))
        lexicon = Lexicon.of(main.with_columns(pl.col("count").fill_null(1)))
    else:
        lexicon = Lexicon(_default_entries())
    if not user_dictionary:
        return lexicon
    added = _folded(read_dictionary(user_dictionary, read))
    return with_whole_words(Lexicon(lexicon.entries, tuple(added["word"])), added)


def with_whole_words(lexicon: Lexicon, additions: pl.DataFrame) -> Lexicon:
    """Add folded words, each with at least the count that keeps it whole when it stands alone.

    No more than that, unless a `count` column asks for it: a larger count would carve the word
    out of its neighbours. A word that is whole alone is whole wherever its ends are words' ends.
    """
    words = additions["word"]
    if "count" in additions and len(asked := additions.filter(pl.col("count") > 0)):
        lexicon = _raised(lexicon, asked.select("word", pl.col("count").cast(pl.Float64)))
    # Raising a word can make it a better piece of a longer one, which then needs more.
    for _ in range(MOST_RAISES):
        if words.is_empty() or (needed := _needed_counts(lexicon, words)).is_empty():
            break
        lexicon = _raised(lexicon, needed)
    return lexicon


def keeping_user_words(lexicon: Lexicon, dictionary: Lexicon) -> Lexicon:
    """A lexicon with new counts, in which the user's words of `dictionary` are still whole."""
    words = pl.DataFrame({"word": dictionary.user_words}, {"word": pl.String})
    return with_whole_words(Lexicon(lexicon.entries, dictionary.user_words), words)


def _needed_counts(lexicon: Lexicon, words: pl.Series) -> pl.DataFrame:
    """Those words that fall apart or have no count, with the counts that outweigh their pieces."""
    ids = cut(encode_lines(words), lexicon).ids
    is_edge = ids == EDGE
    lines = np.cumsum(is_edge) - is_edge
    is_counted = np.isfinite(lexicon.weights[ids])
    weights = np.where(is_counted, lexicon.weights[ids], lexicon.rare_weight) * ~is_edge
    needed = np.floor(np.exp(np.bincount(lines, weights) - lexicon.rare_weight)) + 1
    is_whole = (np.bincount(lines, ~is_edge) == 1) & (np.bincount(lines, is_counted) == 1)
    return pl.DataFrame({"word": words, "count": needed}).filter(~is_whole)


def _raised(lexicon: Lexicon, least: pl.DataFrame) -> Lexicon:
    entries = pl.concat([lexicon.entries, least]).group_by("word", maintain_order=True).max()
    return Lexicon.of(entries, lexicon.user_words)


def _folded(entries: pl.DataFrame) -> pl.DataFrame:
    folded = entries.select(fold_column(entries["word"]), pl.col("count").cast(pl.Float64))
    return with_regional_spellings(folded)
