"""The pairs worth comparing: near in their contexts or their spelling, or in the same windows."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

from ciqiao.align.spelling.compare import spelling_keys
from ciqiao.align.weighted.cosines import BLOCK_SHARES, anchored_blocks
from ciqiao.contexts.profiles import unit_rows
from ciqiao.contexts.side_profiles import Both, Profiles
from ciqiao.contexts.similarity import nearest
from ciqiao.contexts.vocabulary import REGIONAL_RATIO
from ciqiao.regions import SIDES, Regions, Speech
from ciqiao.runtime.threads import at_once, side_by_side

NEIGHBOURS, REGIONAL_NEIGHBOURS, LOOKALIKES, LISTED_NEIGHBOURS = 10, 14, 5, 80
WINDOW_NEIGHBOURS = 3
# In the search among regional words, a perfect match of spellings is worth this much cosine.
SPELLING_WORTH = 0.12
# The search leaves out the entries of a profile that are below this share of its length.
LEAST_ENTRY = 0.035
ROWS = [f"{side}_row" for side in SIDES]


def log_frequency_ratio(own: Profiles, other: Profiles) -> NDArray[np.float32]:
    """ln of how much more a side uses each of its terms. Near 0 where counts are too low to say."""
    expected = own.terms["count"] * other.frequencies.sum() / own.frequencies.sum()
    return ((expected + 1) / (own.terms["elsewhere"] + 1)).log().cast(pl.Float32).to_numpy()


def shortlist(
    profiles: Both, anchors: pl.DataFrame, matches: pl.DataFrame, regions: Regions
) -> pl.DataFrame:
    """Pairs of ids and of rows in the sides' terms, with what `matches` has on their windows.

    Every term brings its nearest terms on the other side, those with which it shares the most
    windows, itself if it is there, and, if it is regional or listed, its nearest among those
    that are.
    """
    ids = {side: profiles[side].terms["id"] for side in SIDES}
    first, second = _vectors(profiles, anchors, regions)
    there, back = at_once(lambda: _search(first, second), lambda: _search(second, first))
    near = np.hstack([there, back[::-1]])
    found = pl.DataFrame({side: ids[side][rows] for side, rows in zip(SIDES, near, strict=True)})

    places = (pl.col("window_weight").rank("ordinal", descending=True).over(s) for s in SIDES)
    matched = matches.filter(pl.min_horizontal(places) <= WINDOW_NEIGHBOURS, pl.col("windows") > 1)
    anchored = anchors.filter(pl.col(side).is_in(ids[side].implode()) for side in SIDES)
    pairs = pl.concat(each.select(SIDES) for each in (found, matched, anchored)).unique()
    pairs = pairs.join(matches, on=SIDES, how="left").fill_null(0).sort(SIDES)
    return pairs.with_columns(
        ids[side].search_sorted(pairs[side]).cast(pl.Int32).alias(f"{side}_row") for side in SIDES
    )


class _Vectors(NamedTuple):
    """The blocks and then the spelling keys, scaled so that a product sums weighted cosines."""

    side: Profiles
    matrix: csr_array
    is_spelling: NDArray[np.bool_]


def spoken_terms(profiles: Both, regions: Regions) -> tuple[list[str], list[Speech]]:
    """The first side's terms and then the second's, and the speech of each one's region."""
    terms = [own.terms["word"] for own in profiles.values()]
    speeches = [region.speech for region, own in zip(regions, terms, strict=True) for _ in own]
    return pl.concat(terms).to_list(), speeches


def _vectors(profiles: Both, anchors: pl.DataFrame, regions: Regions) -> list[_Vectors]:
    def blocks(number: int) -> list[csr_array]:
        length = BLOCK_SHARES[number] ** 0.5
        both = anchored_blocks(profiles, anchors, number)
        return side_by_side(lambda block: unit_rows(block, length, LEAST_ENTRY * length), both)

    parts, keys = at_once(
        lambda: [blocks(number) for number in range(len(BLOCK_SHARES))],
        lambda: unit_rows(spelling_keys(*spoken_terms(profiles, regions)), SPELLING_WORTH**0.5),
    )
    split = len(profiles["first"].terms)
    parts.append([keys[:split], keys[split:]])
    is_spelling = np.repeat([False, True], [len(BLOCK_SHARES) * len(anchors), keys.shape[1]])
    return [
        _Vectors(profiles[side], hstack([part.pop(0) for part in parts], "csr"), is_spelling)
        for side in SIDES
    ]


def _search(own: _Vectors, other: _Vectors) -> NDArray[np.int32]:
    listed, other_listed = (vectors.side.terms["listed"].to_numpy() for vectors in (own, other))
    regional = log_frequency_ratio(own.side, other.side) >= np.log(REGIONAL_RATIO)
    other_regional = log_frequency_ratio(other.side, own.side) >= np.log(REGIONAL_RATIO)
    other_words = ~other.side.terms["is_phrase"].to_numpy()
    spellings, contexts, both = own.is_spelling, ~own.is_spelling, np.ones_like(own.is_spelling)
    searches = [
        (NEIGHBOURS, (np.ones_like(listed), other_words, contexts)),
        (REGIONAL_NEIGHBOURS, (regional, other_regional, both)),
        (LOOKALIKES, (regional, other_regional, spellings)),
        (LISTED_NEIGHBOURS, (listed, other_listed if other_listed.any() else other_regional, both)),
    ]
    return np.hstack([nearest(own.matrix, other.matrix, *search) for search in searches])
