"""Replacements of words: choosing those that fit together, and putting them into the text."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.chooser import Floats
from ciqiao.convert.reading import Ints
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import Codes, encode


class Edits(NamedTuple):
    """Places of terms, in order of their starts, each with the partner to put there."""

    starts: Ints
    ends: Ints
    terms: Ints
    partners: Ints
    confidences: Floats

    def where(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> "Edits":
        return Edits._make(column[chosen] for column in self)

    def rows(self) -> list[tuple[int, int, int, int, float]]:
        return list(zip(*(column.tolist() for column in self), strict=True))


class Words(NamedTuple):
    """Word k is `codes[bounds[k] : bounds[k + 1]]`."""

    codes: Codes
    bounds: NDArray[np.int64]

    @classmethod
    def of(cls, words: list[str]) -> "Words":
        return cls(encode("".join(words)), np.cumsum([0, *map(len, words)]))


def best_apart(edits: Edits, worths: Floats) -> Edits:
    """The edits that are worth the most together, without overlapping."""
    return edits.where(_best_apart(edits.starts, edits.ends, worths))


@kernel
def _best_apart(starts: Ints, ends: Ints, worths: Floats) -> NDArray[np.bool_]:
    best, following = np.zeros(len(starts) + 1), np.empty(len(starts), np.int64)
    for at in range(len(starts) - 1, -1, -1):
        after = at + 1
        while after < len(starts) and starts[after] < ends[at]:
            after += 1
        best[at] = max(best[at + 1], worths[at] + best[after])
        following[at] = after if best[at] > best[at + 1] else -1
    is_chosen, at = np.zeros(len(starts), np.bool_), 0
    while at < len(starts):
        is_chosen[at] = following[at] >= 0
        at = max(at + 1, following[at])
    return is_chosen


def spliced(codes: Codes, edits: Edits, words: Words) -> tuple[Codes, Ints, Ints]:
    """The text with the edits made, and the starts and ends of their partners in it."""
    lengths = np.diff(words.bounds)[edits.partners]
    ends = (edits.ends + np.cumsum(lengths - (edits.ends - edits.starts))).astype(np.int32)
    size = len(codes) + (ends[-1] - edits.ends[-1] if len(ends) else 0)
    new = np.empty(size, np.uint32)
    _splice(codes, edits.starts, edits.ends, edits.partners, *words, new)
    return new, (ends - lengths).astype(np.int32), ends


@kernel
def _splice(
    codes: Codes,
    starts: Ints,
    ends: Ints,
    partners: Ints,
    words: Codes,
    bounds: NDArray[np.int64],
    new: Codes,
) -> None:
    read = written = 0
    for edit in range(len(starts) + 1):
        for at in range(read, starts[edit] if edit < len(starts) else len(codes)):
            new[written], written = codes[at], written + 1
        if edit < len(starts):
            for at in range(bounds[partners[edit]], bounds[partners[edit] + 1]):
                new[written], written = words[at], written + 1
            read = ends[edit]


def without_stutters(folded: Codes, edits: Edits, terms: Words) -> Edits:
    """The edits whose partners do not repeat their neighbours, as 終端機 would in 终端机."""
    new, starts, ends = spliced(folded, edits, terms)
    before, after = _echoes(folded, edits.starts, edits.ends), _echoes(new, starts, ends)
    # One character often repeats by chance (網路路由), but not one that the partner adds.
    least = np.where(ends - starts > edits.ends - edits.starts, 1, 2)
    return edits.where(~((before == 0) & (after >= least)).any(axis=0))


@kernel
def _echoes(codes: Codes, starts: Ints, ends: Ints) -> Ints:
    """How much of each stretch's head also stands just before it, and of its tail just after."""
    echoes = np.zeros((2, len(starts)), np.int32)
    for number in range(len(starts)):
        for side, seam in enumerate((starts[number], ends[number])):
            for size in range(1, min(ends[number] - starts[number], seam + 1, len(codes) - seam)):
                same = 0
                while same < size and codes[seam - size + same] == codes[seam + same]:
                    same += 1
                if same == size:
                    echoes[side, number] = size
    return echoes
