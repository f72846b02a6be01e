"""Replacements of words: choosing those that fit together, and putting them into the text."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.keys import Flags, Floats, Ints, Places

# In place of a candidate's number.
GLOSSARY, MEMORY = -1, -2


class Edits(NamedTuple):
    """Stretches of a text, each with the word to put there."""

    starts: Ints
    ends: Ints
    words: NDArray[np.object_]
    confidences: Floats
    origins: Ints  # the candidate that each was, or GLOSSARY or MEMORY

    @classmethod
    def certain(cls, places: Places, words: NDArray[np.object_], origin: int) -> "Edits":
        size = len(words)
        return cls(
            places.starts, places.ends, words, np.ones(size, np.float32), np.full(size, origin)
        )

    def where(self, chosen: Flags | Ints) -> "Edits":
        return Edits._make([column[chosen] for column in self])

    def joined(self, other: "Edits") -> "Edits":
        """In order of their starts."""
        if not len(other.starts):
            return self
        both = Edits._make(np.concatenate([one, other[at]]) for at, one in enumerate(self))
        return both.where(both.starts.argsort(kind="stable"))

    def clear_of(self, is_held: Flags) -> "Edits":
        return self.where(~touches(self.starts, self.ends, is_held))

    def rows(self) -> list[tuple[int, int, str]]:
        return list(zip(self.starts.tolist(), self.ends.tolist(), self.words.tolist(), strict=True))


def covered(starts: Ints, ends: Ints, size: int) -> Flags:
    """For each offset, whether one of these stretches holds it."""
    steps = np.bincount(starts, minlength=size + 1) - np.bincount(ends, minlength=size + 1)
    return steps[:size].cumsum() > 0


def touches(starts: Ints, ends: Ints, is_marked: Flags) -> Flags:
    """For each stretch, whether it holds a marked offset."""
    marked = is_marked.nonzero()[0]
    return marked.searchsorted(starts) != marked.searchsorted(ends)


def best_apart(starts: Ints, ends: Ints, worths: NDArray) -> Flags:
    """Of stretches in order of their starts, those that are worth most and do not overlap."""
    is_first = np.ones(len(starts) + 1, np.bool_)
    is_first[1:-1] = starts[1:] >= np.maximum.accumulate(ends)[:-1]
    is_chosen = is_first[:-1] & is_first[1:]
    if is_chosen.all():
        return is_chosen
    # Each cluster of overlapping stretches is solved from its end, all clusters side by side.
    bounds, following = is_first.nonzero()[0], starts.searchsorted(ends)
    is_crowded = bounds[1:] - bounds[:-1] > 1
    firsts, at = bounds[:-1][is_crowded], bounds[1:][is_crowded]
    best, is_taken = np.zeros(len(starts) + 1), np.zeros(len(starts), np.bool_)
    while len(at):
        at = at - 1
        skipped = best[at + 1] * ~is_first[at + 1]
        taken = worths[at] + best[following[at]] * ~is_first[following[at]]
        best[at], is_taken[at] = np.maximum(taken, skipped), taken >= skipped
        at = at[~is_first[at]]
    while len(firsts):
        is_chosen[firsts] = is_taken[firsts]
        firsts = np.where(is_taken[firsts], following[firsts], firsts + 1)
        firsts = firsts[~is_first[firsts]]
    return is_chosen


def spliced(text: str, edits: Edits) -> str:
    between = map(slice, [0, *edits.ends.tolist()], [*edits.starts.tolist(), None])
    parts = zip(map(text.__getitem__, between), [*edits.words.tolist(), ""], strict=True)
    return "".join(chain.from_iterable(parts))


def placed(edits: Edits) -> tuple[Ints, Ints]:
    """The starts and ends of the new words, in the spliced text."""
    lengths = np.fromiter(map(len, edits.words), np.intp, len(edits.words))
    ends = edits.ends + (lengths - (edits.ends - edits.starts)).cumsum()
    return ends - lengths, ends


def stutters(before: NDArray, after: NDArray, edits: Edits) -> Flags:
    """Which new words repeat a neighbour, as 終端機 would in 终端机. The two texts are folded."""
    starts, ends = placed(edits)
    old, new = _echoes(before, edits.starts, edits.ends), _echoes(after, starts, ends)
    # One character often repeats by chance (網路路由), but not one that the partner adds.
    least = np.where(ends - starts > edits.ends - edits.starts, 1, 2)
    return ((old == 0) & (new >= least)).any(axis=0)


def _echoes(codes: NDArray, starts: Ints, ends: Ints) -> Ints:
    """How much of each stretch's head also stands just before it, and of its tail just after."""
    around = codes.take(np.array([starts, ends])[:, :, None] + np.arange(-3, 3), mode="wrap")
    echoes = np.zeros((2, len(starts)), np.intp)
    for size in (1, 2, 3):
        is_same = (around[:, :, 3 - size : 3] == around[:, :, 3 : 3 + size]).all(axis=2)
        echoes[is_same & (size < ends - starts)] = size
    return echoes
