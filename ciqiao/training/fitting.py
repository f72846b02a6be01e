"""Fitting the scorer to held-out translations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.scoring import CHANGE_FEATURES, WORDING_FEATURES, Scorer, sigmoid
from ciqiao.runtime.notices import notify
from ciqiao.training.held_out import BUILT_IN, Trial

PENALTY = 1e-4
# A change that brings a string neither nearer nor further is a fault of this weight.
NEUTRAL_WEIGHT = 0.3


def logistic(features: NDArray, labels: NDArray, weights: NDArray) -> tuple[NDArray, float]:
    """Newton's method. A column of `features` is an example. Gives the mean log loss too."""
    features, weights = features.astype(np.float64), weights / weights.sum()
    found, ridge = np.zeros(len(features)), PENALTY * np.eye(len(features))
    for _ in range(12):
        chances = sigmoid(found @ features)
        slope = features @ (weights * (chances - labels)) + ridge @ found
        found -= np.linalg.solve(
            (features * weights * chances * (1 - chances)) @ features.T + ridge, slope
        )
    odds = found @ features
    return found, float(weights @ (np.logaddexp(0, odds) - labels * odds))


def change_examples(trials: Sequence[Trial]) -> tuple[NDArray, NDArray, NDArray]:
    """A project counts by the root of its size, and a term by less than its number of uses."""
    features, weights = [], []
    for trial in trials:
        found = trial.candidates
        own = (
            np.where(trial.gains == 0, NEUTRAL_WEIGHT, 1)
            / np.bincount(found.pairs)[found.pairs] ** 0.25
        )
        features.append(found.change)
        weights.append(own / np.sqrt(len(trial.text.codes)))
    labels = np.concatenate([trial.gains > 0 for trial in trials])
    return np.concatenate(features, axis=1), labels, np.concatenate(weights)


def with_change(trials: Sequence[Trial], scorer: Scorer) -> tuple[Scorer, float]:
    found, loss = logistic(*change_examples(trials))
    return replace(scorer, change=_named(CHANGE_FEATURES, found)), loss


def with_wording(trials: Sequence[Trial], scorer: Scorer) -> Scorer:
    """Only the candidates that would else be changes count."""
    features, labels, weights = [], [], []
    for trial in trials:
        for string, is_source, weight in trial.wordings():
            found = trial.decoder.candidates(trial.decoder.read(string))
            is_likely = scorer.odds(found.change, found.wording)[0] > 0
            features.append(found.wording[:, is_likely])
            labels.append(is_source[found.places.starts[is_likely]])
            weights.append(np.full(is_likely.sum(), weight))
    fit, _ = logistic(np.concatenate(features, axis=1), *map(np.concatenate, (labels, weights)))
    return replace(scorer, wording=_named(WORDING_FEATURES, fit))


def fitted(trials: Sequence[Trial], scorer: Scorer) -> Scorer:
    """Both regressions. The scorer's constants for each tier stay."""
    scorer, loss = with_change(trials, scorer)
    notify(f"The scorer's log loss is {loss:.4f}.")
    return with_wording([trial for trial in trials if trial.setup == BUILT_IN], scorer)


def _named(names: Sequence[str], weights: NDArray) -> dict[str, float]:
    return dict(zip(names, weights.round(3).tolist(), strict=True))
