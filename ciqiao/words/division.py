"""Terms taken apart: the PMI of their divisions, and their likeliest pieces.

A term that the lexicon holds is counted as if it did not: its parts get its occurrences back.
Words and candidates are so measured alike.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciqiao.corpus.columns import encode_lines
from ciqiao.runtime.kernels import kernel
from ciqiao.words.mixed import letter_ends
from ciqiao.words.spans import Flags, Floats, Ints, find_terms
from ciqiao.words.survey import Survey
from ciqiao.words.terms import Terms

PARTS_AT_ONCE = 1 << 20
NO_TERM = 0


@dataclass(frozen=True)
class Divided:
    """Terms of one length. `parts[row, start, end]` is the id of a substring, or NO_TERM."""

    ids: Ints
    parts: Ints
    in_pieces: Floats  # how often each term stands as a run of tokens

    @property
    def length(self) -> int:
        return self.parts.shape[1] - 1

    @cached_property
    def _offsets(self) -> Ints:
        return np.arange(len(self.ids)) * (self.length + 1) ** 2

    @cached_property
    def letters(self) -> Ints:
        return self.parts[:, np.arange(self.length), np.arange(self.length) + 1]

    def part(self, start: Ints | int, end: Ints | int) -> Ints:
        return self.parts.take(self._offsets + (start * (self.length + 1) + end))

    def elsewhere(self, survey: Survey, start: Ints | int, end: Ints | int) -> Floats:
        """How often a part stands as whole tokens outside its term."""
        part = self.part(start, end)
        return np.maximum(survey.count[part] - self.in_pieces, 0) * (part != NO_TERM)


def divide(terms: Terms, survey: Survey, ids: Ints) -> Iterator[Divided]:
    for length in np.unique(terms.lengths[ids]):
        alike = ids[terms.lengths[ids] == length]
        width = length + 1
        for chunk in np.array_split(alike, len(alike) * width**2 // PARTS_AT_ONCE + 1):
            codes = encode_lines(terms.words.gather(chunk))
            ends = letter_ends(codes)
            found, firsts, lasts = find_terms(codes, ends, terms.trie)
            letters = np.cumsum(codes[ends - 1] != ord(" ")) - 1
            firsts, lasts = letters[firsts], letters[lasts]
            parts = np.full((len(chunk) * width, width), NO_TERM, np.int32)
            parts[firsts, lasts % width + 1] = found
            in_pieces = survey.count[chunk] - survey.usage[chunk]
            yield Divided(chunk, parts.reshape(-1, width, width), in_pieces)


def pmi(divided: Divided, survey: Survey, in_lexicon: Flags) -> Floats:
    """Pointwise mutual information (Eqs. 11 to 13), in nats. A character always is a term."""
    length, own, total = divided.length, survey.count[divided.ids], survey.tokens

    def p(start: Ints | int, end: Ints | int) -> Floats:
        return (divided.elsewhere(survey, start, end) + own) / total

    # Where the longest term at the left ends, and where the longest at the right starts.
    left, right = np.full(len(own), 1), np.full(len(own), length - 1)
    for size in range(2, length):
        left[in_lexicon[divided.parts[:, 0, size]]] = size
        right[in_lexicon[divided.parts[:, length - size, length]]] = length - size

    at_left, at_right = p(0, left) * p(left, length), p(0, right) * p(right, length)
    in_three = p(0, left) * p(left, right) * p(right, length) + at_left + at_right
    # Where the two meet, both divisions are the same, and Eq. 13 is Eq. 12.
    by_chance = np.where(left < right, in_three, np.maximum(at_left, at_right))
    return np.log(own / total / by_chance)


def piece_ends(divided: Divided, weights: Floats) -> Ints:
    """The likeliest cut of each term into other terms: `[row, start]` is where a piece ends."""
    return _piece_ends(divided.parts, weights.astype(float, copy=False))


@kernel
def _piece_ends(parts: Ints, weights: Floats) -> Ints:
    length = parts.shape[1] - 1
    best, ends = np.zeros(length + 1), np.full((len(parts), length + 1), length)
    for row in range(len(parts)):
        for start in range(length - 1, -1, -1):
            best[start], ends[row, start] = -np.inf, start + 1
            for end in range(start + 1, length + (start > 0)):
                score = weights[parts[row, start, end]] + best[end]
                if score > best[start]:
                    best[start], ends[row, start] = score, end
    return ends
