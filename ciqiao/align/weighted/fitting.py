"""Fitting the scorer to labelled pairs."""

import numpy as np
import polars as pl

from ciqiao.align.weighted.clues import OWN_CLUES, sided
from ciqiao.align.weighted.scorer import Network, Scorer, both_ways
from ciqiao.align.weighted.standing import STANDING_CLUES, with_own_odds
from ciqiao.learning.classifier import Classifier, train_classifier

# The other labels are `phrase` (the same meaning, but no term) and `wrong`.
RIGHT_LABELS = ["regional", "synonym"]
MEMBERS, HIDDEN, DECAY, EPOCHS = 3, 24, 1.0, 50
FOLDS = 4


def fit_scorer(labelled: pl.DataFrame, without: str | None = None) -> Scorer:
    """Fit to rows of clues with a `label`, if asked `without` one group of OWN_CLUES."""
    own = [name for group, names in OWN_CLUES.items() if group != without for name in names]
    everything = [*own, *STANDING_CLUES, "alone", *sided("ahead")]
    is_right = labelled["label"].is_in(RIGHT_LABELS)
    # The later networks must meet the first one's odds as they are on pairs that it has not seen.
    unseen, folds = np.empty(len(labelled), np.float32), np.arange(len(labelled)) % FOLDS
    for held in (folds == fold for fold in range(FOLDS)):
        network = fit_network(labelled.filter(~held), own, is_right.filter(~held), members=1)
        unseen[held] = network.log_odds(labelled.filter(held))
    labelled = with_own_odds(labelled, unseen)
    right = labelled.filter(is_right)
    return Scorer(
        alone=fit_network(labelled, own, is_right),
        among=fit_network(labelled, everything, is_right),
        regional=fit_network(right, everything, right["label"] == "regional"),
    )


def fit_network(
    clues: pl.DataFrame, names: list[str], answers: pl.Series, members: int = MEMBERS
) -> Network:
    """The mean of several small networks, which is one wider network."""
    features, labels = np.vstack(both_ways(clues, names)), np.tile(answers.to_numpy(), 2)
    fitted = [
        train_classifier(
            features, labels, hidden=(HIDDEN,), decay=DECAY, epochs=EPOCHS, most_steps=4000, seed=n
        )
        for n in range(members)
    ]
    weights, biases, outputs, offsets = zip(*(each.layers for each in fitted), strict=True)
    hidden = np.hstack(weights), np.hstack(biases)
    output = np.vstack(outputs) / members, np.mean(offsets, axis=0)
    return Network(names, Classifier(fitted[0].mean, fitted[0].scale, [*hidden, *output]))
