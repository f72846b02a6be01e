"""The scorer: three small networks that turn a pair's features into odds, and their fitting."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.align.weighted.competition import COMPETITION_FEATURES, with_own_odds
from ciqiao.align.weighted.features import OWN_FEATURES, sided
from ciqiao.learning.classifier import Classifier, Matrix, train_classifier
from ciqiao.regions import OTHER_SIDE
from ciqiao.runtime.threads import in_threads

WEIGHTS = Path(__file__).with_name("scorer.json")
# The other labels are `phrase` (the same meaning, but no term) and `wrong`.
RIGHT_LABELS = ["regional", "synonym"]
MEMBERS, HIDDEN, DECAY, EPOCHS = 3, 24, 1.0, 50
FOLDS = 4


def swapped(name: str) -> str:
    """A feature's twin on the other side, or the feature itself."""
    side, underscore, rest = name.partition("_")
    return OTHER_SIDE.get(side, side) + underscore + rest  # type: ignore[call-overload]


def both_ways(features: pl.DataFrame, names: list[str]) -> list[Matrix]:
    """The named features as they are, and as they would be if the sides changed places."""
    orders = names, [swapped(name) for name in names]
    return [features.select(order).cast(pl.Float32).to_numpy(order="c") for order in orders]


@dataclass(frozen=True)
class Network:
    """A classifier over named features, to which it does not matter which side is the first."""

    features: list[str]
    classifier: Classifier

    def log_odds(self, features: pl.DataFrame) -> Matrix:
        one, other = in_threads(self.classifier.log_odds, both_ways(features, self.features))
        return (one + other) / 2


@dataclass(frozen=True)
class Scorer:
    alone: Network  # that two terms mean the same, by their own features
    among: Network  # the same, knowing how the other pairs stand
    regional: Network  # that two terms which mean the same are each their own region's


def save_networks(networks: Mapping[str, Network], file: Path) -> None:
    lines = []
    for name, network in networks.items():
        fields = {"features": network.features, "arrays": network.classifier.to_lists()}
        lines.append(f'"{name}": {json.dumps(fields, separators=(",", ":"))}')
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def load_networks(file: Path) -> dict[str, Network]:
    return {
        name: Network(fields["features"], Classifier.from_lists(fields["arrays"]))
        for name, fields in json.loads(file.read_text("utf-8")).items()
    }


@cache
def shipped_scorer() -> Scorer:
    return Scorer(**load_networks(WEIGHTS))


def fit_scorer(labelled: pl.DataFrame, without: str | None = None) -> Scorer:
    """Fit to rows of features with a `label`, if asked `without` one group of OWN_FEATURES."""
    own = [name for group, names in OWN_FEATURES.items() if group != without for name in names]
    everything = [*own, *COMPETITION_FEATURES, "alone", *sided("ahead")]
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
    features: pl.DataFrame, names: list[str], answers: pl.Series, members: int = MEMBERS
) -> Network:
    """The mean of several small networks, which is one wider network."""
    inputs, labels = np.vstack(both_ways(features, names)), np.tile(answers.to_numpy(), 2)
    fitted = [
        train_classifier(
            inputs, labels, hidden=(HIDDEN,), decay=DECAY, epochs=EPOCHS, most_steps=4000, seed=n
        )
        for n in range(members)
    ]
    weights, biases, outputs, offsets = zip(*(each.layers for each in fitted), strict=True)
    hidden = np.hstack(weights), np.hstack(biases)
    output = np.vstack(outputs) / members, np.mean(offsets, axis=0)
    return Network(names, Classifier(fitted[0].mean, fitted[0].scale, [*hidden, *output]))
