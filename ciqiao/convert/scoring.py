"""The fitted scorer, which makes a confidence of a candidate's features.

A change is right if its writer used the source's wording, and if a translator would then make it.
The scorer has a logistic regression for each of the two, and the confidence is their product.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.keys import Floats

# From the lowest up. Each outranks those before it, as far as its evidence goes.
TIERS = ("built-in mined", "built-in translations", "reviewed", "mined", "translations")
CHANGE_FEATURES = (
    "bias",
    "log chosen",
    "log kept",
    "log others",
    "log doubt",
    "part of a word",
    "shorter partner",
    "frequency ratio in this sense",
    "translations alone",
    "uses in translations",
    "phrase in translations",
    *(f"{what} in {tier}" for tier in TIERS for what in ("chosen", "kept")),
)
WORDING_FEATURES = (
    "bias",
    "frequency ratio",
    "frequency ratio in any field",
    "line",
    "document",
    "native line",
    "foreign line",
    "document of a native line",
    "foreign line of a short document",
)
# Added to a share before its log is taken.
SMALL = np.float32(0.02)


@dataclass(frozen=True)
class Scorer:
    """Model files hold one. The first three parts are by tier, and the last two by feature."""

    # A tier's evidence counts against this much for the tiers beneath it.
    inertia: Mapping[str, float]
    # What a layer counts for in a field that is not its own.
    elsewhere: Mapping[str, float]
    # What its context weights count for.
    context: Mapping[str, float]
    change: Mapping[str, float]
    wording: Mapping[str, float]

    @classmethod
    def checked(cls, stored: Mapping[str, Mapping[str, float]]) -> "Scorer":
        parts = {part: {k: float(v) for k, v in own.items()} for part, own in stored.items()}
        least = min(parts[part][tier] for part in ("inertia", "elsewhere") for tier in TIERS)
        numbers = [parts["context"][tier] for tier in TIERS]
        numbers += [number for own in parts.values() for number in own.values()]
        if not (least > 0 and np.isfinite(numbers).all()):
            raise ValueError("scorer")
        return cls(**parts)

    @property
    def is_current(self) -> bool:
        """A model file's scorer serves only while the features are those that it was fitted to."""
        return (tuple(self.change), tuple(self.wording)) == (CHANGE_FEATURES, WORDING_FEATURES)

    def odds(self, change: Floats, wording: Floats) -> tuple[Floats, Floats]:
        """The log odds of each of the two regressions."""
        first, second = self._weights
        # The weights are fitted on software. Whatever the text, a change is no surer than its pair.
        chosen, _, others = np.exp(change[1:4]) - SMALL
        most = np.sqrt((chosen + others * (chosen >= others) / 2).clip(1e-4, 1 - 1e-4))
        return np.minimum(product(first, change), np.log(most / (1 - most))), product(
            second, wording
        )

    @cached_property
    def _weights(self) -> list[Floats]:
        heads = (self.change, CHANGE_FEATURES), (self.wording, WORDING_FEATURES)
        return [np.array([own.get(name, 0) for name in names], np.float32) for own, names in heads]


def product(few: Floats, many: Floats) -> Floats:
    """`@`, without the threads of BLAS, which cost more than they save on so few rows."""
    return np.einsum("k,kn->n" if few.ndim == 1 else "rk,...kn->...rn", few, many)


def sigmoid(odds: NDArray) -> NDArray:
    return (1 + np.tanh(odds / 2)) / 2
