"""Reading text for conversion: where a term may stand, and what stands around it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import CODE_POINTS, LINE_END, Codes, decode, encode
from ciqiao.text.tokens import EDGE
from ciqiao.text.trie import NONE, ROOT, WORD, Trie, child

Ints = NDArray[np.int32]

# What lies before a character: the inside of a word, the joint of a compound, or a word's start.
INSIDE, JOINT, START = range(3)
# A feature is a slot and a value. Model files hold features, so these numbers never change.
CHARACTER_BEFORE, CHARACTER_AFTER, TWO_BEFORE, TWO_AFTER, WORD_BEFORE, WORD_AFTER = range(6)
WHOLE_WORD, NEARBY = 6, 7
VALUE_BITS, FEATURE_BITS = 20, 23
NO_FEATURE = -1


class Reading(NamedTuple):
    """Folded text that ends in a line end, and its cut."""

    folded: Codes
    ids: Ints  # of each token
    token_at: Ints  # for each character
    seams: NDArray[np.int8]  # before each character, and after the last


class Places(NamedTuple):
    """Stretches of a reading, each with the number of the term or character that stands there."""

    items: Ints
    starts: Ints
    ends: Ints

    def where(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> "Places":
        return Places(*(column[chosen] for column in self))


@dataclass(frozen=True, eq=False)
class Reader:
    """It has its own fold, so that a model file means the same to every release."""

    folds: Codes  # two rows: characters, and what they fold to
    lexicon: Lexicon
    joints: NDArray[np.uint16]  # for each word, bit k is set if a part of it begins at offset k

    @cached_property
    def fold_table(self) -> Codes:
        table = np.arange(CODE_POINTS, dtype=np.uint32)
        table[self.folds[0]] = self.folds[1]
        table[0xD800:0xE000] = 0xFFFD
        return table

    def fold(self, text: str) -> str:
        return decode(self.fold_table[encode(text)])

    def read(self, codes: Codes) -> Reading:
        folded = self.fold_table.take(codes)
        tokens = cut(folded, self.lexicon, threads=1)
        return Reading(folded, tokens.ids, *_lay_out(tokens.ids, tokens.ends, self.joints))


@kernel
def _lay_out(ids: Ints, ends: Ints, joints: NDArray[np.uint16]) -> tuple[Ints, NDArray[np.int8]]:
    token_at, seams = np.empty(ends[-1], np.int32), np.full(ends[-1] + 1, START, np.int8)
    start = 0
    for token, end in enumerate(ends):
        token_at[start] = token
        for at in range(start + 1, end):
            token_at[at] = token
            seams[at] = (
                JOINT if at - start < 16 and joints[ids[token]] >> at - start & 1 else INSIDE
            )
        start = end
    return token_at, seams


class Lines(NamedTuple):
    of: Ints  # for each character, its line's number
    is_respelt: NDArray[np.bool_]  # for each line, whether it is in the target's script already


def find_lines(codes: Codes, scripts: NDArray[np.int8]) -> Lines:
    """`scripts` has each character's vote for being in the target's script."""
    # Reductions stay outside: a kernel with one makes numba import SciPy.
    of, votes = _lines(codes, scripts, np.count_nonzero(codes == LINE_END))
    return Lines(of, votes > 0)


@kernel
def _lines(codes: Codes, scripts: NDArray[np.int8], count: int) -> tuple[Ints, NDArray]:
    of, votes, line = np.empty(len(codes), np.int32), np.zeros(count), 0
    for at, code in enumerate(codes):
        of[at] = line
        votes[line] += scripts[code]
        line += code == LINE_END
    return of, votes


def find_terms(reading: Reading, terms: Trie) -> Places:
    """Every place where whole words, or whole parts of a compound, spell a term."""
    return Places(*_find_terms(reading.folded, reading.seams, terms))


@kernel
def _find_terms(folded: Codes, seams: NDArray[np.int8], terms: Trie) -> Ints:
    found = []
    for start in range(len(folded)):
        node, end = ROOT, start
        while seams[start] and end < len(folded):
            node, end = child(terms, node, folded[end]), end + 1
            if node == NONE:
                break
            if seams[end] and terms[node, WORD] != NONE:
                found.append((terms[node, WORD], start, end))
    places = np.empty((3, len(found)), np.int32)
    for number, (term, start, end) in enumerate(found):
        places[0, number], places[1, number], places[2, number] = term, start, end
    return places


def find_characters(codes: Codes, numbers: Ints) -> Places:
    """The places of the characters that have a number in this table of all code points."""
    items = numbers.take(codes)
    starts = np.flatnonzero(items >= 0).astype(np.int32)
    return Places(items[starts], starts, starts + 1)


@njit(inline="always")
def feature(slot: int, value: int) -> int:
    return slot << VALUE_BITS | value & (1 << VALUE_BITS) - 1


@njit(inline="always")
def _kind(code: int) -> int:
    """All Latin letters are one neighbour, and so are all digits."""
    return 97 if 97 <= code <= 122 else 48 if 48 <= code <= 57 else code


@njit(inline="always")
def _stand_in(words: Ints, word: int) -> int:
    return words[word] if word < len(words) else word


@njit(inline="always")
def _past_space(folded: Codes, at: int, step: int) -> int:
    return at + step if folded[at] == 32 else at


def features_of(reading: Reading, places: Places, words: Ints | None, reach: int) -> Ints:
    """A row for each place: its neighbours, and the words within `reach` tokens in its line.

    `words` gives for each id the one that stands for it.
    """
    words = np.empty(0, np.int32) if words is None else words
    return _features(*reading, places.starts, places.ends, words, reach)


@kernel
def _features(
    folded: Codes,
    ids: Ints,
    token_at: Ints,
    seams: NDArray[np.int8],
    starts: Ints,
    ends: Ints,
    words: Ints,
    reach: int,
) -> Ints:
    rows = np.full((len(starts), NEARBY + 2 * reach), NO_FEATURE, np.int32)
    for number in range(len(starts)):
        start, end, row = starts[number], ends[number], rows[number]
        # The text ends in a line end, so offset -1 is one too.
        for side, step in enumerate((-1, 1)):
            at = _past_space(folded, end if side else start - 1, step)
            near = _kind(folded[at])
            row[CHARACTER_BEFORE + side] = feature(CHARACTER_BEFORE + side, near)
            if ids[token_at[at]] == EDGE:
                continue
            pair = (near * 0x9E3779B1 + _kind(folded[at + step])) * 0x85EBCA6B >> 20
            row[TWO_BEFORE + side] = feature(TWO_BEFORE + side, pair)
            token = token_at[at]
            if seams[end if side else start] == START:
                row[WORD_BEFORE + side] = feature(WORD_BEFORE + side, _stand_in(words, ids[token]))
            else:
                row[WHOLE_WORD] = feature(WHOLE_WORD, ids[token])
                token += step
            for distance in range(reach):
                if ids[token] == EDGE:
                    break
                row[NEARBY + side * reach + distance] = feature(
                    NEARBY, _stand_in(words, ids[token])
                )
                token += step
    return rows
