"""From counts to probabilities, and from probabilities to pairs."""

import polars as pl

from ciqiao.align.assignment import FIRST_GIVEN_SECOND, SECOND_GIVEN_FIRST, assign
from ciqiao.settings.align import Assignment

# Unlike the joint probability, this does not grow with the frequency of the two words.
GEOMETRIC_MEAN = SECOND_GIVEN_FIRST.sqrt() * FIRST_GIVEN_SECOND.sqrt()


def joint(counts: pl.DataFrame) -> pl.DataFrame:
    """2009, Eq. 6, and step 4 of 2007: add `score`, each pair's share of all the counts."""
    shares = counts.with_columns(score=pl.col("count") / pl.col("count").sum())
    return shares.filter(pl.col("score") > 0)


def between_terms(pairs: pl.DataFrame, terms: pl.DataFrame) -> pl.DataFrame:
    """Leave out the pairs that were learned only as contexts."""
    return pairs.filter(
        pl.col(side).is_in(terms.filter(side=side)["id"].implode()) for side in ("first", "second")
    )


def pair_terms(scores: pl.DataFrame, method: Assignment) -> pl.DataFrame:
    """Step 5, from joint scores. A pair's `score` becomes the geometric mean; best first."""
    scores = scores.select("first", "second", "score", mean=GEOMETRIC_MEAN)
    if method == "optimal":
        scores = scores.with_columns(score="mean")
    pairs = assign(scores, method).select("first", "second", score="mean")
    return pairs.sort("score", "first", descending=[True, False])
