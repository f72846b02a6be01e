"""A pair's own features. One that belongs to a side has a twin for the other side."""

import numpy as np
import polars as pl

from ciqiao.align.weighted.context_odds import strength
from ciqiao.align.weighted.cosines import likeness
from ciqiao.align.weighted.term_features import TermFeatures, of_pairs
from ciqiao.contexts.profiles import BLOCKS
from ciqiao.learning.sparse import Floats
from ciqiao.regions import SIDES


def sided(*names: str) -> list[str]:
    return [f"{side}_{name}" for name in names for side in SIDES]


TERM_FEATURES = (
    *("regional", "shared", "size", "elsewhere", "spread", "local"),
    *("doubt", "is_phrase", "length", "bound_character", "bound_word", "has_particle"),
    *("in_dictionary", "dictionary_count", "is_name", "is_noun", "is_verb", "is_grammar"),
    "is_person",
    *("foreignness", "chinese_name"),
)
# A whole term seldom has one character beside it in more of its occurrences than this.
OFTEN_BOUND = 0.4
BLOCK_STRENGTHS = [f"strength_{block.replace(' ', '_')}" for block in BLOCKS]
# The features of a pair by itself, by what they are about.
OWN_FEATURES = {
    "contexts": [
        *("context_odds", "strength", "lift", "character_strength", *BLOCK_STRENGTHS),
        *sided("margin", "lead", "gain", "together"),
    ],
    "windows": ["windows", "window_weight", "window_share"],
    "use": ["least_regional", "least_local", "rate_gap", *sided(*TERM_FEATURES[:6])],
    "strings": ["fragment", *sided(*TERM_FEATURES[6:], "place")],
    "spelling": [
        *("same_characters", "common_characters", "same_sound", "rest_sound", "is_within"),
        *("same_head", "same_tail", "length_gap", "other_number", "foreign_sound", "same_class"),
        *sided("spelt_near", "spelt_alike", "kept", "part_length"),
    ],
    "swaps": ["regional_swaps", "reversed_swaps", "shared_swaps", "support"],
}
OWN_NAMES = [name for names in OWN_FEATURES.values() for name in names]


def own_features(
    pairs: pl.DataFrame, term_features: TermFeatures, cosines: Floats, anchors: pl.DataFrame
) -> pl.DataFrame:
    """OWN_FEATURES for the pruned candidates, whose `cosines` count the anchors as contexts."""
    least, col = pl.min_horizontal, pl.col
    table = pairs.hstack(of_pairs(pairs, term_features, *TERM_FEATURES, "rate")).with_columns(
        **dict(zip(BLOCK_STRENGTHS, strength(cosines), strict=True)),
        strength=strength(likeness(cosines)),
        support=np.log1p(_support(pairs, anchors)),
    )
    classes = ("is_name", "is_noun", "is_verb", "is_grammar")
    table = table.with_columns(
        col("windows", "window_weight").log1p(),
        lift=col("strength") - col("shared_strength"),
        window_share=(col("window_weight") / least(sided("size")).exp()).sqrt(),
        least_regional=least(sided("regional")).clip(-1, 3),
        least_local=least(sided("local")),
        fragment=(pl.max_horizontal(sided("bound_character")) - OFTEN_BOUND).clip(0),
        rate_gap=(col("first_rate") - col("second_rate")).abs(),
        length_gap=(col("first_length") - col("second_length")).abs(),
        same_head=col("head").clip(0, 2),
        same_tail=col("tail").clip(0, 2),
        foreign_sound=(least(sided("foreignness")) / 2).clip(0, 1) * col("same_sound"),
        same_class=pl.any_horizontal(pl.all_horizontal(sided(name)) for name in classes),
    )
    return table.select(OWN_NAMES).cast(pl.Float32)


def _support(pairs: pl.DataFrame, anchors: pl.DataFrame) -> Floats:
    """The weight of other anchors that differ in the same way: 账户/帐户 speaks for 记账/记帐."""
    own = pairs.select(SIDES).join(anchors, on=SIDES, how="left", maintain_order="left")
    weights, family = (
        own["weight"].fill_null(0).to_numpy(),
        pairs["change"].rank("dense").to_numpy(),
    )
    return (np.bincount(family, weights)[family] - weights).clip(min=0).astype(np.float32)
