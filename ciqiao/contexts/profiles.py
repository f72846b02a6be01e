"""Context profiles: which words stand around a term, and how much more often than by chance."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.text.lexicon import EDGE
from ciqiao.workspace.kernels import kernel

# A profile has one block of columns for each position, and in each block one column a word.
BLOCKS = ("second left", "left", "right", "second right", "near")
SECOND_LEFT, LEFT, RIGHT, SECOND_RIGHT, NEAR = range(len(BLOCKS))
REACH = 10
SMOOTHING = 0.5

Ids = NDArray[np.int32]


@kernel
def _count(
    ids: Ids, firsts: NDArray[np.int64], lasts: NDArray[np.int64], bounds: NDArray, words: int
) -> tuple[NDArray[np.float32], Ids, NDArray[np.int64]]:
    most = (bounds[1:] - bounds[:-1]).max() * (2 * REACH + 4)
    tally, touched = np.zeros(5 * words, np.int32), np.empty(most, np.int32)
    # Sized for the worst case: pages that are never written cost nothing.
    room = len(firsts) * (2 * REACH + 4)
    counts, columns = np.empty(room, np.float32), np.empty(room, np.int32)
    row_starts = np.zeros(len(bounds), np.int64)
    for row in range(len(bounds) - 1):
        seen = 0
        for occurrence in range(bounds[row], bounds[row + 1]):
            for direction in (-1, 1):
                at = firsts[occurrence] if direction < 0 else lasts[occurrence]
                for distance in range(REACH):
                    at += direction
                    word = ids[at] if 0 <= at < len(ids) else EDGE
                    if distance < 2:
                        block = LEFT - distance if direction < 0 else RIGHT + distance
                        touched[seen] = block * words + word
                        seen += 1
                    if word == EDGE:
                        break
                    touched[seen] = NEAR * words + word
                    seen += 1
        filled = row_starts[row]
        for column in touched[:seen]:
            tally[column] += 1
        for column in touched[:seen]:
            if tally[column]:
                columns[filled], counts[filled], tally[column] = column, tally[column], 0
                filled += 1
        row_starts[row + 1] = filled
    return counts[: row_starts[-1]].copy(), columns[: row_starts[-1]].copy(), row_starts


def count_contexts(
    ids: Ids, rows: NDArray, firsts: NDArray, lasts: NDArray, shape: tuple[int, int]
) -> csr_array:
    """Count the words around occurrences, never past a line's edge.

    Occurrence i belongs to `rows[i]` and covers tokens `firsts[i]` to `lasts[i]`, both included.
    `shape` is (rows, words); the result's column for a word is `block * words + word`.
    """
    size = (shape[0], len(BLOCKS) * shape[1])
    if not len(rows):
        return csr_array(size, dtype=np.float32)
    order = np.argsort(rows, kind="stable")
    bounds = np.searchsorted(rows[order], np.arange(shape[0] + 1))
    spans = firsts[order].astype(np.int64), lasts[order].astype(np.int64)
    counts, columns, starts = _count(np.require(ids, np.int32, "W"), *spans, bounds, shape[1])
    return csr_array((counts, columns, starts.astype(np.int32)), shape=size)


def split_blocks(counts: csr_array) -> list[csr_array]:
    """One matrix of terms by words for each of BLOCKS."""
    words = counts.shape[1] // len(BLOCKS)
    return [counts[:, block * words : (block + 1) * words] for block in range(len(BLOCKS))]


def association(counts: csr_array, frequencies: NDArray) -> csr_array:
    """Weigh one block by max(0, ln((seen + 0.5) / (expected + 0.5))).

    `frequencies` are the words' counts on the block's own side.
    """
    shares = (frequencies / max(frequencies.sum(), 1)).astype(np.float32)
    expected = np.repeat(counts.sum(axis=1), np.diff(counts.indptr)) * shares[counts.indices]
    weights = counts.astype(np.float32)
    weights.data = np.log((weights.data + SMOOTHING) / (expected + SMOOTHING)).clip(min=0)
    weights.eliminate_zeros()
    return weights


def unit_rows(weights: csr_array, length: float = 1) -> csr_array:
    """Scale rows to one length, so that their products are cosines. The indices are not copied."""
    unit = csr_array((weights.data**2, weights.indices, weights.indptr), shape=weights.shape)
    scales = np.float32(length) / np.sqrt(unit.sum(axis=1)).clip(min=1e-12)
    np.multiply(weights.data, np.repeat(scales, np.diff(weights.indptr)), out=unit.data)
    return unit
