"""Whether a word does stand for its likeliest full form: a classifier, and its thresholds.

`python -m benchmarks.fit_abbreviations` fits the classifier to model-labelled pairs.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
from scipy.special import expit

from ciqiao.abbreviations.mining.features import (
    ALONE,
    AMONG,
    COMMONNESS,
    IS_ATOMIC,
    IS_GATHERED,
    lexical_features,
)
from ciqiao.learning.classifier import Classifier, Matrix
from ciqiao.words.spans import Floats

WEIGHTS_FILE = Path(__file__).with_name("weights.json")

# The chance at which a pair scores 0.5. Users look for the common short forms that the dictionary
# lists, above all for the nouns and verbs that are gathered from a longer term (高铁), and for
# places'. The others are thousands of passing contractions (可为, 仍/仍然), of which only the sure
# ones are worth a wrong row.
TERM_THRESHOLD, LISTED_THRESHOLD, PLACE_THRESHOLD, OTHER_THRESHOLD = 0.28, 0.7, 0.45, 0.85
# `expand` would repeat a wrong full form of a frequent term all over a text.
FREQUENT_THRESHOLD = 0.45
TERM_TAGS = "^[jnv]"
# Uses in a million words.
COMMON, FREQUENT = 2, 50


@dataclass(frozen=True)
class PairClassifier:
    """Two small networks, and the log odds that a pair's lexical features add to the second's."""

    alone: Classifier  # by a pair's own features
    among: Classifier  # knowing also what `alone` made of the other pairs
    lexical: Mapping[str, float]

    def first_chances(self, pairs: pl.DataFrame) -> Floats:
        return expit(self.alone.log_odds(feature_rows(pairs, ALONE))).astype(float)

    def chances(self, pairs: pl.DataFrame) -> Floats:
        added = [sum(self.lexical.get(n, 0) for n in names) for names in lexical_features(pairs)]
        return expit(self.among.log_odds(feature_rows(pairs, AMONG)) + np.array(added, float))

    def save(self, file: Path) -> None:
        rounded = {name: round(odds, 2) for name, odds in self.lexical.items()}
        networks = {"alone": self.alone.to_lists(), "among": self.among.to_lists()}
        fields = {"features": [*AMONG], **networks, "lexical": rounded}
        lines = (
            f'"{name}": {json.dumps(value, ensure_ascii=False, separators=(",", ":"))}'
            for name, value in fields.items()
        )
        file.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

    @classmethod
    def load(cls, file: Path) -> "PairClassifier":
        fields = json.loads(file.read_text("utf-8"))
        alone, among = (Classifier.from_lists(fields[name]) for name in ("alone", "among"))
        return cls(alone, among, fields["lexical"])


@cache
def shipped_classifier() -> PairClassifier:
    return PairClassifier.load(WEIGHTS_FILE)


def feature_rows(pairs: pl.DataFrame, features: Mapping[str, pl.Expr]) -> Matrix:
    return pairs.select(**features).cast(pl.Float32).fill_null(0).to_numpy(order="c")


def score() -> pl.Expr:
    """The odds of a pair's `chance` divided by those of its threshold, as a share."""
    tag = pl.col("abbr_tag")
    is_term = tag.str.contains(TERM_TAGS) & IS_GATHERED
    of_term = pl.when(COMMONNESS >= FREQUENT).then(FREQUENT_THRESHOLD).otherwise(TERM_THRESHOLD)
    threshold = (
        pl.when(IS_ATOMIC)
        .then(pl.when("is_place").then(PLACE_THRESHOLD).otherwise(OTHER_THRESHOLD))
        .when((tag != "") & (COMMONNESS >= COMMON))
        .then(pl.when(is_term).then(of_term).otherwise(LISTED_THRESHOLD))
        .otherwise(OTHER_THRESHOLD)
    )
    right, wrong = pl.col("chance") * (1 - threshold), (1 - pl.col("chance")) * threshold
    return right / (right + wrong)
