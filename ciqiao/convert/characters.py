"""Choosing among a character's forms (发: 發, 髮)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.chooser import Chooser, Floats
from ciqiao.convert.reading import (
    Ints,
    Lines,
    Reader,
    Reading,
    features_of,
    find_characters,
    find_lines,
)
from ciqiao.text.codes import CODE_POINTS, Codes, decode, encode

# A character's context is its word and its neighbours, and no farther words.
REACH = 0
# What speaks for leaving a character, in a line that is already in the target's script.
ALREADY_LEAD = 9.0


@dataclass(frozen=True, eq=False)
class Characters:
    """Each of the `written` characters has a row of `forms`, padded with 0, and their `odds`."""

    written: Codes
    forms: Codes
    odds: Floats
    native: Codes  # the characters that only the target writes
    chooser: Chooser

    @cached_property
    def _first_forms(self) -> Codes:
        table = np.arange(CODE_POINTS, dtype=np.uint32)
        table[self.written] = self.forms[:, 0]
        return table

    @cached_property
    def _doubtful(self) -> Ints:
        return numbered(self.written, self.forms[:, 1] > 0)

    @cached_property
    def scripts(self) -> NDArray[np.int8]:
        """For every code point, 1 if only the target writes it, and -1 if the target never does."""
        table = np.zeros(CODE_POINTS, np.int8)
        table[self.native] = 1
        table[self.written[(self.forms != self.written[:, None]).all(axis=1)]] = -1
        return table

    def respell(self, codes: Codes, reading: Reading, lines: Lines) -> Codes:
        """The text in the target's forms."""
        respelled = self._first_forms.take(codes)
        places = find_characters(codes, self._doubtful)
        forms = self.forms[places.items]
        scores = self.chooser.scores(places.items, features_of(reading, places, None, REACH))
        is_respelt = lines.is_respelt[lines.of[places.starts], None]
        stays = (forms == codes[places.starts, None]) & is_respelt
        best = (scores + self.odds[places.items] + np.float32(ALREADY_LEAD) * stays).argmax(axis=1)
        respelled[places.starts] = forms[np.arange(len(best)), best]
        return respelled

    def spelt(self, terms: Sequence[str], reader: Reader) -> list[str]:
        """Terms as they are, but for those with a character that the target never writes."""
        codes = encode("".join(f"{term}\n" for term in terms) or "\n")
        lines = find_lines(codes, self.scripts)
        is_foreign = np.bincount(lines.of, self.scripts[codes] < 0) > 0
        respelled = self.respell(codes, reader.read(codes), lines)
        return decode(np.where(is_foreign[lines.of], respelled, codes)).split("\n")[: len(terms)]


def numbered(characters: Codes, wanted: np.ndarray | slice = slice(None)) -> Ints:
    table = np.full(CODE_POINTS, -1, np.int32)
    table[characters[wanted]] = np.arange(len(characters))[wanted]
    return table
