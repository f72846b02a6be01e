"""The pairs worth scoring, and what their shared anchor words and spellings say of each."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

from ciqiao.align.spelling.compare import compare_spellings, spelling_keys
from ciqiao.contexts.profiles import unit_rows
from ciqiao.contexts.side_profiles import Both, Profiles
from ciqiao.contexts.similarity import RowPairs, nearest
from ciqiao.contexts.vocabulary import REGIONAL_RATIO
from ciqiao.regions import SIDES, Regions

# Each block's part in the overall likeness of two profiles.
BLOCK_SHARES = np.array([1, 2, 2, 1, 8], np.float32) / 14
# A word anchors contexts if each side uses it this often.
LEAST_ANCHOR_COUNT = 2
NEIGHBOURS, REGIONAL_NEIGHBOURS, LOOKALIKES, LISTED_NEIGHBOURS = 12, 16, 4, 60
# In the search among regional words, a perfect match of spellings is worth this much cosine.
SPELLING_WORTH = 0.12


def regional_log_ratio(own: Profiles, other: Profiles) -> NDArray[np.float32]:
    """ln of how much more a side uses each of its terms. Near 0 where counts are too low to say."""
    expected = own.terms["count"] * other.frequencies.sum() / own.frequencies.sum()
    return ((expected + 1) / (own.terms["elsewhere"] + 1)).log().cast(pl.Float32).to_numpy()


def anchor_words(profiles: Both) -> NDArray[np.intp]:
    least = np.minimum.reduce([own.frequencies for own in profiles.values()])
    return np.flatnonzero(least >= LEAST_ANCHOR_COUNT)


def row_pairs(pairs: pl.DataFrame, profiles: Both) -> RowPairs:
    rows = {side: pairs[f"{side}_row"].to_numpy() for side in SIDES}
    sizes = [profiles[side].terms["sampled"].to_numpy()[rows[side]] for side in SIDES]
    return RowPairs(rows["first"], rows["second"], sizes[0] >= sizes[1])


def shortlist(profiles: Both, known: pl.DataFrame, regions: Regions) -> pl.DataFrame:
    """Rows of the two sides' terms (`first_row`, `second_row`), and how alike they are spelt.

    Every term brings its nearest terms on the other side, itself if it is there, and, if it is
    regional or listed, its nearest among those that are.
    """
    words = [word for side in SIDES for word in profiles[side].terms["word"]]
    split = len(profiles["first"].terms)
    speeches = [regions[0].speech] * split + [regions[1].speech] * (len(words) - split)
    keys = unit_rows(spelling_keys(words, speeches), SPELLING_WORTH**0.5)
    anchors = anchor_words(profiles)
    first, second = (
        _Vectors.of(profiles[side], np.append(anchors, known[side]), own_keys)
        for side, own_keys in zip(SIDES, (keys[:split], keys[split:]), strict=True)
    )
    forward, backward = _search(first, second), _search(second, first)

    ids = {side: profiles[side].terms["id"] for side in SIDES}
    shared = np.intersect1d(ids["first"], ids["second"])
    given = [np.searchsorted(ids[side], np.append(shared, known[side])) for side in SIDES]
    pairs = pl.DataFrame(
        {
            "first_row": np.concatenate([forward[0], backward[1], given[0]], dtype=np.int32),
            "second_row": np.concatenate([forward[1], backward[0], given[1]], dtype=np.int32),
        }
    )
    pairs = pairs.unique().sort("first_row", "second_row")
    firsts, seconds = pairs["first_row"].to_numpy(), pairs["second_row"].to_numpy() + split
    return pairs.hstack(compare_spellings(words, firsts, seconds, speeches))


class _Vectors(NamedTuple):
    """The blocks and then the spelling keys, scaled so that a product sums weighted cosines."""

    side: Profiles
    matrix: csr_array
    is_spelling: NDArray[np.bool_]

    @classmethod
    def of(cls, side: Profiles, anchors: NDArray, keys: csr_array) -> "_Vectors":
        shares = zip(side.blocks, BLOCK_SHARES, strict=True)
        blocks = [unit_rows(block[:, anchors], share**0.5) for block, share in shares]
        matrix = hstack([*blocks, keys], format="csr")
        return cls(side, matrix, np.arange(matrix.shape[1]) >= len(blocks) * len(anchors))


def _search(own: _Vectors, other: _Vectors) -> NDArray[np.int32]:
    listed, other_listed = (vectors.side.terms["listed"].to_numpy() for vectors in (own, other))
    regional = regional_log_ratio(own.side, other.side) >= np.log(REGIONAL_RATIO)
    other_regional = regional_log_ratio(other.side, own.side) >= np.log(REGIONAL_RATIO)
    other_words = ~other.side.terms["is_phrase"].to_numpy()
    spellings, contexts, both = own.is_spelling, ~own.is_spelling, np.ones_like(own.is_spelling)
    searches = [
        (NEIGHBOURS, (np.ones_like(listed), other_words, contexts)),
        (REGIONAL_NEIGHBOURS, (regional, other_regional, both)),
        (LOOKALIKES, (regional, other_regional, spellings)),
        (LISTED_NEIGHBOURS, (listed, other_listed if other_listed.any() else other_regional, both)),
    ]
    return np.hstack([nearest(own.matrix, other.matrix, *search) for search in searches])
