"""The default model's loop: the pairs found in one iteration anchor the contexts of the next.

It is self-training and no EM, since there is no likelihood that it raises.
"""

from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.special import expit

from ciqiao.align.assignment import matched_log_odds
from ciqiao.align.weighted.competition import (
    UNLIKELY,
    competition_features,
    nested_pairs,
    with_own_odds,
)
from ciqiao.align.weighted.cosines import cosines, moments
from ciqiao.align.weighted.features import own_features, sided
from ciqiao.align.weighted.pruning import PrunedCandidates, is_among
from ciqiao.align.weighted.scorer import Scorer, shipped_scorer
from ciqiao.align.weighted.term_features import of_pairs
from ciqiao.contexts.side_profiles import Both
from ciqiao.learning.iterations import Iteration
from ciqiao.regions import SIDES
from ciqiao.runtime.threads import at_once

# A listed term probably has a partner, as most words do not. Each list adds this to the log odds.
LISTED_LOG_ODDS = 3.0
KNOWN_LOG_ODDS = 20.0
# A string that nearly always has one character beside it is a piece, however well it pairs.
ALWAYS_BOUND, PIECE_LOG_ODDS = 0.85, -1.5
LIKE_STRENGTH, UNLIKE_COST = -2.5, 1.0
# A pair that is less likely than this to be regional is marked as plain synonyms.
PLAIN_BELOW = 0.35
# 奥巴马/欧巴马政府 is left out if the log odds of 奥巴马/欧巴马 are this much higher.
RECUT_LEAD = 1.0
LEAST_ANCHOR_WEIGHT = 0.2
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
        regional=pl.Float32,
        repeats=pl.Boolean,
    )
)


class Given(NamedTuple):
    """What every iteration starts from."""

    profiles: Both
    pruned: PrunedCandidates
    known: pl.DataFrame
    rejected: pl.DataFrame
    lists: int  # how many sides have a term list


def iterate(
    given: Given, anchors: pl.DataFrame | None, scorer: Scorer | None = None
) -> tuple[pl.DataFrame, pl.DataFrame, Iteration]:
    """One iteration's scores, anchors and progress. The first starts from the known pairs."""
    if anchors is None:
        known = given.known.join(given.rejected, on=SIDES, how="anti", maintain_order="left")
        anchors = known.with_columns(weight=pl.lit(1, pl.Float32))
    scores = score_pairs(given, anchors, scorer or shipped_scorer())
    new_anchors = choose_anchors(scores)
    change = moved_share(anchors, new_anchors)
    expected_pairs = float(new_anchors["weight"].to_numpy().sum())
    return scores, new_anchors, Iteration(expected_pairs, change, change <= TOLERANCE)


def gather_features(given: Given, anchors: pl.DataFrame, scorer: Scorer) -> pl.DataFrame:
    """Each pair that the user has not refused, with its terms and all that the scorer reads."""
    pairs, term_features, shared = given.pruned
    kept = pairs.select(~is_among(given.rejected)).to_series().to_numpy()
    pairs = pairs.filter(kept)
    sums = shared[:, :, kept] + moments(given.profiles, pairs, anchors)
    features = own_features(pairs, term_features, cosines(sums), anchors)
    pairs = pairs.select(*SIDES, *sided("row"), "asked", known=is_among(given.known))
    alone = np.where(pairs["known"], KNOWN_LOG_ODDS / 4, scorer.alone.log_odds(features))
    parts = [
        pairs,
        of_pairs(pairs, term_features, "word"),
        features,
        competition_features(pairs, term_features, alone),
    ]
    return with_own_odds(pl.concat(parts, how="horizontal"), alone)


def score_pairs(given: Given, anchors: pl.DataFrame, scorer: Scorer) -> pl.DataFrame:
    """Each pair's log odds (`score`) and `confidence`, and its chance of being `regional`."""
    pairs = given.pruned.pairs
    if pairs.is_empty() or pairs.select(is_among(given.rejected).all()).item():
        return pl.DataFrame(schema=SCORES)
    features = gather_features(given, anchors, scorer)
    log_odds, regional = at_once(
        lambda: scorer.among.log_odds(features), lambda: scorer.regional.log_odds(features)
    )
    is_piece = pl.max_horizontal(sided("bound_character")) > ALWAYS_BOUND
    log_odds = np.where(
        features.select(is_piece).to_series(), log_odds.clip(max=PIECE_LOG_ODDS), log_odds
    )
    if given.lists == len(SIDES):
        # The scorer has only met pairs with like contexts. Two lists pair each term with all.
        log_odds += UNLIKE_COST * (features["strength"].to_numpy() - LIKE_STRENGTH).clip(max=0)
    scores = features.with_columns(
        score=pl.when("known").then(KNOWN_LOG_ODDS).otherwise(log_odds),
        regional=pl.when("known").then(1.0).otherwise(expit(regional)),
    )
    scores = scores.with_columns(confidence=confidences(scores, given.lists))
    return scores.with_columns(repeats=repeats(scores)).select(SCORES.names()).cast(SCORES)


def confidences(scores: pl.DataFrame, lists: int) -> pl.Expr:
    """Each `score` as a probability. With term lists, the pairs compete for their terms."""
    posterior = scores["score"].to_numpy().copy()
    if lists and (asked := scores["asked"].to_numpy()).any():
        rows, columns = (scores[side].rank("dense").to_numpy()[asked] for side in SIDES)
        prior = posterior + np.log(scores["regional"].to_numpy()) + lists * LISTED_LOG_ODDS
        posterior[asked] = matched_log_odds(rows, columns, prior[asked])
    return pl.when("known").then(1.0).otherwise(expit(posterior))


def repeats(scores: pl.DataFrame) -> np.ndarray:
    """Which pairs say nothing new: they add to a sure regional pair, or recut a far better one."""
    lead = pl.max_horizontal(sided("longer", "shorter")) - pl.col("alone").clip(UNLIKELY)
    recuts = scores.select((lead > RECUT_LEAD) & ~pl.col("known")).to_series().to_numpy()
    return adds_to_sure_pair(scores) | recuts


def adds_to_sure_pair(scores: pl.DataFrame) -> np.ndarray:
    """Which pairs are a sure regional one with the same words added on both sides.

    A dictionary word is a term in its own right (信息安全). So is a phrase around a pair that both
    sides use, since it shows where that pair holds.
    """
    is_sure = (pl.col("confidence") >= 0.5) & (pl.col("regional") >= 0.5) & pl.col("asked")
    # No dictionary has 3D打印, but it is written as one word, unlike SSL 证书.
    words = pl.col(sided("word")).str
    is_mixed = pl.all_horizontal(words.contains("[a-z]")) & ~pl.all_horizontal(words.contains(" "))
    is_word = pl.any_horizontal(pl.col(sided("in_dictionary")) > 0) | is_mixed | pl.col("known")
    table = scores.select(*sided("word"), "confidence", is_sure=is_sure, is_word=is_word)
    links = nested_pairs(table.with_row_index().filter(pl.col("confidence") > 0.01))
    outer = links.filter(table["is_sure"][links["inner"]])["outer"]
    return np.isin(np.arange(len(table)), outer) & ~table["is_word"].to_numpy()


def choose_anchors(scores: pl.DataFrame) -> pl.DataFrame:
    """The likely pairs become context words, each as heavy as it is likely.

    Two terms whose partners the user has named are not paired a second way.
    """
    is_settled = pl.all_horizontal(pl.col("known").any().over(side) for side in SIDES)
    is_likely = (pl.col("confidence") >= LEAST_ANCHOR_WEIGHT) & ~is_settled
    return scores.filter(pl.col("known") | is_likely).select(*SIDES, weight="confidence")


def moved_share(before: pl.DataFrame, after: pl.DataFrame) -> float:
    """How much of the anchors' weight differs between two iterations, from 0 to 1."""
    both = before.join(after, on=SIDES, how="full", coalesce=True).fill_null(0).sort(SIDES)
    old, new = both["weight"].to_numpy(), both["weight_right"].to_numpy()
    return float(np.abs(new - old).sum() / max((old + new).sum(), 1e-9))
