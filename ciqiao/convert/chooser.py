"""Choosing by context: a softmax regression for each set of alternatives.

The target region's own text gives the labels for free. Wherever it has one of the alternatives,
the writer chose that one in that context.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ciqiao.convert.reading import FEATURE_BITS, NO_FEATURE, VALUE_BITS, Ints
from ciqiao.runtime.kernels import kernel

Floats = NDArray[np.float32]
Keys = NDArray[np.int64]

# The most alternatives in a set.
WIDTH = 4
# Weights are kept as bytes, in these steps.
STEP = 0.1
EPOCHS = 5


@dataclass(frozen=True, eq=False)
class Chooser:
    """`keys` are a set's number and a feature, in order. Each has a weight for each alternative."""

    keys: Keys
    weights: NDArray[np.int8]

    @classmethod
    def of(cls, keys: Keys, weights: Floats, least: float = 0) -> "Chooser":
        """A repeated key's weights add up. Keys that move no odds by `least` are left out."""
        keys, rows = np.unique(keys, return_inverse=True)
        sums = np.column_stack([np.bincount(rows, column, len(keys)) for column in weights.T])
        kept = np.ptp(sums, axis=1) > least
        return cls(keys[kept], np.rint(sums[kept] / STEP).clip(-127, 127).astype(np.int8))

    @cached_property
    def _slots(self) -> Keys:
        return _hashed(self.keys, self.weights.view(np.int32).ravel().astype(np.int64))

    def scores(self, sets: Ints, features: Ints) -> Floats:
        """For each row of features, what it adds to the log odds of its set's alternatives."""
        return _scores(self._slots, sets, features)


def key_of(sets: NDArray, features: NDArray) -> Keys:
    return sets.astype(np.int64) << FEATURE_BITS | features


@njit(inline="always")
def _slot(slots: Keys, key: int) -> int:
    slot = key * 0x2545F4914F6CDD1D >> 32 & len(slots) - 1
    while slots[slot, 0] != key and slots[slot, 0] >= 0:
        slot = slot + 1 & len(slots) - 1
    return slot


@kernel
def _hashed(keys: Keys, packed: Keys) -> Keys:
    """A hash table whose slots hold a key and its weights, so that a look-up is one cache miss."""
    slots = np.zeros((2 << int(np.log2(2 * len(keys) + 1)), 2), np.int64)
    slots[:, 0] = -1
    for row, key in enumerate(keys):
        slot = _slot(slots, key)
        slots[slot, 0], slots[slot, 1] = key, packed[row]
    return slots


@kernel
def _scores(slots: Keys, sets: Ints, features: Ints) -> Floats:
    scores = np.zeros((len(sets), WIDTH), np.float32)
    for row in range(len(sets)):
        for feature in features[row]:
            if feature != NO_FEATURE:
                packed = slots[_slot(slots, np.int64(sets[row]) << FEATURE_BITS | feature), 1]
                for option in range(WIDTH):
                    scores[row, option] += STEP * np.int8(packed >> 8 * option)
    return scores


class Lessons(NamedTuple):
    """For each lesson: its set, its row of features, and the alternative that was written."""

    sets: Ints
    rows: Ints
    answers: Ints


def lessons_of(alternatives: Ints, items: Ints) -> Lessons:
    """Every example teaches each set that has its item. `alternatives` is padded with -1."""
    order = np.argsort(items, kind="stable")
    wanted = alternatives.ravel()
    first, last = (np.searchsorted(items[order], wanted, side) for side in ("left", "right"))
    cells = np.repeat(np.arange(len(wanted)), last - first)
    rows = order[np.arange(len(cells)) + (last - np.cumsum(last - first))[cells]]
    mixed = np.argsort(cells // WIDTH + np.random.default_rng(0).random(len(cells)) / 2)
    return Lessons(*(x[mixed].astype(np.int32) for x in (cells // WIDTH, rows, cells % WIDTH)))


def learn(
    lessons: Lessons,
    features: Ints,
    odds: Floats,
    penalties: Floats,
    pace: float = 0.4,
    least: float = -1,
) -> tuple[Keys, Floats]:
    """The weights that best explain the lessons, beyond the log `odds` that each starts with.

    They minimise the log loss plus half of each squared weight times its slot's penalty.
    Lessons come set by set. Keys that move no odds by `least` are dropped at once, being most.
    """
    bounds = np.flatnonzero(np.diff(lessons.sets, prepend=-1, append=-1))
    numbers = np.full(1 << FEATURE_BITS, -1, np.int32)
    keys, weights = [np.empty(0, np.int64)], [np.empty((0, WIDTH), np.float32)]
    for first, last in zip(bounds[:-1], bounds[1:], strict=True):  # noqa: RUF007
        own = slice(first, last)
        met, learned = _descend(
            features[lessons.rows[own]], lessons.answers[own], odds[own], penalties, pace, numbers
        )
        kept = np.ptp(learned, axis=1) > least
        keys.append(key_of(lessons.sets[first], met[kept]))
        weights.append(learned[kept])
    return np.concatenate(keys), np.concatenate(weights)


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
        # A weight's penalty is spread over the lessons that it takes part in.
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
