"""The features of each candidate, from what the layers say of it.

The built-in layers of one tier are averaged, by how much each has seen and how well its field
suits the sentence. Each tier then backs off to those beneath it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.contexts import REACH, features_of
from ciqiao.convert.keys import Floats, Ints, Places, expanded
from ciqiao.convert.layer import Layer
from ciqiao.convert.reading import Reading
from ciqiao.convert.scoring import CHANGE_FEATURES, SMALL, TIERS, Scorer, product, sigmoid
from ciqiao.convert.stack import Stack

# What text of one field counts for in another.
KINSHIP = {("technical", "software"): 0.5, ("news", "everyday"): 0.25, ("everyday", "news"): 0.25}
MOST_ELSEWHERE = 8
# A layer that counts for less than this, beside the best, is not asked about the context.
FAINT = 0.05


class Candidates(NamedTuple):
    """Each pair of each place, with a column of features for either regression."""

    places: Places
    pairs: Ints
    layers: Ints  # the one that speaks most for each
    ratios: Floats  # the term's log frequency ratio, in this field or in all, whichever is greater
    change: Floats
    wording: Floats


class Pooling:
    """The first `builtin` of the stack's layers are the built-in model's."""

    def __init__(self, stack: Stack, builtin: int, fields: Sequence[str], scorer: Scorer) -> None:
        self.stack, self.scorer, kinds = (
            stack,
            scorer,
            np.array([each.kind for each in stack.layers], str),
        )
        self._tiers = [
            f"built-in {kind}" if number < builtin and kind != "reviewed" else str(kind)
            for number, kind in enumerate(kinds)
        ]
        self._members = {
            tier: np.flatnonzero([each == tier for each in self._tiers]) for tier in TIERS
        }
        # The user's layers are stacked one by one, the last on top.
        self._steps = [
            (tier, part)
            for tier, members in self._members.items()
            for part in ([members[members < builtin], *members[members >= builtin, None]])
            if len(part)
        ]
        affinities = [_affinity(layer, fields) for layer in stack.layers]
        self._elsewhere = np.array([scorer.elsewhere[tier] for tier in self._tiers], np.float32)[
            :, None
        ]
        self._affinities = np.array(affinities, np.float32).reshape(len(kinds), len(fields))
        # Expected counts from a large corpus are less sure than their size suggests.
        self._evidence, witness = (
            np.where(kinds == "mined", np.log1p(counts / 5), counts)
            for counts in (stack.seen, stack.seen + stack.own)
        )
        self._witness = np.log1p(witness)
        # One outlet's style may shun a word that the region's other writers use.
        weights = self._witness * (kinds != "reviewed")
        self._overall_ratios, self._sense_ratios = (
            -np.log((weights * sigmoid(-each)).sum(axis=1) / (weights.sum(axis=1) + SMALL) + SMALL)
            for each in (stack.log_ratios, stack.sense_ratios)
        )
        self._partner_lengths = np.fromiter(map(len, stack.partners), np.intp)

    def candidates(
        self, reading: Reading, places: Places, fields: Floats, scripts: NDArray
    ) -> Candidates:
        """`fields` has each place's chances, and `scripts` each line's sign."""
        stack, relevance = self.stack, product(self._affinities, fields.T)
        witness = np.maximum(relevance, self._elsewhere).T * self._witness.take(
            places.items, axis=0
        )
        ratios = (witness * stack.log_ratios.take(places.items, axis=0)).sum(axis=1)
        ratios /= witness.sum(axis=1) + SMALL
        overall = self._overall_ratios[places.items]
        lines = reading.line_at(places.starts)
        # Among the target's characters, a word that a conversion may have written tells nothing.
        is_telling = ~(stack.is_partner[places.items] & (scripts[lines] > 0) & (ratios > 0))
        wording = wording_features(
            places, ratios * is_telling, overall * is_telling, lines, scripts
        )

        at, pairs = expanded(stack.bounds, places.items)
        places = places.where(at)
        evidence, relevance = self._evidence.take(places.items, axis=0).T, relevance[:, at]
        # However many uses a layer has, they tell little of the senses in another field.
        weights = np.maximum(
            relevance * np.minimum(evidence, MOST_ELSEWHERE + evidence * relevance**2),
            self._elsewhere * evidence.clip(max=MOST_ELSEWHERE),
        )
        shares = self._shares(reading, places, at, pairs, weights) * weights
        belief, layers = np.zeros((3, len(at)), np.float32), np.zeros(len(at), np.intp)
        columns: dict[str, NDArray | int] = {"bias": 1}
        by_tier: dict[str, Floats] = {}
        for tier, members in self._steps:
            total = weights[members].sum(axis=0) + self.scorer.inertia[tier]
            own = shares[:, members].sum(axis=1) / total
            rest = 1 - own.sum(axis=0)
            by_tier = {lower: each * rest for lower, each in by_tier.items()}
            belief, by_tier[tier] = belief * rest + own, by_tier.get(tier, 0) + own
            best = members[shares[0, members].argmax(axis=0)]
            layers = np.where(2 * own[0] >= belief[0], best, layers)
        for tier, own in by_tier.items():
            columns[f"chosen in {tier}"], columns[f"kept in {tier}"] = own[:2]
        lengths = places.ends - places.starts
        columns["log chosen"], columns["log kept"], columns["log others"] = np.log(belief + SMALL)
        columns["log doubt"] = np.log(1 - belief[0] + SMALL)
        columns["part of a word"] = ~reading.is_whole(places)
        columns["shorter partner"] = self._partner_lengths[pairs] < lengths
        columns["frequency ratio in this sense"] = self._sense_ratios[places.items]
        if "chosen in built-in translations" in columns:
            mined = weights[self._members["built-in mined"]].sum(axis=0)
            columns["translations alone"] = columns["chosen in built-in translations"] / (
                1 + 2 * mined
            )
        if len(members := self._members["translations"]):
            uses = stack.chosen[:, members].sum(axis=1)[pairs]
            is_phrase = reading.token_at[places.ends - 1] > reading.token_at[places.starts]
            columns["uses in translations"] = (
                np.log1p(uses).clip(max=3) * columns["chosen in translations"]
            )
            columns["phrase in translations"] = is_phrase & (uses > 0)
        change = np.zeros((len(CHANGE_FEATURES), len(at)), np.float32)
        for name, column in columns.items():
            change[CHANGE_FEATURES.index(name)] = column
        return Candidates(
            places, pairs, layers, np.maximum(ratios, overall)[at], change, wording[:, at]
        )

    def _shares(
        self, reading: Reading, places: Places, at: Ints, pairs: Ints, weights: Floats
    ) -> Floats:
        """By layer and candidate: the shares of its partner, of keeping, and of other partners."""
        stack = self.stack
        chosen, kept = stack.chosen.take(pairs, axis=0).T, stack.kept.take(places.items, axis=0).T
        is_first = np.ones(len(at), np.bool_)
        is_first[1:] = at[1:] != at[:-1]
        firsts, groups = is_first.nonzero()[0], is_first.cumsum() - 1

        def by_place(counts: Floats) -> Floats:
            return np.add.reduceat(counts, firsts, axis=1)[:, groups] if len(at) else counts

        explained = (kept + by_place(chosen)) / (stack.seen.take(places.items, axis=0).T + 1e-6)
        is_heard = (chosen > 0) & (weights > FAINT * weights.max(axis=0, initial=0))
        asked = [n for n in is_heard.any(axis=1).nonzero()[0] if len(stack.layers[n].contexts.keys)]
        if asked:
            features = features_of(reading, places.starts[firsts], places.ends[firsts], REACH)
        for number in asked:
            rows = is_heard[number].nonzero()[0]
            scores = stack.layers[number].contexts.scores(
                stack.keys[pairs[rows]], features[groups[rows]]
            )
            chosen[number, rows] *= np.exp(
                (self.scorer.context[self._tiers[number]] * scores[:, 0]).clip(-20, 20)
            )
        changed = by_place(chosen)
        shares = np.array([chosen, kept, (changed - chosen).clip(min=0)])
        return shares * (explained.clip(max=1) / (kept + changed + 1e-9))


def _affinity(layer: Layer, fields: Sequence[str]) -> NDArray:
    shares = np.array([layer.fields.get(name, 0) for name in fields], np.float32)
    if not shares.any():
        return np.ones_like(shares)
    own = (shares / shares.max()) ** 2
    kin = np.array([[KINSHIP.get((one, other), 0) for other in fields] for one in fields])
    return np.maximum(own, own @ kin) if layer.kind == "mined" else own


def wording_features(
    places: Places, ratios: Floats, overall: Floats, lines: Ints, scripts: NDArray
) -> Floats:
    """Whether each term's writer used the source's wording, by the other terms around it."""
    # A term within another is no second witness.
    votes = ratios.clip(-3, 3) * ~places.is_within()
    script = scripts[lines]
    # Lines of another script may well be another writer's.
    is_native = script > 0
    groups, terms = is_native.astype(np.intp), 2 * places.items + is_native
    # A term's repeats tell less and less, and nothing of the term itself.
    damped = votes / np.sqrt(np.bincount(terms)[terms])
    rest, doubt = (
        np.bincount(groups, each)[groups] - np.bincount(terms, each)[terms]
        for each in (damped, np.abs(damped))
    )
    line, document = np.bincount(lines, votes)[lines] - votes, rest / (doubt + 4)
    columns = [ratios.clip(-3, 7), overall, line.clip(-4, 4), document, is_native, script < 0]
    columns += [document * is_native, (script < 0) / (1 + doubt / 10)]
    return np.array([np.ones(len(votes)), *columns], np.float32)
