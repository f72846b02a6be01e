"""The features of each candidate, and the fitted scorer that makes a confidence of them.

A change is right if its writer used the source's wording, and if a translator would then make it.
The scorer has a logistic regression for each of the two, and the confidence is their product.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.contexts import features_of
from ciqiao.convert.keys import Flags, Floats, Ints, Places, expanded
from ciqiao.convert.layer import Layer
from ciqiao.convert.reading import Reading
from ciqiao.convert.stack import Stack

# From the lowest up. Each outranks those before it, as far as its evidence goes.
USER_TIERS = ("mined", "translations")
TIERS = ("built-in mined", "built-in translations", "reviewed", *USER_TIERS)
# How many words on each side are a context.
REACH = 6
CHANGE_FEATURES = (
    "bias",
    "log chosen",
    "log kept",
    "log others",
    "log unexplained",
    "evidence",
    "part of a word",
    "one character",
    "shorter partner",
    "frequency ratio",
    "reviewed",
    "built-in and not reviewed",
    *(f"{what} in {tier}" for tier in TIERS for what in ("chosen", "kept")),
)
WORDING_FEATURES = (
    "bias",
    "frequency ratio",
    "line",
    "document",
    "native line",
    "foreign line",
    "document of a native line",
    "ratio in a native line",
)
# What text of one field counts for in another.
KINSHIP = {("technical", "software"): 0.5, ("news", "everyday"): 0.25, ("everyday", "news"): 0.25}
SMALL = np.float32(0.02)


@dataclass(frozen=True)
class Scorer:
    """Model files hold one. Mappings by tier and by feature are keyed by name."""

    # A tier's evidence counts against this much for the tiers beneath it.
    inertia: Mapping[str, float]
    # What a layer counts for in a field that is not its own.
    elsewhere: Mapping[str, float]
    # Contexts are learned from few writers and topics, and so overstate what they know.
    context: Mapping[str, float]
    change: Mapping[str, float]
    wording: Mapping[str, float]

    @classmethod
    def checked(cls, stored: Mapping[str, Mapping[str, float]]) -> "Scorer":
        scorer = cls(
            **{part: {k: float(v) for k, v in own.items()} for part, own in stored.items()}
        )
        parts = scorer.inertia, scorer.elsewhere, scorer.context
        is_finite = np.isfinite(
            [number for own in stored.values() for number in own.values()]
        ).all()
        if not is_finite or min(own[tier] for own in parts for tier in TIERS) < 0:
            raise ValueError("scorer")
        return scorer

    def chances(self, change: Floats, wording: Floats) -> tuple[Floats, Floats]:
        """The log odds of each of the two regressions."""
        first, second = self._weights
        return _product(first, change), _product(second, wording)

    @cached_property
    def _weights(self) -> list[Floats]:
        heads = (self.change, CHANGE_FEATURES), (self.wording, WORDING_FEATURES)
        return [np.array([own.get(name, 0) for name in names], np.float32) for own, names in heads]


class Candidates(NamedTuple):
    """Each pair of each place, with a column of features for either regression."""

    places: Places
    pairs: Ints
    change: Floats
    wording: Floats
    layers: Ints  # the one that speaks most for each


class Pooling:
    """How a stack's layers are weighed: by tier, by field, and by how much each has seen."""

    def __init__(
        self, stack: Stack, tiers: Sequence[str], fields: Sequence[str], scorer: Scorer
    ) -> None:
        self.stack, layers = stack, stack.layers
        self.tiers = [tier for tier in TIERS if tier in tiers]
        self.members = np.array([[t == tier for t in tiers] for tier in self.tiers], np.float32)
        self.members = self.members.reshape(len(self.tiers), len(layers))
        self._tier_of = tiers
        self.use(scorer)
        affinities = [
            _affinity(layer, fields).clip(min=scorer.elsewhere[tier])
            for layer, tier in zip(layers, tiers, strict=True)
        ]
        self.affinities = np.array(affinities, np.float32).reshape(len(layers), len(fields))
        # Expected counts from a large corpus are less sure than their size suggests.
        is_mined = np.array([layer.kind == "mined" for layer in layers], np.bool_)
        self.evidence, self.witness = (
            np.where(is_mined, np.log1p(counts / 5), counts).astype(np.float32)
            for counts in (stack.seen, stack.seen + stack.own)
        )

    def use(self, scorer: Scorer) -> None:
        self.inertia = [scorer.inertia[tier] for tier in self.tiers]
        self.context = [scorer.context[tier] for tier in self._tier_of]

    def candidates(
        self, reading: Reading, places: Places, fields: Floats, scripts: NDArray
    ) -> Candidates:
        """`fields` has each place's chances, and `scripts` each line's sign."""
        stack, relevance = self.stack, _product(self.affinities, fields.T)
        ratios = self._ratios(places.items, relevance)
        wording = wording_features(places, ratios, reading.line_at(places.starts), scripts)
        at, pairs = expanded(stack.bounds, places.items)
        places, relevance = places.where(at), relevance[:, at]
        weights = relevance * self.evidence.take(places.items, axis=0).T
        shares = self._shares(reading, places, at, pairs, weights)

        change = np.zeros((len(CHANGE_FEATURES), len(at)), np.float32)
        belief, layers = np.zeros((3, len(at)), np.float32), np.zeros(len(at), np.intp)
        owned = np.zeros(len(at), np.float32)
        totals, sums = _product(self.members, weights), _product(self.members, shares * weights)
        for number, tier in enumerate(self.tiers):
            own = sums[:, number] / (totals[number] + self.inertia[number])
            belief *= 1 - own.sum(axis=0)
            belief += own
            owned = owned * (1 - own.sum(axis=0)) + own[0] * (tier in USER_TIERS)
            row = CHANGE_FEATURES.index(f"chosen in {tier}")
            change[row : row + 2] = own[:2]
            support = shares[0] * weights * self.members[number, :, None]
            layers = np.where(2 * own[0] >= belief[0], support.argmax(axis=0), layers)
        lengths = places.ends - places.starts
        change[0] = 1
        change[1:4] = np.log(belief + SMALL)
        change[4] = np.log((1 - belief.sum(axis=0)).clip(min=0) + SMALL)
        change[5] = np.log(totals.sum(axis=0) + SMALL).clip(max=3)
        change[6], change[7] = ~reading.is_whole(places), lengths == 1
        change[8] = self._partner_lengths[pairs] < lengths
        change[9] = ratios[at].clip(-1, 4)
        change[10] = self._is_reviewed[pairs]
        change[11] = (1 - change[10]) * (1 - owned / (belief[0] + 1e-6)).clip(0, 1)
        return Candidates(places, pairs, change, wording[:, at], layers)

    @cached_property
    def _is_reviewed(self) -> Flags:
        return self.stack.chosen[:, [tier == "reviewed" for tier in self._tier_of]].any(axis=1)

    @cached_property
    def _partner_lengths(self) -> Ints:
        return np.fromiter(map(len, self.stack.partners), np.intp)

    def _ratios(self, terms: Ints, relevance: Floats) -> Floats:
        """For each place, the log frequency ratio of its term in the layers that suit it."""
        weights = relevance.T * np.log1p(self.witness.take(terms, axis=0))
        ratios = self.stack.log_ratios.take(terms, axis=0)
        return (weights * ratios).sum(axis=1) / (weights.sum(axis=1) + SMALL)

    def _shares(
        self, reading: Reading, places: Places, at: Ints, pairs: Ints, weights: Floats
    ) -> Floats:
        """By layer and candidate: the shares of its partner, of keeping, and of other partners."""
        stack = self.stack
        chosen, kept = stack.chosen.take(pairs, axis=0).T, stack.kept.take(places.items, axis=0).T
        seen = stack.seen.take(places.items, axis=0).T
        firsts = np.diff(at, prepend=-1).nonzero()[0]
        groups = firsts.searchsorted(np.arange(len(at)), "right") - 1

        def by_place(counts: Floats) -> Floats:
            return np.add.reduceat(counts, firsts, axis=1)[:, groups] if len(at) else counts

        explained = (kept + by_place(chosen)) / (seen + 1e-6)
        is_heard = (chosen > 0) & (weights > 0.05 * weights.max(axis=0, initial=0))
        if is_heard.any():
            features = features_of(reading, places.starts[firsts], places.ends[firsts], REACH)
            chosen = chosen.copy()
            for column in is_heard.any(axis=1).nonzero()[0]:
                if len((contexts := stack.layers[column].contexts).keys):
                    rows = is_heard[column].nonzero()[0]
                    scores = contexts.scores(stack.keys[pairs[rows]], features[groups[rows]])
                    chosen[column, rows] *= np.exp(
                        self.context[column] * scores[:, 0].clip(-20, 20)
                    )
        changed = by_place(chosen)
        return np.array([chosen, kept, changed - chosen]) * (explained / (kept + changed + 1e-9))


def _product(few: Floats, many: Floats) -> Floats:
    """`@`, without the threads of BLAS, which cost more than they save on so few rows."""
    return np.einsum("k,kn->n" if few.ndim == 1 else "rk,...kn->...rn", few, many)


def _affinity(layer: Layer, fields: Sequence[str]) -> Floats:
    shares = np.array([layer.fields.get(name, 0) for name in fields], np.float32)
    if not shares.any():
        return np.ones_like(shares)
    own = (shares / shares.max()) ** 2
    kin = np.array([[KINSHIP.get((one, other), 0) for other in fields] for one in fields])
    return np.maximum(own, own @ kin) if layer.kind == "mined" else own


def wording_features(places: Places, ratios: Floats, lines: Ints, scripts: NDArray) -> Floats:
    """Whether each term's writer used the source's wording, by its line and its document."""
    votes = ratios.clip(-3, 3) * _is_outer(places)
    script = scripts[lines]
    line = np.bincount(lines, votes)[lines] - votes
    # Lines of another script may well be another writer's.
    group = (script > 0).astype(np.intp)
    rest, doubt = (np.bincount(group, each)[group] - each for each in (votes, np.abs(votes)))
    document, own, is_native = rest / (doubt + 4), ratios.clip(-3, 7), script > 0
    columns = [own, line.clip(-4, 4), document, is_native, script < 0]
    columns += [document * is_native, own * is_native]
    return np.array([np.ones(len(own)), *columns], np.float32)


def _is_outer(places: Places) -> Flags:
    """A term within another is no second witness."""
    return np.diff(np.maximum.accumulate(places.ends), prepend=0) > 0


def sigmoid(odds: NDArray) -> NDArray:
    return (1 + np.tanh(odds / 2)) / 2
