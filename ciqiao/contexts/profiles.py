"""Context profiles: which words stand around a term, and how much more often than by chance."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.learning.sparse import (
    Floats,
    Sparse,
    entries,
    matrix_of,
    parts_of,
    scaled_rows,
    squared_lengths,
)
from ciqiao.runtime.kernels import kernel
from ciqiao.text.prefetch import prefetch
from ciqiao.text.tokens import EDGE

# A profile has one block of columns for each position, and in each block one column a word.
BLOCKS = ("second left", "left", "right", "second right", "near")
SECOND_LEFT, LEFT, RIGHT, SECOND_RIGHT, NEAR = range(len(BLOCKS))
REACH = 10
SMOOTHING = 0.5

Ids = NDArray[np.int32]


@kernel
def _count(
    ids: Ids, firsts: NDArray[np.int64], lasts: NDArray[np.int64], bounds: NDArray, words: int
) -> Sparse:
    most = (bounds[1:] - bounds[:-1]).max() * (2 * REACH + 4)
    tally, touched = np.zeros(5 * words, np.int32), np.empty(most, np.uint32)
    # Sized for the worst case: pages that are never written cost nothing.
    room = len(firsts) * (2 * REACH + 4) + 1
    counts, columns = np.empty(room, np.float32), np.empty(room, np.int32)
    row_starts = np.zeros(len(bounds), np.int32)
    for row in range(len(bounds) - 1):
        seen = 0
        for occurrence in range(bounds[row], bounds[row + 1]):
            later = np.int64(ids.ctypes.data) + 4 * firsts[min(occurrence + 8, len(firsts) - 1)]
            prefetch(later - 4 * REACH)
            prefetch(later + 4 * REACH)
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
            columns[np.uint32(filled)] = column
            filled += tally[column] == 0
            tally[column] += 1
        row_starts[row + 1] = filled
        for at in entries(row_starts, row):
            column = np.uint32(columns[at])
            counts[at], tally[column] = tally[column], 0
    return row_starts, columns, counts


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
    return matrix_of(_count(np.require(ids, np.int32, "W"), *spans, bounds, shape[1]), size[1])


def split_blocks(counts: csr_array) -> list[csr_array]:
    """One matrix of terms by words for each of BLOCKS."""
    words = counts.shape[1] // len(BLOCKS)
    starts, columns, values = _by_block(parts_of(counts), words)
    spans = (slice(own[0], own[-1]) for own in starts)
    return [
        matrix_of((own - own[0], columns[span], values[span]), words)
        for own, span in zip(starts, spans, strict=True)
    ]


@kernel
def _by_block(counts: Sparse, words: int) -> Sparse:
    """The blocks' entries one after another, and a line of row starts for each block."""
    starts, columns, values = counts
    blocks = np.zeros(len(columns), np.uint8)
    for block in range(1, len(BLOCKS)):
        for at in range(len(columns)):
            blocks[at] += columns[at] >= block * words
    filled = np.zeros(len(BLOCKS), np.int32)
    for block in range(1, len(BLOCKS)):
        for at in range(len(blocks)):
            filled[block] += blocks[at] < block
    new_starts = np.empty((len(BLOCKS), len(starts)), np.int32)
    new_columns, new_values = np.empty_like(columns), np.empty_like(values)
    for block in range(len(BLOCKS)):
        new_starts[block, 0] = filled[block]
    for row in range(len(starts) - 1):
        for at in entries(starts, row):
            place = np.uint32(filled[blocks[at]])
            new_columns[place], new_values[place] = columns[at] - blocks[at] * words, values[at]
            filled[blocks[at]] += 1
        for block in range(len(BLOCKS)):
            new_starts[block, row + 1] = filled[block]
    return new_starts, new_columns, new_values


def association(counts: csr_array, frequencies: NDArray) -> csr_array:
    """Weigh one block by smoothed positive PMI: max(0, ln((seen + 0.5) / (expected + 0.5))).

    `frequencies` are the words' counts on the block's own side.
    """
    shares = (frequencies / max(frequencies.sum(), 1)).astype(np.float32)
    totals = counts.sum(axis=1).astype(np.float32)
    weights = matrix_of(_excesses(parts_of(counts), totals, shares), counts.shape[1])
    np.log(weights.data, out=weights.data)
    return weights


@kernel(error_model="numpy")
def _excesses(counts: Sparse, totals: Floats, shares: Floats) -> Sparse:
    """The smoothed ratios of seen to expected that are above 1."""
    starts, columns, seen = counts
    new_starts, half = np.zeros(len(starts), np.int32), np.float32(SMOOTHING)
    new_columns, ratios = np.empty_like(columns), np.empty_like(seen)
    filled = 0
    for row, total in enumerate(totals):
        for at in entries(starts, row):
            ratio = (seen[at] + half) / (total * shares[np.uint32(columns[at])] + half)
            new_columns[np.uint32(filled)], ratios[np.uint32(filled)] = columns[at], ratio
            filled += ratio > 1
        new_starts[row + 1] = filled
    return new_starts, new_columns, ratios


def unit_rows(weights: csr_array, length: float = 1, least: float = -np.inf) -> csr_array:
    """Scale rows to one length, so that their products are cosines, and drop lesser entries."""
    parts = parts_of(weights)
    scales = np.float32(length) / np.sqrt(squared_lengths(parts)).clip(min=1e-12)
    return matrix_of(scaled_rows(parts, scales, np.float32(least)), weights.shape[1])
