"""Choosing by context: a softmax regression for each set of alternatives.

The target region's own text gives the labels for free. Wherever it has one of the alternatives,
the writer chose that one in that context.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.contexts import FEATURE_BITS, NO_FEATURE
from ciqiao.convert.keys import Floats
from ciqiao.convert.reading import VALUE_BITS
from ciqiao.runtime.kernels import kernel

Ints = NDArray[np.integer]

# The most alternatives in a set.
WIDTH = 4
EPOCHS = 5


class Examples(NamedTuple):
    """For each example: its set, its row of features, and the alternative that was written."""

    sets: Ints
    rows: Ints
    answers: Ints


def examples_of(alternatives: Ints, items: Ints) -> Examples:
    """Every use teaches each set that has its item. `alternatives` is padded with -1."""
    order = np.argsort(items, kind="stable")
    wanted = alternatives.ravel()
    first, last = (np.searchsorted(items[order], wanted, side) for side in ("left", "right"))
    cells = np.repeat(np.arange(len(wanted)), last - first)
    rows = order[np.arange(len(cells)) + (last - np.cumsum(last - first))[cells]]
    mixed = np.argsort(cells // WIDTH + np.random.default_rng(0).random(len(cells)) / 2)
    return Examples(*(x[mixed].astype(np.int32) for x in (cells // WIDTH, rows, cells % WIDTH)))


def learn(
    examples: Examples,
    features: Ints,
    odds: Floats,
    penalties: Floats,
    pace: float = 0.4,
    least: float = -1,
) -> tuple[Ints, Ints, Floats]:
    """The sets, features and weights that best explain the examples, beyond their log `odds`.

    They minimise the log loss plus half of each squared weight times its slot's penalty.
    Examples come set by set. Keys that move no odds by `least` are dropped at once, being most.
    """
    bounds = np.flatnonzero(np.diff(examples.sets, prepend=-1, append=-1))
    numbers = np.full(1 << FEATURE_BITS, -1, np.int32)
    found = [(np.empty(0, np.int32), np.empty(0, np.int32), np.empty((0, WIDTH), np.float32))]
    for first, last in zip(bounds[:-1], bounds[1:], strict=True):  # noqa: RUF007
        own = slice(first, last)
        met, learned = _descend(
            features[examples.rows[own]], examples.answers[own], odds[own], penalties, pace, numbers
        )
        kept = np.ptp(learned, axis=1) > least
        found.append((np.full(kept.sum(), examples.sets[first]), met[kept], learned[kept]))
    sets, met, learned = map(np.concatenate, zip(*found, strict=True))
    return sets, met, learned


@kernel(fastmath={"contract", "arcp"})
def _descend(
    features: Ints, answers: Ints, odds: Floats, penalties: Floats, pace: float, numbers: Ints
) -> tuple[Ints, Floats]:
    """AdaGrad on one set. `numbers` is scratch space, all -1 before and after."""
    met, shares, size = np.empty(features.size, np.int32), np.zeros(features.size, np.float32), 0
    columns = np.full(features.shape, -1, np.int32)
    for place, feature in np.ndenumerate(features):
        if feature != NO_FEATURE:
            if numbers[feature] < 0:
                numbers[feature], met[size], size = size, feature, size + 1
            columns[place] = numbers[feature]
            shares[numbers[feature]] += 1
    for column in range(size):
        numbers[met[column]] = -1
        # A weight's penalty is spread over the examples that it takes part in.
        shares[column] = penalties[met[column] >> VALUE_BITS] / shares[column]

    weights, squares = np.zeros((size, WIDTH), np.float32), np.full(size, 0.1, np.float32)
    errors = np.empty(WIDTH, np.float32)
    for _ in range(EPOCHS):
        for row, answer in enumerate(answers):
            errors[:] = odds[row]
            for column in columns[row]:
                for option in range(WIDTH if column >= 0 else 0):
                    errors[option] += weights[column, option]
            top, total = errors.max(), np.float32(0)
            for option in range(WIDTH):
                errors[option] = np.exp(errors[option] - top)
                total += errors[option]
            errors /= total
            errors[answer] -= 1
            for column in columns[row]:
                if column >= 0:
                    squares[column] += errors[answer] ** 2
                    rate = np.float32(pace) / np.sqrt(squares[column])
                    kept = 1 / (1 + rate * shares[column])
                    for option in range(WIDTH):
                        moved = weights[column, option] - rate * errors[option]
                        weights[column, option] = moved * kept
    return met[:size], weights
