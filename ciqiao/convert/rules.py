"""Choosing between leaving a word and each of its partners.

A line was written either in the source's wording or already in the target's. A source writer's
word means what one of its partners means, or what the target means by that same word, in the
proportions that `transport` finds. The context then says which, and the rest of the line says
who wrote it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.chooser import Chooser, Floats
from ciqiao.convert.edits import Edits
from ciqiao.convert.field import Field, doubts_at
from ciqiao.convert.reading import START, Ints, Lines, Places, Reading, features_of, find_terms
from ciqiao.corpus.columns import encode_lines
from ciqiao.text.trie import Trie, build_trie

# How many words on each side are a context.
REACH = 8
# Contexts are learned from few writers and topics, and so overstate what they know.
CONTEXT_WEIGHT = 0.6
# The log odds against changing a part of a compound, which may have a sense of its own.
COMPOUND_DOUBT = 0.5
# The log odds that a line has the source's wording, by whether it is in the target's script.
SOURCE_ODDS, RESPELT_ODDS = 1.0, -1.0
# A line in the target's wording may still hold a word of the source's. And in any line, a word
# that the target writes too is no fault.
LEAST_SOURCE_SHARE, MOST_SOURCE_SHARE = 0.15, 0.45
# If another partner is the right one, the best is still this likely to beat leaving the word.
RIVAL_SHARE = 0.5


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
    field: Field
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
        scores[:, 0] += COMPOUND_DOUBT * is_part + doubts_at(places, reading, self.field)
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
        # Squared, since a wrong pair changes the meaning, where a needless one changes the style.
        chances *= self.validity[terms] ** 2 / chances.sum(axis=1, keepdims=True)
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
        return (
            LEAST_SOURCE_SHARE
            + (MOST_SOURCE_SHARE - LEAST_SOURCE_SHARE) * (1 + np.tanh(odds / 2)) / 2
        )


def trie_of(terms: Sequence[str]) -> Trie:
    return build_trie(encode_lines(pl.Series(terms, dtype=pl.String)))
