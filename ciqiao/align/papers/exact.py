"""The 2007 model: two terms are alike as often as their windows have a neighbour in common.

Its steps from counts to probabilities, and from those to pairs, serve the 2009 model too.
"""

import polars as pl

from ciqiao.align.assignment import FIRST_GIVEN_SECOND, SECOND_GIVEN_FIRST, assign
from ciqiao.align.papers.windows import query_counts
from ciqiao.regions import SIDES
from ciqiao.settings.align import Assignment
from ciqiao.settings.papers import PapersSettings
from ciqiao.text.tokens import CLASSES
from ciqiao.workspace.store import Store

# Unlike the joint probability, this does not grow with the frequency of the two words.
GEOMETRIC_MEAN = SECOND_GIVEN_FIRST.sqrt() * FIRST_GIVEN_SECOND.sqrt()


def exact_counts(store: Store, settings: PapersSettings) -> pl.DataFrame:
    """Eq. 5: the `count` of matching neighbours, over all window pairs, for each pair of terms."""
    return query_counts(
        store,
        "papers/exact_counts",
        left_characters=settings.left_match == "characters",
        right_characters=settings.right_match == "characters",
        first_word=len(CLASSES),
        max_matches=settings.max_matches,
    )


def joint(counts: pl.DataFrame) -> pl.DataFrame:
    """2009, Eq. 6, and step 4 of 2007: add `score`, each pair's share of all the counts."""
    shares = counts.with_columns(score=pl.col("count") / pl.col("count").sum())
    return shares.filter(pl.col("score") > 0)


def term_scores(pairs: pl.DataFrame, terms: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """The scores of term pairs. A known one that has no count gets the least of any pair."""
    least = pairs["score"].min() or 1.0
    uncounted = known.join(pairs, on=SIDES, how="anti", maintain_order="left")
    scores = pl.concat([pairs.select(*SIDES, "score"), uncounted.with_columns(score=least)])
    return between_terms(scores, terms)


def between_terms(pairs: pl.DataFrame, terms: pl.DataFrame) -> pl.DataFrame:
    """Leave out the pairs that were learned only as contexts."""
    return pairs.filter(
        pl.col(side).is_in(terms.filter(side=side)["id"].implode()) for side in SIDES
    )


def pair_terms(scores: pl.DataFrame, method: Assignment) -> pl.DataFrame:
    """Step 5, from joint scores. A pair's `score` becomes the geometric mean; best first."""
    scores = scores.select("first", "second", "score", mean=GEOMETRIC_MEAN)
    if method == "optimal":
        scores = scores.with_columns(score="mean")
    pairs = assign(scores, method).select("first", "second", score="mean")
    return pairs.sort("score", "first", descending=[True, False])


def paper_pairs(
    scores: pl.DataFrame, known: pl.DataFrame, has_lists: bool, method: Assignment
) -> pl.DataFrame:
    """The known pairs, then the other terms one to one. No word is paired with itself."""
    scores = scores.filter(pl.col("first") != pl.col("second"))
    given = scores.with_columns(score=GEOMETRIC_MEAN).join(known, on=SIDES, how="semi")
    given = assign(given, method) if has_lists else given.sort("score", *SIDES, descending=True)
    free = scores.filter(~pl.col(side).is_in(given[side].implode()) for side in SIDES)
    pairs = [given.with_columns(known=True), pair_terms(free, method).with_columns(known=False)]
    return pl.concat(pairs).with_columns(confidence=pl.lit(None, pl.Float64))
