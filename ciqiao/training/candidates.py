"""The pairs that a mined layer weighs: those that were found, and those that a list proposes."""

import math
from collections.abc import Sequence
from typing import Any

import polars as pl

from ciqiao.convert.layer import Pair
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import Regions

LEAST_VALIDITY = 0.3
# The chance that a pair holds in some sense, if a list has it or its model gave no confidence.
LISTED_VALIDITY, UNSCORED_VALIDITY = 0.9, 0.5
_COLUMNS = {
    **dict.fromkeys(("term_0", "term_1"), pl.String),
    **dict.fromkeys(("validity", "regional"), pl.Float64),
    "listed": pl.Boolean,
}


def candidate_pairs(
    found: Sequence[dict[str, Any]], regions: Regions, listed: Sequence[Pair]
) -> pl.DataFrame:
    """Pairs as written (`term_0`, `term_1`) and folded (`key_0`, `key_1`).

    `validity` is the chance that the two terms mean the same, and `regional` the chance that they
    then differ by region, and are not plain synonyms.
    """
    rows = [(*(pair[each.name] for each in regions), *_chances(pair), False) for pair in found]
    rows += [(*pair, LISTED_VALIDITY, 1.0, True) for pair in listed]
    pairs = pl.DataFrame(rows, _COLUMNS, orient="row")
    pairs = pairs.with_columns(
        key_0=fold_column(pairs["term_0"]), key_1=fold_column(pairs["term_1"])
    )
    return (
        pairs.group_by("key_0", "key_1", maintain_order=True)
        .agg(
            pl.first("term_0", "term_1"),
            pl.max("listed", "regional"),
            validity=1 - (1 - pl.col("validity")).product(),
        )
        .filter(pl.col("key_0") != pl.col("key_1"), pl.col("validity") >= LEAST_VALIDITY)
    )


def _chances(pair: dict[str, Any]) -> tuple[float, float]:
    """A pair's score is the log odds that it is both right and regional."""
    if pair["confidence"] is None:
        return UNSCORED_VALIDITY, 1.0
    both = (1 + math.tanh(pair["score"] / 2)) / 2
    return pair["confidence"], min(both / max(pair["confidence"], 1e-6), 1.0)
