"""A layer from text that is not translated: its pairs, the two sides' rates, and their contexts.

A source writer's word means what one of its partners means, or what the target means by that same
word, in the proportions that `transport` finds. The target's text shows their contexts.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.contexts import REACH, Weights, features_of, in_source_words, pair_weights
from ciqiao.convert.keys import Ints, Phrases, Places, keys_of
from ciqiao.convert.layer import Layer, Uses
from ciqiao.convert.model import Language
from ciqiao.convert.reading import values_of
from ciqiao.convert.stack import UNSEEN_USES
from ciqiao.regions import Region
from ciqiao.training.regression import WIDTH, examples_of, learn
from ciqiao.training.samples import Side, count_items, draw_uses, field_shares
from ciqiao.training.transport import transport

# A pair's ease in the transport: its validity to this power, and this many times that if listed.
VALIDITY_POWER, LISTED_EASE = 3, 3.0
# A partner that is less likely than this before any context is dropped.
LEAST_CHANCE = 0.1
# A word with a partner this likely stands for that partner as a context of other words.
STANDS_FOR = 0.6
# A word that is in no pair is listed as kept if each side has it this often.
LEAST_SHARED = 4
# For learning contexts: the most uses of a term, each slot's penalty, and the least weight kept.
EXAMPLES, PENALTIES, LEAST_WEIGHT = 3000, np.array([3, 3, 3, 3, 3, 3, 3, 8], np.float32), 0.3
# Longer steps leave the weights noisy, which changes words that should stay.
PACE = 0.1


class Counted:
    """The terms of the candidate pairs, and their places on each of two sides."""

    def __init__(self, pairs: pl.DataFrame, sides: Sequence[Side]) -> None:
        words = list({*pairs["key_0"], *pairs["key_1"]})
        phrases = Phrases.of(words)
        self.terms: list[str] = np.array(words, object)[phrases.numbers(words).argsort()].tolist()
        self.ends = [phrases.numbers(pairs[f"key_{side}"].to_list()) for side in (0, 1)]
        self.pairs, self.sides = pairs, sides
        # The longer term is the one that changes, and 終端機 is no use of 终端.
        found = ([reading.find(phrases) for reading in side.readings] for side in sides)
        self.places = [[each.where(~each.is_within()) for each in side] for side in found]
        self.counts = [count_items(each, len(words)) for each in self.places]


def mined_layer(
    name: str, counted: Counted, target: int, region: Region, language: Language
) -> Layer:
    """Into the side `target`, which is of `region`."""
    source, terms, reader = 1 - target, counted.terms, language.reader
    sizes = [max(side.size, 1) for side in counted.sides]
    rates = [
        counted.counts[side] * min(sizes) / sizes[side] + UNSEEN_USES for side in (source, target)
    ]
    pairs = counted.pairs.with_columns(source=counted.ends[source], target=counted.ends[target])
    # A pair that no text here bears out is left to the layers beneath.
    is_seen = counted.counts[source][pairs["source"]] * counted.counts[target][pairs["target"]] > 0
    partners, shares, validity = senses(pairs.filter(is_seen), *rates)

    written = dict(pairs.select(f"key_{target}", f"term_{target}").reverse().iter_rows())
    spelt = language.characters(region.name).spelt(
        [written.get(term, "") for term in terms], reader
    )
    scale = sizes[source] / sizes[target]
    uses = _shared_words(language, counted.sides[source], counted.sides[target], scale)
    seen, own = counted.counts[source], counted.counts[target] * scale
    # Squared, since a wrong pair changes the meaning, where a needless one changes the style.
    chosen = seen[:, None] * shares * validity**2
    for row in np.flatnonzero(seen + own):
        own_partners = {spelt[partners[row, k]]: chosen[row, k] for k in chosen[row].nonzero()[0]}
        kept = seen[row] * shares[row, 0] if own_partners else min(seen[row], own[row])
        uses[terms[row]] = Uses(seen[row], kept, own[row], own_partners)
    fields = field_shares(language, counted.sides[source].readings[::4])
    contexts = _contexts(
        terms, partners, shares * validity, counted.sides[target], counted.places[target]
    )
    return replace(Layer.of(name, "mined", fields, uses), contexts=contexts)


def senses(
    pairs: pl.DataFrame, source_rates: NDArray, target_rates: NDArray
) -> tuple[NDArray, ...]:
    """For each term: itself and its best partners, their shares of its uses, their validities."""
    size, everyone = len(source_rates), np.arange(len(source_rates))
    sources, targets, validity, regional, listed = (
        pairs[name].to_numpy() for name in ("source", "target", "validity", "regional", "listed")
    )
    ease = np.append(np.ones(size), validity**VALIDITY_POWER * LISTED_EASE**listed)
    edges = np.append(everyone, sources), np.append(everyone, targets)
    stays, flows = np.split(transport(*edges, ease, source_rates, target_rates), [size])
    # There is less need to change a plain synonym, or a word that the target often writes itself.
    own_share = target_rates[sources] / (target_rates[sources] + target_rates[targets])
    flows *= regional * np.exp(-own_share)
    totals = stays + np.bincount(sources, flows, size)

    kept = (
        pairs.with_columns(flow=flows)
        .filter(flows * validity >= LEAST_CHANCE * totals[sources])
        .sort("source", "flow", "target", descending=[False, True, False])
        .with_columns(column=1 + pl.int_range(pl.len()).over("source"))
        .filter(pl.col("column") < WIDTH)
    )
    cells = kept["source"].to_numpy(), kept["column"].to_numpy()
    partners = np.full((size, WIDTH), -1, np.int32)
    shares, valid = np.zeros((2, size, WIDTH), np.float32)
    partners[:, 0], shares[:, 0] = everyone, stays
    partners[cells], shares[cells], valid[cells] = kept["target"], kept["flow"], kept["validity"]
    return partners, shares / shares.sum(axis=1, keepdims=True), valid


def _shared_words(language: Language, source: Side, target: Side, scale: float) -> dict[str, Uses]:
    """A word that the target writes as often as the source does needs no change."""
    seen, own = (side.word_counts(language.reader) for side in (source, target))
    words, rows = language.words(), np.flatnonzero(np.minimum(seen, own) >= LEAST_SHARED)
    scaled = own * scale
    return {words[row]: Uses(seen[row], min(seen[row], scaled[row]), scaled[row]) for row in rows}


def _contexts(
    terms: Sequence[str], partners: Ints, chances: NDArray, target: Side, places: Sequence[Places]
) -> Weights:
    """How each context shifts the odds between the target's own use of a term and its partners."""
    alternatives = np.where(partners[:, 1:2] >= 0, partners, -1)
    most = np.where(np.isin(np.arange(len(partners)), alternatives), EXAMPLES, 0)
    items, features = draw_uses(
        target.readings, places, most, lambda text, at: features_of(text, at.starts, at.ends, REACH)
    )
    drawn = np.bincount(items, minlength=len(partners)) + 0.01
    start = np.where(alternatives >= 0, np.log(drawn[alternatives]), -np.inf).astype(np.float32)
    examples = examples_of(alternatives, items)
    sets, met, weights = learn(
        examples, features, start[examples.sets], PENALTIES, PACE, LEAST_WEIGHT / 2
    )

    values = values_of(keys_of(terms)).astype(np.int32)
    rows = np.flatnonzero(chances.max(axis=1, initial=0) >= STANDS_FOR)
    best = partners[rows, chances[rows].argmax(axis=1)]
    found, met = in_source_words(met, values[rows], values[best])
    return pair_weights(terms, terms, partners, sets[found], met, weights[found], LEAST_WEIGHT)
