"""Telling a term from a piece of one: a piece nearly always has the rest beside it."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.learning.tallies import tally
from ciqiao.text.script import HAN

# A word this common (的, 了, 在) stands beside anything, and completes nothing.
FUNCTION_WORD_SHARE = 0.003


def completing_lengths(vocabulary: pl.DataFrame, frequencies: NDArray) -> NDArray[np.int32]:
    """By id, the length of each word that could be the rest of a term, and 0 for the others."""
    han = vocabulary.filter(pl.col("word").str.contains(f"^{HAN}+$"))
    lengths = np.zeros(len(frequencies), np.int32)
    lengths[han["id"].to_numpy()] = han["word"].str.len_chars()
    lengths[frequencies > FUNCTION_WORD_SHARE * frequencies.sum()] = 0
    return lengths


def boundness(terms: pl.DataFrame, sample: pl.DataFrame, lengths: NDArray) -> pl.DataFrame:
    """For each term, the largest share of its occurrences that have one and the same neighbour.

    `bound_character` is for neighbours of one character (泽 before 连斯基), `bound_word` for more.
    """
    neighbours = pl.concat(
        tally(term=sample["term"].to_numpy(), neighbour=sample[position].to_numpy())
        for position in ("left_word", "right_word")
    )
    row_of = np.zeros(len(lengths), np.int32)
    row_of[terms["id"].to_numpy()] = np.arange(len(terms))
    rows = row_of[neighbours["term"].to_numpy()]
    length = lengths[neighbours["neighbour"].to_numpy()]
    # One occurrence is taken off, since some neighbour has to be there.
    share = (neighbours["count"].to_numpy() - 1) / terms["sampled"].to_numpy()[rows]
    columns = {}
    for name, chosen in (("bound_character", length == 1), ("bound_word", length > 1)):
        columns[name] = np.zeros(len(terms), np.float32)
        np.maximum.at(columns[name], rows[chosen], share[chosen].astype(np.float32))
    return pl.DataFrame(columns)
