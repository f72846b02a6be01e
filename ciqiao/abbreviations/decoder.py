"""Eq. 1 of the 2006 paper: the likeliest root words behind a text."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ciqiao.abbreviations.bigram import Bigram
from ciqiao.runtime.kernels import kernel
from ciqiao.text.tokens import EDGE


class Lattice(NamedTuple):
    """Ways to read stretches of a text, in order of their ends. Some path must span the text.

    An arc reads a stretch as a root of one or more words, from `heads` to `tails`.
    """

    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    heads: NDArray[np.int64]
    tails: NDArray[np.int64]
    # ln P(stretch | root), and for a root of several words also ln P(the others | head).
    weights: NDArray[np.float64]


@njit(inline="always")
def _transition(bigram: Bigram, before: int, word: int) -> float:
    low, end = bigram.row_starts[before], bigram.row_starts[before + 1]
    high = end
    while low < high:
        middle = (low + high) // 2
        if bigram.columns[middle] < word:
            low = middle + 1
        else:
            high = middle
    seen = bigram.seen[low] if low < end and bigram.columns[low] == word else 0.0
    return np.log(seen + bigram.rest[before] * bigram.unigram[word])


@kernel
def _forward(lattice: Lattice, bigram: Bigram, ending: NDArray) -> tuple[NDArray, NDArray]:
    """For each arc, the best score of a path that ends with it, and the arc before it."""
    scores, previous = np.empty(len(lattice.ends)), np.empty(len(lattice.ends), np.int64)
    for arc in range(len(scores)):
        start, head = lattice.starts[arc], lattice.heads[arc]
        best, previous[arc] = _transition(bigram, EDGE, head) if start == 0 else -np.inf, -1
        for before in range(ending[start], ending[start + 1]):
            if scores[before] > best:
                score = scores[before] + _transition(bigram, lattice.tails[before], head)
                if score > best:
                    best, previous[arc] = score, before
        scores[arc] = best + lattice.weights[arc]
    return scores, previous


def best_arcs(lattice: Lattice, bigram: Bigram) -> tuple[NDArray[np.int64], float]:
    """The arcs of the best path from a line's start, and its log probability."""
    if not len(lattice.ends):
        return np.empty(0, np.int64), 0.0
    ending = np.searchsorted(lattice.ends, np.arange(lattice.ends[-1] + 1))
    scores, previous = _forward(lattice, bigram, ending)
    path = [ending[-1] + scores[ending[-1] :].argmax()]
    while previous[path[-1]] >= 0:
        path.append(previous[path[-1]])
    return np.array(path[::-1]), float(scores[path[0]])
