"""From a model's scores to the pairs that are reported, and each term's runners-up."""

import polars as pl

from ciqiao.align.assignment import assign
from ciqiao.align.papers.exact import paper_pairs
from ciqiao.align.weighted.loop import PLAIN_BELOW
from ciqiao.regions import OTHER_SIDE, SIDES, Side
from ciqiao.settings.align import Assignment
from ciqiao.workspace.tables import Output, Table

CANDIDATES = 20
# Keeps a hopeless pair's weight positive, so that its terms are paired if nothing else wants them.
LEAST_WEIGHT = 1e-9
REGIONAL_POWER = 2
IS_PLAIN = pl.col("regional") < PLAIN_BELOW


def choose(
    scores: pl.DataFrame,
    known: pl.DataFrame,
    rejected: pl.DataFrame,
    has_lists: bool,
    method: Assignment,
    min_confidence: float,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Any model's pairs and candidates. Only the default model gives a `confidence`."""
    if "confidence" in scores.columns:
        pairs = weighted_pairs(scores, has_lists, method, min_confidence)
        return pairs, weighted_candidates(scores)
    scores = scores.join(rejected, on=SIDES, how="anti", maintain_order="left")
    return paper_pairs(scores, known, has_lists, method), paper_candidates(scores)


def weighted_pairs(
    scores: pl.DataFrame, has_lists: bool, method: Assignment, min_confidence: float
) -> pl.DataFrame:
    """Listed terms are paired one to one. A mined list takes every pair that is likely enough.

    It is ordered by `score`, which here falls with the chance that a pair is not regional.
    """
    asked, confidence = scores.filter("asked"), pl.col("confidence").cast(pl.Float64)
    if has_lists:
        weight = confidence + LEAST_WEIGHT + pl.col("known")
        chosen = assign(asked.with_row_index().with_columns(score=weight), method)
        pairs, order = asked[chosen["index"]], ["confidence", "score"]
    else:
        # Plain synonyms are many and of less use, so they need more confidence.
        least = pl.when(IS_PLAIN).then(min_confidence**0.5).otherwise(min_confidence)
        score = pl.col("score") + REGIONAL_POWER * pl.col("regional").log()
        pairs = asked.filter(confidence >= least, ~pl.col("repeats"))
        pairs, order = pairs.with_columns(score=score), ["score"]
    pairs = pairs.sort(SIDES).sort("known", *order, descending=True, maintain_order=True)
    return pairs.select(*SIDES, "score", "confidence", "known", plain=IS_PLAIN)


def weighted_candidates(scores: pl.DataFrame) -> pl.DataFrame:
    """Partners by their chance of being right and regional.

    A term with pairs that were asked for is ranked among those alone.
    """
    chances = scores.with_columns(
        score=pl.col("regional") / (1 + (-pl.col("score").cast(pl.Float64)).exp())
    )
    return pl.concat(
        _best_partners(chances.filter(pl.col("asked") | ~pl.col("asked").any().over(side)), side)
        for side in SIDES
    )


def paper_candidates(scores: pl.DataFrame) -> pl.DataFrame:
    different = scores.filter(pl.col("first") != pl.col("second"))
    return pl.concat(_best_partners(different, side) for side in SIDES)


def _best_partners(weights: pl.DataFrame, side: Side) -> pl.DataFrame:
    """The `candidates` table for one side. A score is the partner's share of the term's weight."""
    return (
        weights.select("score", term=side, partner=OTHER_SIDE[side])
        .sort("term", "score", "partner", descending=[False, True, False])
        .with_columns(
            side=pl.lit(side),
            rank=pl.int_range(1, pl.len() + 1).over("term"),
            score=pl.col("score") / pl.col("score").sum().over("term"),
        )
        .filter(pl.col("rank") <= CANDIDATES)
    )


class Choice(Output):
    """The pairs to report, best first, and each term's best partners."""

    pairs = Table()
    candidates = Table()
