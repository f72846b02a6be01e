"""The scorer: three small networks that turn a pair's clues into odds. `fitting` makes them."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Self

import polars as pl

from ciqiao.learning.classifier import Classifier, Matrix
from ciqiao.regions import OTHER_SIDE
from ciqiao.runtime.threads import in_threads

WEIGHTS = Path(__file__).with_name("scorer.json")


def swapped(name: str) -> str:
    """A clue's twin on the other side, or the clue itself."""
    side, underscore, rest = name.partition("_")
    return OTHER_SIDE.get(side, side) + underscore + rest  # type: ignore[call-overload]


def both_ways(clues: pl.DataFrame, names: list[str]) -> list[Matrix]:
    """The named clues as they are, and as they would be if the sides changed places."""
    orders = names, [swapped(name) for name in names]
    return [clues.select(order).cast(pl.Float32).to_numpy(order="c") for order in orders]


@dataclass(frozen=True)
class Network:
    """A classifier over named clues, to which it does not matter which side is the first."""

    clues: list[str]
    classifier: Classifier

    def log_odds(self, clues: pl.DataFrame) -> Matrix:
        one, other = in_threads(self.classifier.log_odds, both_ways(clues, self.clues))
        return (one + other) / 2


@dataclass(frozen=True)
class Scorer:
    alone: Network  # that two terms mean the same, by their own clues
    among: Network  # the same, knowing how the other pairs stand
    regional: Network  # that two terms which mean the same are each their own region's

    def save(self, file: Path) -> None:
        lines = []
        for name, network in vars(self).items():
            arrays = network.classifier.to_lists()
            fields = json.dumps({"clues": network.clues, "arrays": arrays}, separators=(",", ":"))
            lines.append(f'"{name}": {fields}')
        file.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

    @classmethod
    def load(cls, file: Path) -> Self:
        networks = {}
        for name, fields in json.loads(file.read_text("utf-8")).items():
            networks[name] = Network(fields["clues"], Classifier.from_lists(fields["arrays"]))
        return cls(**networks)


@cache
def shipped_scorer() -> Scorer:
    return Scorer.load(WEIGHTS)
