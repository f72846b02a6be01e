"""The default model's EM. Pairs found in one iteration anchor the contexts of the next."""

import numpy as np
import polars as pl
from scipy.special import expit

from ciqiao.align.weighted.confidence import log_odds
from ciqiao.align.weighted.context_odds import context_clues
from ciqiao.align.weighted.cosines import Moments, cosines
from ciqiao.align.weighted.describe import support
from ciqiao.align.weighted.matching import matched_log_odds
from ciqiao.contexts.fragments import recut_terms
from ciqiao.contexts.side_profiles import Both
from ciqiao.learning.iterations import Iteration
from ciqiao.regions import SIDES

# A listed term probably has a partner, as most words do not. Each list adds this to the log odds.
LISTED_LOG_ODDS = 3.0
KNOWN_LOG_ODDS, HOPELESS_LOG_ODDS = 20.0, -5.0
RECUT_LOG_ODDS = -1.0
LEAST_ANCHOR_WEIGHT = 0.15
# The loop has converged when this share of the anchors' weight, or less, has moved.
TOLERANCE = 0.08
SCORES = pl.Schema(
    dict(
        first=pl.Int32,
        second=pl.Int32,
        score=pl.Float32,
        asked=pl.Boolean,
        known=pl.Boolean,
        confidence=pl.Float32,
    )
)


def iterate(
    profiles: Both, pairs: pl.DataFrame, shared: Moments, anchors: pl.DataFrame | None, lists: int
) -> tuple[pl.DataFrame, pl.DataFrame, Iteration]:
    """One iteration's scores, anchors and progress. The first starts from the known pairs."""
    if anchors is None:
        anchors = pairs.filter("known").select(*SIDES, weight=pl.lit(1, pl.Float32))
    scores = expectation(profiles, pairs, shared, anchors, lists)
    new_anchors = maximisation(scores)
    change = moved_share(anchors, new_anchors)
    expected_pairs = float(new_anchors["weight"].to_numpy().sum())
    return scores, new_anchors, Iteration(expected_pairs, change, change <= TOLERANCE)


def expectation(
    profiles: Both,
    pairs: pl.DataFrame,
    shared: Moments,
    anchors: pl.DataFrame,
    lists: int,
) -> pl.DataFrame:
    """E step: each possible pair's `score` (log odds) and `confidence`, given the anchors."""
    if pairs.is_empty():
        return pl.DataFrame(schema=SCORES)
    clues = pairs.hstack(context_clues(pairs, cosines(profiles, pairs, shared, anchors)))
    has_evidence = (pl.col("likeness") > 0) & (pl.col("first") != pl.col("second"))
    clues = clues.with_columns(support=support(pairs, anchors))
    clues = clues.filter(pl.col("known") | has_evidence, ~pl.col("rejected"))
    if clues.is_empty():
        return pl.DataFrame(schema=SCORES)
    scores = clues.with_columns(
        score=pl.when("known").then(KNOWN_LOG_ODDS).otherwise(log_odds(clues))
    )
    if not lists:
        scores = _doubting_recut_terms(scores, profiles)

    posterior = scores["score"].to_numpy().copy()
    if lists:
        asked = scores["asked"].to_numpy()
        rows, columns = (scores[f"{side}_row"].to_numpy()[asked] for side in SIDES)
        posterior[asked] = matched_log_odds(
            rows, columns, posterior[asked] + lists * LISTED_LOG_ODDS
        )
    confidence = pl.when("known").then(1.0).otherwise(expit(posterior))
    return scores.with_columns(confidence=confidence).select(SCORES.names()).cast(SCORES)


def _doubting_recut_terms(scores: pl.DataFrame, profiles: Both) -> pl.DataFrame:
    rows = np.flatnonzero((scores["score"] > HOPELESS_LOG_ODDS).to_numpy())
    likely = scores[rows].select("first_row", "second_row", "score", "known")
    words = {side: profiles[side].terms["word"][likely[f"{side}_row"]] for side in SIDES}
    recut = np.zeros(len(scores), np.float32)
    recut[rows] = (recut_terms(likely.hstack(pl.DataFrame(words))) * ~likely["known"]).to_numpy()
    return scores.with_columns(score=scores["score"] + RECUT_LOG_ODDS * recut)


def maximisation(scores: pl.DataFrame) -> pl.DataFrame:
    """M step: the likely pairs become anchors, each as heavy as it is likely."""
    return scores.filter(pl.col("confidence") >= LEAST_ANCHOR_WEIGHT).select(
        *SIDES, weight=pl.col("confidence").cast(pl.Float32)
    )


def moved_share(before: pl.DataFrame, after: pl.DataFrame) -> float:
    """How much of the anchors' weight differs between two iterations, from 0 to 1."""
    both = before.join(after, on=SIDES, how="full", coalesce=True).fill_null(0).sort(SIDES)
    old, new = both["weight"].to_numpy(), both["weight_right"].to_numpy()
    return float(np.abs(new - old).sum() / max((old + new).sum(), 1e-9))
