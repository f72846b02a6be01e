"""The cosines of paired profiles, over shared words and over words that are thought to pair."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.align.weighted.shortlist import anchor_words, row_pairs
from ciqiao.contexts.sides import Profiles

# For each block and pair: the dot product, and the squared lengths of the two profiles.
Moments = NDArray[np.float32]


def shared_moments(cn: Profiles, tw: Profiles, pairs: pl.DataFrame) -> Moments:
    """What the words that both sides use contribute. It never changes, so it is computed once."""
    words = anchor_words(cn, tw)
    return _moments(cn, tw, pairs, pl.DataFrame({"cn": words, "tw": words, "weight": 1.0}))


def cosines(
    cn: Profiles, tw: Profiles, pairs: pl.DataFrame, shared: Moments, anchors: pl.DataFrame
) -> NDArray[np.float32]:
    """Each block's cosines, when every anchor (`cn`, `tw`, `weight`) counts as one context word."""
    dots, cn_squares, tw_squares = shared + _moments(cn, tw, pairs, anchors)
    return dots / np.sqrt(cn_squares * tw_squares).clip(min=1e-9)


def _moments(cn: Profiles, tw: Profiles, pairs: pl.DataFrame, columns: pl.DataFrame) -> Moments:
    order, scale = row_pairs(pairs, cn, tw), columns["weight"].sqrt().cast(pl.Float32).to_numpy()

    def rewritten(block: csr_array, side: str) -> csr_array:
        chosen = block[:, columns[side].to_numpy()]
        chosen.data *= scale[chosen.indices]
        return chosen

    def squares(block: csr_array, side: str) -> NDArray[np.float32]:
        squared = csr_array((block.data**2, block.indices, block.indptr), shape=block.shape)
        return squared.sum(axis=1)[pairs[f"{side}_row"].to_numpy()]

    moments = np.zeros((3, len(cn.blocks), len(pairs)), np.float32)
    for number, blocks in enumerate(zip(cn.blocks, tw.blocks, strict=True)):
        first, second = rewritten(blocks[0], "cn"), rewritten(blocks[1], "tw")
        moments[:, number] = (
            order.products(first, second),
            squares(first, "cn"),
            squares(second, "tw"),
        )
    return moments
