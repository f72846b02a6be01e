"""The words that mark a side's text, from which a search for more such text can start."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.text.codes import fold_codes
from ciqiao.text.script import HAN
from ciqiao.workspace.tables import read_parquet

# Enough to rank the few hundred words that a budget can pay for.
SAMPLED_CHARACTERS = 2_000_000
LEAST_COUNT = 2


def count_words(parts: Sequence[Path], lexicon: Lexicon) -> np.ndarray:
    """How often each of the lexicon's words occurs in an even sample of these files' lines."""
    sizes = [_lines(part).str.len_chars().cast(pl.Int64).sum() for part in parts]
    stride = int(sum(sizes)) // SAMPLED_CHARACTERS + 1
    samples = [_lines(part).gather_every(stride) for part in parts]
    lines = pl.concat([pl.Series("text", [], pl.String), *samples]).unique(maintain_order=True)
    ids = cut(fold_codes(encode_lines(lines)), lexicon).ids
    return np.bincount(ids, minlength=len(lexicon))


def keywords(own: np.ndarray, other: np.ndarray, lexicon: Lexicon) -> list[str]:
    """The folded words that one text uses most in excess of another, or else of the dictionary.

    A word's excess is its share of the divergence between the two: p log(p / q).
    """
    reference = other if other.any() else lexicon.counts
    share, usual = own / max(1, own.sum()), (reference + 1) / reference.sum()
    words = pl.DataFrame({"word": lexicon.words, "count": own, "p": share, "q": usual})
    marked = words.filter(
        pl.col("count") >= LEAST_COUNT,
        pl.col("p") > pl.col("q"),
        pl.col("word").str.contains(f"^{HAN}{{2,}}$"),
    )
    excess = pl.col("p") * (pl.col("p") / pl.col("q")).log()
    return marked.sort(-excess, "word")["word"].to_list()


def _lines(part: Path) -> pl.Series:
    return read_parquet(part, columns=["text"])["text"]
