"""Features from characters, which carry meaning even where two sides share few whole words."""

import numpy as np
import polars as pl
from scipy.sparse import csr_array, vstack

from ciqiao.align.weighted.context_odds import strength
from ciqiao.align.weighted.cosines import cosines, row_pairs
from ciqiao.contexts.profiles import NEAR, association
from ciqiao.contexts.side_profiles import Both
from ciqiao.corpus.columns import encode_lines
from ciqiao.learning.sparse import parts_of, product, squared_lengths
from ciqiao.learning.tallies import tally
from ciqiao.regions import OTHER_SIDE, SIDES
from ciqiao.runtime.threads import side_by_side
from ciqiao.text.codes import han_table

ROWS_AT_ONCE = 5000


def word_characters(vocabulary: pl.DataFrame, words: int) -> csr_array:
    """A row for each word id, with a 1 for each of its Han characters."""
    codes, lengths = encode_lines(vocabulary["word"]), vocabulary["word"].str.len_chars() + 1
    is_han, ids = han_table()[codes], np.repeat(vocabulary["id"].to_numpy(), lengths)
    held = tally(id=ids[is_han], code=codes[is_han])
    numbers = np.bincount(held["code"]).astype(np.bool_).cumsum(dtype=np.int32)
    places = held["id"].to_numpy(), numbers[held["code"].to_numpy()]
    shape = words, places[1].max(initial=0) + 1
    return csr_array((np.ones(len(held), np.float32), places), shape)


def character_features(
    pairs: pl.DataFrame, profiles: Both, neighbours: pl.DataFrame, spelt: csr_array
) -> pl.DataFrame:
    """Compare each pair by characters. `neighbours` are pairs that are near in their contexts.

    `character_strength` is ln of the cosine of the characters around the two terms. A side's
    `spelt_near` is how much its term's characters stand around the other term, and `spelt_alike`
    how much they are in the other term's further neighbours, as 车 is in those of 计程车. `kept`
    is the share of its characters that the other term has too, the rare ones weighing more.
    """
    order = row_pairs(pairs, profiles)
    near = (profiles[side].blocks[NEAR] for side in SIDES)
    around = dict(zip(SIDES, side_by_side(lambda block: _around(block, spelt), near), strict=True))
    own = {side: spelt[profiles[side].terms["id"].to_numpy()] for side in SIDES}
    squares = [squared_lengths(parts_of(around[s]))[pairs[f"{s}_row"].to_numpy()] for s in SIDES]
    moments = np.array([order.products(*around.values()), *squares])
    features = {"character_strength": strength(cosines(moments))}
    is_neighbour = pairs.select(SIDES).join(
        neighbours.with_columns(near=1), on=SIDES, how="left", maintain_order="left"
    )["near"]
    rarity = np.log1p(spelt.nnz / (spelt.sum(axis=0) + 1)).astype(np.float32)
    common = order.products(own["first"].multiply(rarity).tocsr(), own["second"])
    for side, other in OTHER_SIDE.items():
        mine, turn = own[side], 1 if side == SIDES[0] else -1
        rows = pairs[f"{side}_row"].to_numpy()
        lengths = mine.sum(axis=1).clip(min=1)[rows]
        features[f"{side}_spelt_near"] = order.products(*(mine, around[other])[::turn]) / lengths

        links = neighbours[f"{other}_row"].to_numpy(), neighbours[f"{side}_row"].to_numpy()
        shape = own[other].shape[0], mine.shape[0]
        theirs = csr_array((np.ones(len(neighbours), np.float32), links), shape) @ mine
        held = order.products(*(mine, theirs)[::turn]) / lengths
        features[f"{side}_spelt_alike"] = np.log1p(
            held - is_neighbour.fill_null(0).to_numpy().clip(max=held)
        )
        features[f"{side}_kept"] = common / (mine @ rarity).clip(min=1e-6)[rows]
    return pl.DataFrame(features)


def _around(near: csr_array, spelt: csr_array) -> csr_array:
    totals = near.sum(axis=0) @ spelt
    starts = range(0, near.shape[0], ROWS_AT_ONCE)
    return vstack(
        [association(product(near[at : at + ROWS_AT_ONCE], spelt), totals) for at in starts], "csr"
    )
