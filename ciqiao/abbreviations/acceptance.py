"""Whether a word does stand for its likeliest full form: a judge, and a bar to clear.

`python -m benchmarks.fit_abbreviations` fits the judge to model-labelled pairs.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
from scipy.special import expit

from ciqiao.abbreviations.clues import ALONE, AMONG, COMMONNESS, IS_ATOMIC, IS_GATHERED, marks
from ciqiao.learning.classifier import Classifier, Matrix
from ciqiao.words.spans import Floats

WEIGHTS_FILE = Path(__file__).with_name("weights.json")

# The chance at which a pair scores 0.5. Users look for the common short forms that the dictionary
# lists, above all for the nouns and verbs that are gathered from a longer term (高铁), and for
# places'. The others are thousands of passing contractions (可为, 仍/仍然), of which only the sure
# ones are worth a wrong row.
TERM_BAR, LISTED_BAR, PLACE_BAR, OTHER_BAR = 0.28, 0.7, 0.45, 0.85
# `expand` would repeat a wrong reading of a frequent term all over a text.
FREQUENT_BAR = 0.45
TERM_TAGS = "^[jnv]"
# Uses in a million words.
COMMON, FREQUENT = 2, 50


@dataclass(frozen=True)
class Judge:
    """Two small networks, and the log odds that a pair's `marks` add to the second's."""

    alone: Classifier  # by a pair's own clues
    among: Classifier  # knowing also what `alone` made of the other pairs
    marks: Mapping[str, float]

    def first_chances(self, pairs: pl.DataFrame) -> Floats:
        return expit(self.alone.log_odds(clue_rows(pairs, ALONE))).astype(float)

    def chances(self, pairs: pl.DataFrame) -> Floats:
        marked = [sum(self.marks.get(mark, 0) for mark in each) for each in marks(pairs)]
        return expit(self.among.log_odds(clue_rows(pairs, AMONG)) + np.array(marked, float))

    def save(self, file: Path) -> None:
        rounded = {mark: round(odds, 2) for mark, odds in self.marks.items()}
        fields = {"clues": [*AMONG], "alone": self.alone.to_lists(), "among": self.among.to_lists()}
        lines = (
            f'"{name}": {json.dumps(value, ensure_ascii=False, separators=(",", ":"))}'
            for name, value in (fields | {"marks": rounded}).items()
        )
        file.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

    @classmethod
    def load(cls, file: Path) -> "Judge":
        fields = json.loads(file.read_text("utf-8"))
        alone, among = (Classifier.from_lists(fields[name]) for name in ("alone", "among"))
        return cls(alone, among, fields["marks"])


@cache
def shipped_judge() -> Judge:
    return Judge.load(WEIGHTS_FILE)


def clue_rows(pairs: pl.DataFrame, clues: Mapping[str, pl.Expr]) -> Matrix:
    return pairs.select(**clues).cast(pl.Float32).fill_null(0).to_numpy(order="c")


def score() -> pl.Expr:
    """The odds of a pair's `chance` divided by those of its bar, as a share."""
    tag = pl.col("abbr_tag")
    is_term = tag.str.contains(TERM_TAGS) & IS_GATHERED
    of_term = pl.when(COMMONNESS >= FREQUENT).then(FREQUENT_BAR).otherwise(TERM_BAR)
    bar = (
        pl.when(IS_ATOMIC)
        .then(pl.when("is_place").then(PLACE_BAR).otherwise(OTHER_BAR))
        .when((tag != "") & (COMMONNESS >= COMMON))
        .then(pl.when(is_term).then(of_term).otherwise(LISTED_BAR))
        .otherwise(OTHER_BAR)
    )
    chance = pl.col("chance")
    return chance * (1 - bar) / (chance * (1 - bar) + (1 - chance) * bar)
