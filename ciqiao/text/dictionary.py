"""The lexicon that a job starts from: jieba's dictionary or the user's, folded."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.settings.read import ReadSettings
from ciqiao.sources.lists.dictionary import read_dictionary
from ciqiao.text.codes import encode_lines, fold_column
from ciqiao.text.lexicon import EDGE, Lexicon
from ciqiao.text.segment import cut


def jieba_entries() -> pl.DataFrame:
    """jieba's own dictionary (`word`, `count`, `tag`), read without importing jieba."""
    spec = find_spec("jieba")
    assert spec and spec.origin
    return pl.read_csv(  # noqa: TID251
        Path(spec.origin).with_name("dict.txt"),
        separator=" ",
        has_header=False,
        quote_char=None,
        schema={"word": pl.String, "count": pl.Float64, "tag": pl.String},
        glob=False,
    )


def base_lexicon(
    dictionary: Path | None, user_dictionary: Path | None, read: ReadSettings
) -> Lexicon:
    """The folded dictionary. Entries of a main dictionary that give no count weigh the same."""
    main = _folded(read_dictionary(dictionary, read) if dictionary else jieba_entries())
    lexicon = Lexicon.of(main.with_columns(pl.col("count").fill_null(1)))
    if user_dictionary:
        lexicon = with_whole_words(lexicon, _folded(read_dictionary(user_dictionary, read)))
    return lexicon


def with_whole_words(lexicon: Lexicon, additions: pl.DataFrame) -> Lexicon:
    """Add folded words, each with at least the count that keeps it whole when it stands alone.

    No more than that, unless a `count` column asks for it: a larger count would carve the word
    out of its neighbours.
    """
    words = additions["word"]
    if words.is_empty():
        return lexicon
    ids = cut(encode_lines(words), lexicon).ids
    is_edge = ids == EDGE
    weights = np.where(is_edge, 0, np.maximum(lexicon.weights[ids], lexicon.rare_weight))
    as_cut = np.bincount(np.cumsum(is_edge) - is_edge, weights)
    needed = np.floor(np.exp(as_cut - lexicon.rare_weight)) + 1
    asked = additions.get_column("count", default=pl.zeros(len(words), eager=True))
    added = pl.DataFrame({"word": words, "count": np.fmax(needed, asked.to_numpy())})
    entries = pl.concat([lexicon.entries, added]).group_by("word", maintain_order=True).max()
    return Lexicon.of(entries)


def _folded(entries: pl.DataFrame) -> pl.DataFrame:
    return entries.select(fold_column(entries["word"]), pl.col("count").cast(pl.Float64))
