"""Model files of format 1, read as layers. They hold shares and rates, and no counts.

Their lexicon and characters are left aside, since the built-in ones are learned from more text.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ciqiao.convert import builtin
from ciqiao.convert.archive import Members
from ciqiao.convert.contexts import (
    FEATURE_BITS,
    STEP,
    WORD_BEFORE,
    Weights,
    in_source_words,
    pair_weights,
)
from ciqiao.convert.fields import posteriors
from ciqiao.convert.keys import keys_of
from ciqiao.convert.layer import Layer, Uses
from ciqiao.convert.model import Direction, Pairs, both_ways
from ciqiao.convert.reading import VALUE_BITS, values_of
from ciqiao.convert.stack import UNSEEN_USES

WIDTH = 4
# What a term's uses are taken to be, on the side that has fewer.
FEWEST_USES, MOST_USES = 100, 5000
# The classes of tokens that led the lexicon, as the characters that stand for them now.
_CLASSES = ["\n", " ", "0", "a", "\ufffd"]


def lists(header: Mapping[str, Any]) -> dict[str, Pairs]:
    return {
        name: both_ways(header["regions"], [(str(one), str(other)) for one, other in header[name]])
        for name in ("known", "rejected")
    }


def layers(members: Members, direction: Direction) -> list[Layer]:
    folder, reader = f"{direction[1]}/rules", builtin.language().reader
    terms, spellings = (members.lines(f"{folder}/{name}.txt") for name in ("terms", "spellings"))
    terms, table = reader.fold_all(terms), (len(terms), WIDTH)
    partners = members.array(f"{folder}/partners", np.int32, table, (-1, len(spellings)))
    shares = np.exp(members.array(f"{folder}/odds", np.float32, table))
    shares[:, 1:] *= members.array(f"{folder}/validity", np.float32, table)[:, 1:] ** 2
    ratios = np.exp(members.array(f"{folder}/lean", np.float32, table[:1]).clip(-9, 9))
    seen = (FEWEST_USES * ratios).clip(FEWEST_USES, MOST_USES)
    own = ((seen + UNSEEN_USES) / ratios - UNSEEN_USES).clip(min=0)
    counts = np.nan_to_num(seen[:, None] * shares.clip(0, 1)).tolist()
    uses = {}
    for row, term in enumerate(terms):
        chosen = {
            spellings[k]: n for k, n in zip(partners[row, 1:], counts[row][1:], strict=True) if n
        }
        kept = counts[row][0] if chosen else min(seen[row], own[row])
        uses[term] = Uses(seen[row], kept, own[row], chosen)
    words = [*_CLASSES, *members.lines("words.txt")[len(_CLASSES) :]]
    layer = Layer.of("model file", "mined", _fields(members, folder, words), uses)
    return [replace(layer, contexts=_contexts(members, folder, terms, partners, words))]


def _fields(members: Members, folder: str, words: list[str]) -> dict[str, float]:
    """Sentences are made up of the words that its corpus had more of than the language has."""
    language = builtin.language()
    is_typical = members.array(f"{folder}/typicality", np.int8, (len(words),)) > 0
    counts = members.array("counts", np.float32, (len(words),), (0, np.inf)) * is_typical + 1e-9
    quantiles = np.arange(10_000) * 0.6180339887498949 % 1
    drawn = (
        counts.cumsum(dtype=np.float64)
        .searchsorted(quantiles * counts.sum())
        .clip(max=len(words) - 1)
    )
    numbers = language.reader.lexicon.numbers([words[row] for row in drawn])
    shares = posteriors(language.fields.likelihoods(numbers, np.arange(0, len(drawn), 10))).mean(
        axis=0
    )
    return dict(zip(language.fields.names, shares.tolist(), strict=True))


def _contexts(
    members: Members, folder: str, terms: list[str], partners: np.ndarray, words: list[str]
) -> Weights:
    """Its features named words by their numbers in its own lexicon."""
    keys = members.array(f"{folder}/key_steps", np.int64, within=(0, 1 << 48)).cumsum()
    weights = members.array(f"{folder}/weights", np.int8, (len(keys), WIDTH)) * np.float32(STEP)
    stand_ins = members.array(f"{folder}/stand_ins", np.int32, (len(words),), (0, len(words)))
    values = values_of(keys_of(words)).astype(np.int64)
    slots, features = keys >> VALUE_BITS & 7, keys & (1 << FEATURE_BITS) - 1
    is_word = slots >= WORD_BEFORE
    features[is_word] = slots[is_word] << VALUE_BITS | values[keys[is_word] & (1 << VALUE_BITS) - 1]
    replaced = (stand_ins != np.arange(len(words))).nonzero()[0]
    rows, features = in_source_words(features, values[replaced], values[stand_ins[replaced]])
    return pair_weights(
        terms, terms, partners, keys[rows] >> FEATURE_BITS, features, weights[rows], 0
    )
