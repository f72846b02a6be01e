"""The cosines of paired profiles, over shared words and over words that are thought to pair."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.contexts.profiles import BLOCKS
from ciqiao.contexts.side_profiles import Both
from ciqiao.contexts.similarity import RowPairs
from ciqiao.learning.sparse import Floats, column_sizes, parts_of, scale_columns, squared_lengths
from ciqiao.regions import SIDES
from ciqiao.runtime.threads import in_threads

# Each block's part in the overall likeness of two profiles.
BLOCK_SHARES = np.array([1, 2, 2, 1, 8], np.float32) / 14
# A word anchors contexts if each side uses it this often.
LEAST_ANCHOR_COUNT = 2
# A context word counts as standing beside this many more terms than it does.
RARITY_SMOOTHING = 5

# For each block and pair: the dot product, and the squared lengths of the two profiles.
Moments = NDArray[np.float32]


def shared_anchors(profiles: Both) -> pl.DataFrame:
    """The words that both sides use, each paired with itself."""
    least = np.minimum.reduce([own.frequencies for own in profiles.values()])
    words = np.flatnonzero(least >= LEAST_ANCHOR_COUNT).astype(np.int32)
    return pl.DataFrame(dict.fromkeys(SIDES, words)).with_columns(weight=pl.lit(1, pl.Float32))


def anchored_blocks(profiles: Both, anchors: pl.DataFrame, block: int) -> list[csr_array]:
    """Both sides' block with a column for each anchor. Those beside few terms weigh more."""
    blocks = in_threads(lambda s: profiles[s].columns(block, anchors[s].to_numpy()), SIDES)
    beside = sum(column_sizes(each.indices, len(anchors)) for each in blocks)
    rarity = np.log1p(sum(each.shape[0] for each in blocks) / (beside + RARITY_SMOOTHING))
    scale = np.sqrt(anchors["weight"].to_numpy() * rarity).astype(np.float32)
    for each in blocks:
        scale_columns(parts_of(each), scale)
    return blocks


def row_pairs(pairs: pl.DataFrame, profiles: Both) -> RowPairs:
    rows = {side: pairs[f"{side}_row"].to_numpy() for side in SIDES}
    sizes = [profiles[side].terms["sampled"].to_numpy()[rows[side]] for side in SIDES]
    return RowPairs(rows["first"], rows["second"], sizes[0] >= sizes[1])


def moments(profiles: Both, pairs: pl.DataFrame, anchors: pl.DataFrame) -> Moments:
    """What these anchors contribute. Moments add up, so the shared words' are computed once."""
    order = row_pairs(pairs, profiles)
    result = np.zeros((3, len(BLOCKS), len(pairs)), np.float32)
    for number in range(len(BLOCKS)):
        blocks = anchored_blocks(profiles, anchors, number)
        result[0, number] = order.products(*blocks)
        for at, (side, block) in enumerate(zip(SIDES, blocks, strict=True), 1):
            result[at, number] = squared_lengths(parts_of(block))[pairs[f"{side}_row"].to_numpy()]
    return result


def cosines(sums: Moments) -> Floats:
    dots, first_squares, second_squares = sums
    return dots / np.sqrt(first_squares * second_squares).clip(min=1e-9)


def likeness(block_cosines: Floats) -> Floats:
    return (BLOCK_SHARES[:, None] * block_cosines).sum(axis=0)
