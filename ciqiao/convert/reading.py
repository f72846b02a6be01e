"""Reading text for conversion: its fold, its likeliest words, and where a term may stand.

A term counts only between seams, so 国内存在 holds no 内存, while 鼠标垫 holds 鼠标.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.keys import MULTIPLIER, Flags, Floats, Ints, Keys, Phrases, Places
from ciqiao.text.codes import LINE_END, Codes

# What lies before a character: the inside of a word, the joint of a compound, or a word's start.
INSIDE, JOINT, START = range(3)
# Longer entries are phrases, which their words cut well enough.
LONGEST_WORD = 4
# Words overlap without a break for this long only in text such as 哈哈哈….
LONGEST_RUN = 64
# A word's log probability is kept as a byte, in these steps. That of an unknown one:
COST_STEP, UNKNOWN_COST = 0.1, 18.0
# No table tells apart the code points from here on.
TABLE_SIZE = 0x33480
VALUE_BITS = 20
LETTER, DIGIT = ord("a"), ord("0")
_LENGTHS = np.arange(1, LONGEST_WORD + 1)


class Reading(NamedTuple):
    """Folded text that ends in a line end, and its cut."""

    folded: Codes
    kinds: Codes  # the same, with one letter for all letters and one digit for all digits
    seams: NDArray[np.int8]  # before each character, and after the last
    token_at: Ints  # for each character
    words: Ints  # for each token: its number in the lexicon, or -1
    values: NDArray[np.uint32]  # for each token: a short hash
    lines: Ints  # for each token: its line's number
    phrases: list[tuple[int, Ints, Ints]]  # the lexicon's entries by length, in the cut or not

    def line_at(self, offsets: Ints) -> Ints:
        return self.lines[self.token_at[offsets]]

    def find(self, terms: Phrases) -> Places:
        """Every place where whole words, or whole parts of a compound, spell a term."""
        places = terms.places(self.folded, self.seams[:-1].nonzero()[0])
        return places.where(self.seams[places.ends] != INSIDE)

    def is_whole(self, places: Places) -> Flags:
        return (self.seams[places.starts] == START) & (self.seams[places.ends] == START)


@dataclass(frozen=True, eq=False)
class Reader:
    """It has its own fold, so that it needs none of OpenCC's tables."""

    folds: Codes  # two rows: characters, and what they fold to
    lexicon: Phrases
    costs: NDArray[np.uint8]  # for each word, less its log probability
    joints: NDArray[np.uint8]  # for each word, bit k is set if a part of it begins at offset k
    # Words of the user's own, and their costs.
    extra: Phrases = field(default_factory=lambda: Phrases.of([]))
    extra_costs: Floats = field(default_factory=lambda: np.empty(0, np.float32))

    @cached_property
    def _shifts(self) -> Codes:
        return shift_table(*self.folds)

    @cached_property
    def values(self) -> NDArray[np.uint32]:
        return values_of(np.append(self.lexicon.whole_keys, self.extra.whole_keys))

    def fold_codes(self, codes: Codes) -> Codes:
        return codes + self._shifts.take(codes, mode="clip")

    def fold(self, text: str) -> str:
        return text_of(self.fold_codes(codes_of(text)))

    def fold_all(self, terms: Sequence[str]) -> list[str]:
        return self.fold("\n".join(terms)).split("\n")[: len(terms)]

    def fold_pairs(self, pairs: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
        folded = self.fold_all([term for pair in pairs for term in pair])
        return list(zip(folded[::2], folded[1::2], strict=True))

    def with_pieces(self, terms: Sequence[str]) -> list[str]:
        """The folded terms that could be words, and that the cut leaves a lone character of."""
        terms = [term for term in dict.fromkeys(terms) if 1 < len(term) <= LONGEST_WORD]
        if not terms:
            return []
        reading = self.read(codes_of("\n".join(terms) + "\n"))
        pieces = np.bincount(reading.lines, np.bincount(reading.token_at) == 1) - 1
        return [term for term, count in zip(terms, pieces, strict=False) if count]

    def with_words(self, most_costs: Mapping[str, float]) -> "Reader":
        """A reader that keeps these folded terms whole, and takes none for rarer than its cost."""
        wanted = {term: cost for term, cost in most_costs.items() if 1 < len(term) <= LONGEST_WORD}
        if not wanted:
            return self
        reading = self.read(codes_of("\n".join(wanted) + "\n"))
        costs = np.where(reading.words < 0, UNKNOWN_COST, self.costs[reading.words] * COST_STEP)
        apart = np.bincount(reading.lines, costs) - UNKNOWN_COST
        extra = Phrases.of(list(wanted))
        extra_costs = np.empty(len(extra), np.float32)
        extra_costs[extra.numbers(list(wanted))] = np.minimum(apart - 0.05, list(wanted.values()))
        return replace(self, extra=extra, extra_costs=extra_costs)

    def read(self, codes: Codes) -> Reading:
        folded = self.fold_codes(codes)
        kinds = _KINDS.take(folded, mode="clip")
        is_latin = kinds > 0
        kinds = np.where(is_latin, kinds, folded)
        # No word starts or ends inside a run of letters and digits.
        is_open = np.ones(len(folded) + 1, np.bool_)
        is_open[1:-1] = ~(is_latin[1:] & is_latin[:-1])
        costs, words, phrases = self._lattice(folded, is_open)
        is_start = cheapest_cut(costs) & is_open

        bounds = is_start.nonzero()[0]
        starts, lengths = bounds[:-1], bounds[1:] - bounds[:-1]
        ids = words[np.minimum(lengths, LONGEST_WORD) - 1, bounds[1:]]
        ids[lengths > LONGEST_WORD] = -1
        values = np.where(ids < 0, values_of(kinds[starts] * MULTIPLIER), self.values.take(ids))
        ids[ids >= len(self.costs)] = -1
        seams = is_start.view(np.int8) * np.int8(START)
        compounds = ((lengths > 2) & (ids >= 0)).nonzero()[0]
        rows, offsets = (self.joints[ids[compounds], None] >> _LENGTHS & 1).nonzero()
        seams[starts[compounds[rows]] + offsets + 1] = JOINT
        is_end = folded[starts] == LINE_END
        token_at, lines = is_start[:-1].cumsum() - 1, is_end.cumsum() - is_end
        return Reading(folded, kinds, seams, token_at, ids, values, lines, phrases)

    def _lattice(self, folded: Codes, is_open: Flags) -> tuple[Floats, NDArray[np.int32], list]:
        """By length and end: each word's cost and number."""
        costs = np.full((LONGEST_WORD, len(folded) + 1), np.inf, np.float32)
        words, phrases = np.full(costs.shape, -1, np.int32), []
        costs[0] = UNKNOWN_COST
        starts = is_open[:-1].nonzero()[0]
        for length, items, at in self.lexicon.by_length(folded, starts):
            if length > 1:
                phrases.append((length, items, at))
            if length <= LONGEST_WORD:
                costs[length - 1, at + length] = self.costs.take(items) * np.float32(COST_STEP)
                words[length - 1, at + length] = items
        for length, items, at in self.extra.by_length(folded, starts) if len(self.extra) else ():
            cells = length - 1, at + length
            costs[cells] = np.minimum(costs[cells], self.extra_costs[items])
            words[cells] = np.where(words[cells] < 0, items + len(self.costs), words[cells])
        costs[1:, (~is_open).nonzero()[0]] = np.inf
        return costs, words, phrases


def cheapest_cut(costs: Floats) -> Flags:
    """Viterbi's search, by length and end of word. Gives for each offset whether a word starts.

    Few words overlap, so the text falls into short runs, which are all searched side by side.
    """
    size, is_word = costs.shape[1], costs < np.inf
    is_cut = np.ones(size, np.bool_)
    for length in _LENGTHS[1:]:
        for back in range(1, length):
            is_cut[:-back] &= ~is_word[length - 1, back:]
    cuts = is_cut.nonzero()[0]
    for run in (cuts[1:] - cuts[:-1] > LONGEST_RUN).nonzero()[0]:
        is_cut[cuts[run] : cuts[run + 1] : LONGEST_RUN] = True
    cuts = is_cut.nonzero()[0]
    is_long = cuts[1:] - cuts[:-1] > 1
    at, last = cuts[:-1][is_long], cuts[1:][is_long]

    totals, lengths, ends = np.zeros(size, np.float32), np.ones(size, np.intp), last
    for step in range(1, LONGEST_RUN + 1):
        at = at + 1
        options = costs[:step].take(at, axis=1)
        options[: step - 1] += totals.take(at - _LENGTHS[: step - 1, None])
        totals[at], lengths[at] = options.min(axis=0), options.argmin(axis=0) + 1
        if not (is_going := at < last).any():
            break
        at, last = at[is_going], last[is_going]
    while len(ends):
        ends = ends - lengths[ends]
        ends = ends[~is_cut[ends]]
        is_cut[ends] = True
    return is_cut


def values_of(keys: Keys) -> NDArray[np.uint32]:
    return (keys >> np.uint64(64 - VALUE_BITS)).astype(np.uint32)


def shift_table(characters: Codes, others: Codes) -> Codes:
    """What to add to each code point, for `take` with `mode="clip"`."""
    shifts = np.zeros(TABLE_SIZE + 1, np.uint32)
    shifts[characters] = others - characters
    return shifts


def codes_of(text: str) -> Codes:
    """A string may hold half of a surrogate pair, which must come back as it was."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def text_of(codes: Codes) -> str:
    return codes.tobytes().decode("utf-32-le", "surrogatepass")


_KINDS = np.zeros(129, np.uint32)
_KINDS[LETTER : LETTER + 26], _KINDS[DIGIT : DIGIT + 10] = LETTER, DIGIT
