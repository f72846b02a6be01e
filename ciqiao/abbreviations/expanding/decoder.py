"""Eq. 1 of the 2006 paper: Viterbi decoding of the root words behind a text, by a word bigram."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array

from ciqiao.runtime.kernels import kernel
from ciqiao.text.tokens import EDGE

DISCOUNT = 0.75
# What every word's count gains, so that a word outside the corpus is possible.
UNSEEN = 0.5


class Bigram(NamedTuple):
    """P(b | a) is `seen` (a sparse matrix's three arrays) at [a, b] plus `rest[a] * unigram[b]`."""

    row_starts: NDArray[np.int64]
    columns: NDArray[np.int64]
    seen: NDArray[np.float64]
    rest: NDArray[np.float64]
    unigram: NDArray[np.float64]

    @classmethod
    def of(cls, pairs: csr_array, counts: NDArray[np.float64]) -> "Bigram":
        """From the counts of adjacent words. What `pairs` leaves out goes to the unigram."""
        seen = pairs.astype(np.float64)
        seen.data = (seen.data - DISCOUNT).clip(min=0) / np.repeat(counts, np.diff(seen.indptr))
        seen.eliminate_zeros()
        seen.sort_indices()
        return cls(
            seen.indptr.astype(np.int64),
            seen.indices.astype(np.int64),
            seen.data,
            1 - seen.sum(axis=1),
            (counts + UNSEEN) / (counts + UNSEEN).sum(),
        )


def count_pairs(ids: NDArray[np.int32], words: int) -> csr_array:
    """How often each word follows each other. The text's last token, EDGE, precedes its first."""
    return coo_array((np.ones(len(ids), np.int32), (np.roll(ids, 1), ids)), (words, words)).tocsr()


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
