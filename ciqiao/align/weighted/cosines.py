"""The cosines of paired profiles, over shared words and over words that are thought to pair."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.align.weighted.shortlist import anchor_words, row_pairs
from ciqiao.contexts.profiles import BLOCKS
from ciqiao.contexts.side_profiles import Both
from ciqiao.regions import SIDES, Side

# For each block and pair: the dot product, and the squared lengths of the two profiles.
Moments = NDArray[np.float32]


def shared_moments(profiles: Both, pairs: pl.DataFrame) -> Moments:
    """What the words that both sides use contribute. It never changes, so it is computed once."""
    words = dict.fromkeys(SIDES, anchor_words(profiles))
    return _moments(profiles, pairs, pl.DataFrame(words).with_columns(weight=1.0))


def cosines(
    profiles: Both, pairs: pl.DataFrame, shared: Moments, anchors: pl.DataFrame
) -> NDArray[np.float32]:
    """Each block's cosines, when every anchor (a pair and its `weight`) is one context word."""
    dots, first_squares, second_squares = shared + _moments(profiles, pairs, anchors)
    return dots / np.sqrt(first_squares * second_squares).clip(min=1e-9)


def _moments(profiles: Both, pairs: pl.DataFrame, columns: pl.DataFrame) -> Moments:
    order, scale = row_pairs(pairs, profiles), columns["weight"].sqrt().cast(pl.Float32).to_numpy()

    def rewritten(side: Side, block: int) -> csr_array:
        chosen = profiles[side].blocks[block][:, columns[side].to_numpy()]
        chosen.data *= scale[chosen.indices]
        return chosen

    def squares(side: Side, block: csr_array) -> NDArray[np.float32]:
        squared = csr_array((block.data**2, block.indices, block.indptr), shape=block.shape)
        return squared.sum(axis=1)[pairs[f"{side}_row"].to_numpy()]

    moments = np.zeros((3, len(BLOCKS), len(pairs)), np.float32)
    for number in range(len(BLOCKS)):
        blocks = [rewritten(side, number) for side in SIDES]
        moments[:, number] = order.products(*blocks), *map(squares, SIDES, blocks)
    return moments
