"""What stands around a place, as features, and the weights that a layer gives them.

A feature is a slot and a hash of what fills it. Model files hold them, so neither ever changes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.keys import MULTIPLIER, Floats, Index, Ints, Keys, expanded, keys_of
from ciqiao.convert.reading import START, VALUE_BITS, Reading
from ciqiao.text.codes import LINE_END

Features = NDArray[np.int32]

CHARACTER_BEFORE, CHARACTER_AFTER, TWO_BEFORE, TWO_AFTER, WORD_BEFORE, WORD_AFTER = range(6)
WHOLE_WORD, NEARBY = 6, 7
FEATURE_BITS, NO_FEATURE = VALUE_BITS + 3, -1
# How many words on each side are the context of a term.
REACH = 6
# Weights are kept as bytes, in these steps.
STEP = 0.1
_VALUE = (1 << VALUE_BITS) - 1
_SIDES = np.array([-1, 1])


def features_of(reading: Reading, starts: Ints, ends: Ints, reach: int = 0) -> Features:
    """A row for each place: its neighbours, and the words within `reach` tokens in its line."""
    rows = np.empty((len(starts), NEARBY + 2 * reach), np.int32)
    # The text ends in a line end, so offset -1 is one too.
    at = np.column_stack([starts - 1, ends])
    is_start = reading.seams[at + (_SIDES < 0)] == START
    at += _SIDES * (reading.kinds[at] == ord(" "))
    near, far = reading.kinds[at].astype(np.int64), reading.kinds.take(at + _SIDES, mode="wrap")
    is_inner, tokens = near != LINE_END, reading.token_at[at]
    values = reading.values[tokens].view(np.int32)
    rows[:, :TWO_BEFORE] = near & _VALUE
    pairs = (near * 0x9E3779B1 + far) * 0x85EBCA6B >> 20 & _VALUE
    rows[:, TWO_BEFORE:WORD_BEFORE] = np.where(is_inner, pairs, NO_FEATURE)
    rows[:, WORD_BEFORE:WHOLE_WORD] = np.where(is_inner & is_start, values, NO_FEATURE)
    whole = np.where(is_start, NO_FEATURE, values)
    rows[:, WHOLE_WORD] = np.maximum(whole[:, 0], whole[:, 1])
    if reach:
        around = (tokens + _SIDES * ~is_start)[:, :, None] + _SIDES[:, None] * np.arange(reach)
        around = around.reshape(len(starts), 2 * reach)
        is_near = reading.lines.take(around, mode="clip") == reading.line_at(starts)[:, None]
        values = reading.values.take(around, mode="wrap").view(np.int32)
        rows[:, NEARBY:] = np.where(is_near & (values != reading.values[-1]), values, NO_FEATURE)
    # A missing feature has every bit set, and so stays missing.
    rows |= np.minimum(np.arange(rows.shape[1], dtype=np.int32), NEARBY) << VALUE_BITS
    return rows


def weight_keys(owners: Keys, features: NDArray) -> NDArray[np.uint32]:
    """An owner is the key of a pair or of a character. A rare collision only adds some noise."""
    mixed = (owners ^ features.astype(np.uint64) * MULTIPLIER) * MULTIPLIER
    return (mixed >> np.uint64(32)).astype(np.uint32)


@dataclass(frozen=True, eq=False)
class Weights(Index):
    """For each key, a row of log odds."""

    steps: NDArray[np.int8]

    @classmethod
    def of(cls, owners: Keys, features: NDArray, weights: NDArray, least: float = 0) -> "Weights":
        """A repeated key's weights add up. Keys that move no odds by `least` are left out."""
        keys, rows = np.unique(weight_keys(owners, features), return_inverse=True)
        sums = np.column_stack([np.bincount(rows, column, len(keys)) for column in weights.T])
        steps = np.rint(sums / STEP).clip(-127, 127).astype(np.int8)
        is_kept = steps.any(axis=1) & (np.abs(sums).max(axis=1) >= least)
        return cls(keys[is_kept], steps[is_kept])

    @classmethod
    def none(cls) -> "Weights":
        return cls(np.empty(0, np.uint32), np.empty((0, 1), np.int8))

    def scores(self, owners: Keys, features: Features) -> Floats:
        """For each row of features, the sum of its owner's weights."""
        found, slots = self.find(weight_keys(owners[:, None], features).ravel())
        rows, steps = found // features.shape[1], self.steps.take(slots, axis=0)
        sums = [np.bincount(rows, column, len(owners)) for column in steps.T]
        return np.array(sums, np.float32).T * np.float32(STEP)


def pair_keys(terms: Keys, partners: Sequence[str]) -> Keys:
    """From the terms' keys and their folded partners."""
    return ((terms ^ terms >> np.uint64(29)) * MULTIPLIER) ^ keys_of(partners)


def pair_weights(
    terms: Sequence[str],
    folded: Sequence[str],
    partners: NDArray,
    sets: NDArray,
    features: NDArray,
    weights: Floats,
    least: float,
) -> Weights:
    """Learned weights as a layer keeps them. A term's row of `partners` has numbers in `folded`.

    Its first column stands for keeping the term, and -1 for nothing.
    """
    rows, columns = (partners[:, 1:] >= 0).nonzero()
    owners = np.zeros(partners[:, 1:].shape, np.uint64)
    spelt = [folded[number] for number in partners[rows, columns + 1].tolist()]
    owners[rows, columns] = pair_keys(keys_of(terms)[rows], spelt)
    rows, columns = owners[sets].nonzero()
    leads = weights[rows, columns + 1] - weights[rows, 0]
    return Weights.of(owners[sets[rows], columns], features[rows], leads[:, None], least)


def in_source_words(features: NDArray, words: NDArray, partners: NDArray) -> tuple[Ints, NDArray]:
    """Features with their positions: each of a partner also as one of the word that it stands for.

    Contexts are learned from the target's text, but met in the source's words.
    """
    slots, values = features >> VALUE_BITS, features & _VALUE
    is_word = np.isin(slots, (WORD_BEFORE, WORD_AFTER, NEARBY))
    order = partners.argsort(kind="stable")
    more, twins = expanded(partners[order].searchsorted(np.arange(_VALUE + 2)), values)
    more, twins = more[is_word[more]], twins[is_word[more]]
    own = np.flatnonzero(~(is_word & np.isin(values, words)))
    renamed = slots[more] << VALUE_BITS | words[order][twins]
    return np.append(own, more), np.append(features[own], renamed)
