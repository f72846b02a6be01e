"""Choosing between leaving a word and each of its partners.

A line was written either in the source's wording or already in the target's. A source writer's
word means what one of its partners means, or what the target means by that same word, in the
proportions that `transport` finds. The context then says which, and the rest of the line says
who wrote it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.chooser import WIDTH, Chooser, Floats, learn, lessons_of
from ciqiao.convert.edits import Edits
from ciqiao.convert.field import Typicality, doubts_at, typicality_of
from ciqiao.convert.reading import (
    START,
    Ints,
    Lines,
    Places,
    Reader,
    Reading,
    features_of,
    find_terms,
)
from ciqiao.convert.samples import draw_examples
from ciqiao.convert.transport import transport
from ciqiao.text.codes import encode_lines
from ciqiao.text.lexicon import UNKNOWN
from ciqiao.text.trie import Trie, build_trie

REACH = 8
EXAMPLES = 3000
PENALTIES = np.array([3, 3, 3, 3, 3, 3, 3, 8], np.float32)
LEAST_WEIGHT = 0.15
# Uses that every term is taken to have on each side, and that a listed pair adds to its own side.
UNSEEN_USES, LISTED_USES = 0.5, 10.0
EASE = 1.0
# A term's lean counts this much towards its line's, up to a limit, since topics lean too.
LEAN_WEIGHT, MOST_LEAN = 0.5, 2.0
# However much of a line is in the target's wording, a word in it may still be the source's.
LEAST_SOURCE_SHARE = 0.25
# The log odds against changing a part of a compound, which may have a sense of its own.
COMPOUND_DOUBT = 0.5
CONTEXT_WEIGHT = 0.9
# The log odds that a line has the source's wording, by whether it is in the target's script.
SOURCE_ODDS, RESPELT_ODDS = 1.0, -1.0
# If another partner is the right one, the best is still this likely to beat leaving the word.
RIVAL_SHARE = 0.5
# A word with a partner this likely stands for that partner as a context of other words.
STANDS_FOR = 0.6


@dataclass(frozen=True, eq=False)
class Rules:
    """Each of the folded `terms` has a row of `partners`: itself, others, and -1 for padding."""

    terms: list[str]
    spellings: list[str]  # as the target writes each
    partners: Ints
    # The log share of the source's uses of the term that mean what each partner does.
    odds: Floats
    validity: Floats  # the chance that each pair holds at all
    lean: Floats  # the log of the source's rate of each term over the target's
    telling: Floats  # how far that tells who wrote a line
    is_known: NDArray[np.bool_]  # whether the user has said what each term becomes
    stand_ins: Ints  # for each of the lexicon's ids, the one that serves as a context
    typicality: Typicality
    chooser: Chooser

    @cached_property
    def trie(self) -> Trie:
        return trie_of(self.terms)

    def propose(self, reading: Reading, lines: Lines) -> Edits:
        """The likeliest change at every place of a term that has a partner. They may overlap."""
        places = find_terms(reading, self.trie)
        has_partner = self.partners[places.items, 1] >= 0
        share = self._source_shares(places, lines)[has_partner]
        places = places.where(has_partner)
        features = features_of(reading, places, self.stand_ins, REACH)
        scores = CONTEXT_WEIGHT * self.chooser.scores(places.items, features)
        is_part = (reading.seams[places.starts] != START) | (reading.seams[places.ends] != START)
        scores[:, 0] += COMPOUND_DOUBT * is_part + doubts_at(places, reading, self.typicality)
        columns, confidences = self.choose(places.items, share, scores)
        partners = self.partners[places.items, columns]
        return Edits(places.starts, places.ends, places.items, partners, confidences)

    def choose(
        self, terms: NDArray, share: NDArray, scores: Floats | int
    ) -> tuple[NDArray, Floats]:
        """Each term's best column of `partners`, and the confidence in it.

        `share` is the chance that its writer is the source's, and `scores` are its context's.
        """
        is_known = self.is_known[terms]
        chances = np.exp(self.odds[terms]) * share[:, None]
        chances[:, 0] += (1 - share) * np.exp(-self.lean[terms]) * ~is_known
        chances *= np.exp(np.clip(scores, -30, 30))
        chances *= self.validity[terms] / chances.sum(axis=1, keepdims=True)
        best = chances.max(axis=1)
        confidences = np.where(is_known, 1, best + RIVAL_SHARE * (chances.sum(axis=1) - best))
        return chances.argmax(axis=1), confidences.astype(np.float32)

    def _source_shares(self, places: Places, lines: Lines) -> np.ndarray:
        """For each place, the chance that the rest of its line is in the source's wording."""
        line = lines.of[places.starts]
        # A term within another is no second witness.
        is_outer = np.diff(places.starts, append=-1) != 0
        is_outer[is_outer] = np.diff(np.maximum.accumulate(places.ends[is_outer]), prepend=0) > 0
        telling = self.telling[places.items] * is_outer
        odds = np.bincount(line, telling, len(lines.is_respelt))[line] - telling
        odds = odds + np.where(lines.is_respelt[line], RESPELT_ODDS, SOURCE_ODDS)
        return LEAST_SOURCE_SHARE + (1 - LEAST_SOURCE_SHARE) * (1 + np.tanh(odds / 2)) / 2


def trie_of(terms: Sequence[str]) -> Trie:
    return build_trie(encode_lines(pl.Series(terms, dtype=pl.String)))


class Side(NamedTuple):
    """One side's text, the places of the terms in it, and each term's count."""

    readings: Sequence[Reading]
    places: Sequence[Places]
    counts: np.ndarray

    @property
    def size(self) -> int:
        return sum(len(reading.ids) for reading in self.readings)


def learn_rules(
    pairs: pl.DataFrame,
    terms: list[str],
    spellings: list[str],
    reader: Reader,
    source: Side,
    target: Side,
) -> Rules:
    """`pairs` has the numbers of a `source` and a `target` term, `validity` and `listed`."""
    size = len(terms)
    sources, targets = pairs["source"].to_numpy(), pairs["target"].to_numpy()
    source_rates, target_rates = _rates(pairs, source, target)
    everyone, validity = np.arange(size), pairs["validity"].to_numpy()
    flows = transport(
        np.append(everyone, sources),
        np.append(everyone, targets),
        np.append(np.ones(size), EASE * validity**2),
        source_rates,
        target_rates,
    )
    kept = (
        pairs.with_columns(flow=flows[size:])
        .sort("source", "flow", "target", descending=[False, True, False])
        .with_columns(column=1 + pl.int_range(pl.len()).over("source"))
        .filter(pl.col("column") < WIDTH)
    )
    cells = kept["source"].to_numpy(), kept["column"].to_numpy()
    partners = np.full((size, WIDTH), -1, np.int32)
    shares, valid = np.zeros((2, size, WIDTH), np.float32)
    partners[:, 0], shares[:, 0] = everyone, flows[:size]
    partners[cells], shares[cells], valid[cells] = kept["target"], kept["flow"], kept["validity"]
    shares /= shares.sum(axis=1, keepdims=True)

    lean = np.log(source_rates / target_rates).astype(np.float32)
    surest = np.zeros(size, np.float32)
    for ends in (sources, targets):
        np.maximum.at(surest, ends, validity)
    telling = LEAN_WEIGHT * surest * lean.clip(-MOST_LEAN, MOST_LEAN)
    stand_ins = _stand_ins(reader, terms, partners, shares * valid)
    chooser = _learn_contexts(partners, stand_ins, target)
    with np.errstate(divide="ignore"):
        odds = np.log(shares)
    return Rules(
        terms,
        spellings,
        partners,
        odds,
        valid,
        lean,
        telling,
        np.zeros(size, np.bool_),
        stand_ins,
        typicality_of(reader, [*source.readings, *target.readings]),
        chooser,
    )


def _rates(pairs: pl.DataFrame, source: Side, target: Side) -> list[np.ndarray]:
    """Each side's uses of each term, in a text as long as the shorter side's."""
    shorter, listed = min(source.size, target.size), pairs.filter("listed")
    rates = []
    for side, column in ((source, "source"), (target, "target")):
        uses = side.counts * shorter / max(side.size, 1) + UNSEEN_USES
        uses[listed[column].to_numpy()] += LISTED_USES
        rates.append(uses)
    return rates


def _stand_ins(reader: Reader, terms: list[str], partners: Ints, chances: Floats) -> Ints:
    """Contexts are learned from the target's text, but met in the source's words."""
    ids = reader.lexicon.ids(pl.Series(terms, dtype=pl.String))
    best = ids[partners[np.arange(len(terms)), chances.argmax(axis=1)]]
    is_replaced = (chances.max(axis=1) >= STANDS_FOR) & (ids != UNKNOWN) & (best != UNKNOWN)
    stand_ins = np.arange(len(reader.lexicon), dtype=np.int32)
    stand_ins[ids[is_replaced]] = best[is_replaced]
    return stand_ins


def _learn_contexts(partners: Ints, stand_ins: Ints, target: Side) -> Chooser:
    """How each context shifts the odds between the target's own use of a term and its partners."""
    alternatives = np.where(partners[:, 1:2] >= 0, partners, -1)
    most = np.where(np.isin(np.arange(len(partners)), alternatives), EXAMPLES, 0)
    examples = draw_examples(target.readings, target.places, most, stand_ins, REACH)
    lessons = lessons_of(alternatives, examples.items)
    drawn = np.bincount(examples.items, minlength=len(partners)) + 0.01
    start = np.where(alternatives >= 0, np.log(drawn[alternatives]), -np.inf).astype(np.float32)
    return Chooser.of(
        *learn(lessons, examples.features, start[lessons.sets], PENALTIES), LEAST_WEIGHT
    )
