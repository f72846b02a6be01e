"""From cosines to odds, learned on the corpus itself.

A word that both sides use is a right pair whose answer is free: hide its spelling, and its two
profiles show what "the same meaning" looks like here, and its other neighbours what siblings do.
"""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.align.weighted.cosines import likeness
from ciqiao.align.weighted.term_features import TermFeatures, of_pairs
from ciqiao.contexts.vocabulary import REGIONAL_RATIO
from ciqiao.learning.classifier import train_classifier
from ciqiao.learning.sparse import Floats
from ciqiao.regions import OTHER_SIDE, SIDES
from ciqiao.runtime.kernels import kernel

RIVAL_COUNTS = (1, 3, 10)
# Keeps the logarithms of small cosines finite, and ratios between them modest.
COSINE_FLOOR = 0.01
HIDDEN_LAYERS, EPOCHS = (32, 16), 30
WRONG_PAIR_SHARE = 0.2
# Wrong pairs further behind than this are not shortlisted, so right ones must not be learned from.
LEAST_TRAINING_LEAD = -0.15
# With fewer examples of either kind, the odds are a line in the lead, as large corpora give it.
LEAST_EXAMPLES = 30
FALLBACK_SLOPE, FALLBACK_INTERCEPT = 6.0, -4.0


def strength(cosine: Floats) -> Floats:
    return np.log(cosine + COSINE_FLOOR)


def context_features(
    pairs: pl.DataFrame, term_features: TermFeatures, cosines: Floats
) -> pl.DataFrame:
    """What contexts say of each pair.

    `shared_strength` is ln of its weighted cosine. A side's `margin` and `lead` are how far that
    is ahead of the term's best rival and of its ten best. Its `gain` is how far it is ahead of
    the term's own spelling on the other side: positive if that has another sense.
    """
    pairs = pairs.hstack(
        of_pairs(pairs, term_features, "is_phrase", "regional", "shared", "size", "rate")
    )
    alike = likeness(cosines)
    strong = strength(alike)
    is_shared = (pairs["first"] == pairs["second"]).to_numpy()
    leads, features = [], {"shared_strength": strong}
    for side in SIDES:
        rows = pairs[f"{side}_row"].to_numpy()
        # A term's own spelling is no rival, so a shared word meets the same field as any other.
        is_rival = ~is_shared & ~pairs[f"{OTHER_SIDE[side]}_is_phrase"].to_numpy()
        leads.append(strong - strength(np.array(rival_means(rows, alike, is_rival, RIVAL_COUNTS))))
        own = np.full(rows.max() + 1, np.nan, np.float32)
        own[rows[is_shared]] = strong[is_shared]
        features[f"{side}_gain"] = np.nan_to_num(strong - own[rows])
        features[f"{side}_margin"], features[f"{side}_lead"] = leads[-1][0], leads[-1][-1]

    is_near = np.maximum(leads[0][-1], leads[1][-1]) > LEAST_TRAINING_LEAD
    training = np.where(is_shared, is_near, _wrong_examples(pairs))
    if np.bincount(is_shared[training], minlength=2).min() < LEAST_EXAMPLES:
        odds = FALLBACK_SLOPE * (leads[0][-1] + leads[1][-1]) / 2 + FALLBACK_INTERCEPT
    else:
        gap = pl.col("first_rate") - pl.col("second_rate")
        others = pairs.select("first_size", "second_size", gap, pl.col("window_weight").log1p())
        columns = [strength(cosines), strong, *leads, others.to_numpy().T]
        inputs = np.vstack(columns, dtype=np.float32).T
        model = train_classifier(
            inputs[training], is_shared[training], hidden=HIDDEN_LAYERS, epochs=EPOCHS
        )
        odds = model.log_odds(inputs) + np.float32(np.log(WRONG_PAIR_SHARE))
    return pl.DataFrame(features | {"context_odds": odds.clip(-12, 6)})


def _wrong_examples(pairs: pl.DataFrame) -> NDArray[np.bool_]:
    """A word that both sides use about equally is its own partner, so its other pairs are wrong."""
    is_even = pl.any_horizontal(
        (pl.col(f"{side}_regional").abs() < np.log(REGIONAL_RATIO)) & pl.col(f"{side}_shared")
        for side in SIDES
    )
    drawn = np.random.default_rng(0).random(len(pairs)) < WRONG_PAIR_SHARE
    return pairs.select(is_even).to_series().to_numpy() & drawn


@kernel
def _best_values(terms: NDArray[np.int32], values: Floats, count: int, floor: float) -> Floats:
    best = np.full((terms.max() + 1, count), floor, np.float32)
    for term, value in zip(terms, values):  # noqa: B905
        place = count - 1
        if value > best[term, place]:
            while place and best[term, place - 1] < value:
                best[term, place] = best[term, place - 1]
                place -= 1
            best[term, place] = value
    return best


def rival_means(
    terms: NDArray[np.int32],
    values: Floats,
    is_rival: NDArray[np.bool_],
    counts: tuple[int, ...],
    floor: float = 0.0,
) -> list[Floats]:
    """For each count k, the mean value of the k best rivals: other pairs with the same term.

    A missing rival has the value `floor`.
    """
    values = np.where(is_rival, values, floor).astype(np.float32)
    best = _best_values(terms.astype(np.int32), values, max(counts) + 1, floor)
    sums = best.cumsum(axis=1)
    # Of the k + 1 best, leave out the pair itself, or else the last.
    return [(sums[terms, k] - np.maximum(values, best[terms, k])) / k for k in counts]
