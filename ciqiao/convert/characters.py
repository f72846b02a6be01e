"""Choosing among a character's forms (发: 發, 髮), by its word and its neighbours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.contexts import WHOLE_WORD, Features, Weights, features_of
from ciqiao.convert.keys import MULTIPLIER, Flags, Floats, Ints
from ciqiao.convert.reading import (
    COST_STEP,
    START,
    TABLE_SIZE,
    UNKNOWN_COST,
    VALUE_BITS,
    Reader,
    Reading,
    codes_of,
    shift_table,
    text_of,
)
from ciqiao.text.codes import Codes

# The log odds for leaving a form that is written already: one that both scripts have (后, 里), in
# a line of the target's script; and one that only the target's script has (髮, 係), anywhere.
SHARED_LEAD, NATIVE_LEAD = 4.0, 5.5


@dataclass(frozen=True, eq=False)
class Characters:
    """How one region writes. Each `folded` character has a row of `forms`, padded with 0."""

    usual: Codes  # two rows: characters, and the form that each has if nothing says otherwise
    native: Codes  # the characters that only its script has
    foreign: Codes  # those that only the other script has
    folded: Codes
    forms: Codes
    odds: Floats
    weights: Weights
    # Each is the usual form of a character, and then another of the same meaning (台臺).
    variants: Sequence[str]
    accepted: str  # those other forms that the region writes too
    fixed: Sequence[str]  # words in which no other form will do (台州)

    @cached_property
    def _shifts(self) -> Codes:
        return shift_table(*self.usual)

    @cached_property
    def _scripts(self) -> NDArray[np.int8]:
        scripts = np.zeros(TABLE_SIZE + 1, np.int8)
        scripts[self.native], scripts[self.foreign] = 1, -1
        return scripts

    @cached_property
    def _rows(self) -> NDArray[np.int16]:
        rows = np.full(TABLE_SIZE + 1, -1, np.int16)
        rows[self.folded] = np.arange(len(self.folded))
        return rows

    def scripts(self, codes: Codes) -> NDArray[np.int8]:
        """1 for each native character, -1 for each foreign one, and 0 for the rest."""
        return self._scripts.take(codes, mode="clip")

    def spelt(self, terms: Sequence[str], reader: Reader) -> list[str]:
        """Terms as they are, but for those with a character that this region never writes."""
        codes = codes_of("".join(f"{term}\n" for term in terms) or "\n")
        reading = reader.read(codes)
        lines = reading.lines[reading.token_at]
        is_alien = (self.scripts(codes) < 0) & ~np.isin(codes, self.forms)
        is_foreign = np.bincount(lines, is_alien) > 0
        respelled = self.respell(codes, reading, reader, ~is_foreign)
        return text_of(np.where(is_foreign[lines], respelled, codes)).split("\n")[: len(terms)]

    def doubtful(self, reading: Reading) -> tuple[Ints, Ints]:
        """The offsets of the characters that have several forms, and their rows."""
        rows = self._rows.take(reading.folded, mode="clip")
        at = (rows >= 0).nonzero()[0]
        return at, rows[at].astype(np.intp)

    def respell(self, codes: Codes, reading: Reading, reader: Reader, is_native: Flags) -> Codes:
        """The text in this region's usual forms. `is_native` lines are in its script already."""
        respelled = codes + self._shifts.take(codes, mode="clip")
        if is_native.any():
            at = (respelled != codes).nonzero()[0]
            at = at[is_native[reading.line_at(at)] & (self.scripts(codes[at]) == 0)]
            respelled[at] = codes[at]
        at, rows = self.doubtful(reading)
        if not len(at):
            return respelled
        forms, owners = self.forms[rows], self.folded[rows] * MULTIPLIER
        scores = self.odds[rows] + self.weights.scores(owners, form_features(reading, reader, at))
        # Another region's variant (裏) also tells which form is meant (裡).
        is_told = self.scripts(codes[at]) > 0
        is_written = forms == codes[at, None]
        is_variant = is_told & ~is_written.any(axis=1)
        is_written[is_variant] = forms[is_variant] == respelled[at[is_variant], None]
        leads = np.where(is_told, NATIVE_LEAD, SHARED_LEAD * is_native[reading.line_at(at)])
        best = forms[np.arange(len(at)), (scores + leads[:, None] * is_written).argmax(axis=1)]
        respelled[at] = np.where(is_told & ~is_written.any(axis=1), respelled[at], best)
        return respelled


def form_features(reading: Reading, reader: Reader, at: Ints) -> Features:
    """A set phrase of the lexicon (一出好戏) stands for the word, however the text was cut.

    For a character that was cut off alone, so does one that is no word (表停), though it ends
    inside the next.
    """
    features, is_start = features_of(reading, at, at + 1), reading.seams == START
    covers = np.full(len(reading.folded), -1, np.int32)
    for length, items, starts in reading.phrases:
        values = reader.values[items] | WHOLE_WORD << VALUE_BITS
        is_opening, is_whole = is_start[starts], is_start[starts + length]
        is_alone = is_opening & is_start[starts + 1] & ~is_whole & (covers[starts] < 0)
        is_alone &= reader.costs[items] * COST_STEP > UNKNOWN_COST - 1
        covers[starts[is_alone]] = values[is_alone]
        is_whole &= is_opening
        covers[starts[is_whole, None] + np.arange(length)] = values[is_whole, None]
    features[:, WHOLE_WORD] = np.where(covers[at] < 0, features[:, WHOLE_WORD], covers[at])
    return features


class Variants:
    """The forms that a user has asked for. Of the other accepted ones, a text keeps its own."""

    def __init__(self, characters: Characters, asked: str) -> None:
        self.turned = str.maketrans(
            {pair[0]: pair[1] for pair in characters.variants if pair[1] in asked}
        )
        free = [
            pair
            for pair in characters.variants
            if pair[1] in characters.accepted and not set(pair) & set(asked)
        ]
        self._others = shift_table(*codes_of("".join(free)).reshape(-1, 2).T)
        fixed = [word for word in characters.fixed if word.translate(self.turned) != word]
        self._words = re.compile("|".join([*fixed, *map(chr, self.turned)]))

    def applied(self, codes: Codes, respelled: Codes) -> Codes:
        is_accepted = respelled + self._others.take(respelled, mode="clip") == codes
        respelled = np.where(is_accepted, codes, respelled)
        if not self.turned:
            return respelled
        turned = self._words.sub(self._turn, text_of(respelled))
        return codes_of(turned).copy()

    def _turn(self, found: re.Match[str]) -> str:
        return found[0] if found[0][1:] else found[0].translate(self.turned)
