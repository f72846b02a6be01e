"""Passes over sparse matrices, for which SciPy would make several copies of each."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.runtime.kernels import kernel

Floats = NDArray[np.float32]
Rows = NDArray[np.int32]
# A matrix as the kernels take it: row starts, columns, values.
# They index with unsigned numbers, which spares numba the test for negative ones.
Sparse = tuple[Rows, Rows, Floats]


def parts_of(matrix: csr_array) -> Sparse:
    return (
        matrix.indptr.astype(np.int32, copy=False),
        matrix.indices.astype(np.int32, copy=False),
        matrix.data.astype(np.float32, copy=False),
    )


def matrix_of(parts: Sparse, width: int) -> csr_array:
    """The columns and values may have room to spare."""
    starts, columns, values = parts
    return csr_array((values, columns, starts), shape=(len(starts) - 1, width))


@kernel(inline="always")
def entries(starts: Rows, row: int | np.integer) -> range:
    return range(np.uint32(starts[row]), np.uint32(starts[row + 1]))


@kernel
def column_sizes(columns: Rows, width: int) -> Rows:
    """`np.bincount`, which would first copy the columns to twice their size."""
    sizes = np.zeros(width, np.int32)
    for column in columns:
        sizes[np.uint32(column)] += 1
    return sizes


@kernel
def scale_columns(matrix: Sparse, scales: Floats) -> None:
    _, columns, values = matrix
    for at in range(len(values)):
        values[at] *= scales[np.uint32(columns[at])]


@kernel(fastmath=True)
def squared_lengths(matrix: Sparse) -> Floats:
    starts, _, values = matrix
    squares = np.zeros(len(starts) - 1, np.float32)
    for row in range(len(squares)):
        total = 0.0
        for at in entries(starts, row):
            total += values[at] * values[at]
        squares[row] = total
    return squares


@kernel
def scaled_rows(matrix: Sparse, scales: Floats, least: float) -> Sparse:
    """Each row times its scale, without the entries that then fall below `least`."""
    starts, columns, values = matrix
    new_starts = np.zeros(len(starts), np.int32)
    new_columns, new_values = np.empty_like(columns), np.empty_like(values)
    filled = 0
    for row, scale in enumerate(scales):
        for at in entries(starts, row):
            value = values[at] * scale
            new_columns[np.uint32(filled)], new_values[np.uint32(filled)] = columns[at], value
            filled += value >= least
        new_starts[row + 1] = filled
    return new_starts, new_columns, new_values


def product(first: csr_array, second: csr_array) -> csr_array:
    """`first @ second` in one pass, for positive entries and a result that is not large."""
    room = min(np.diff(second.indptr)[first.indices].sum(), first.shape[0] * second.shape[1])
    parts = _product(parts_of(first), parts_of(second), second.shape[1], int(room))
    return matrix_of(parts, second.shape[1])


@kernel
def _product(first: Sparse, second: Sparse, width: int, room: int) -> Sparse:
    starts, columns, values = first
    inner_starts, inner_columns, inner_values = second
    new_starts, totals = np.zeros(len(starts), np.int32), np.zeros(width, np.float32)
    new_columns, new_values = np.empty(room + 1, np.int32), np.empty(room + 1, np.float32)
    filled = 0
    for row in range(len(starts) - 1):
        for at in entries(starts, row):
            for inner in entries(inner_starts, np.uint32(columns[at])):
                column = np.uint32(inner_columns[inner])
                new_columns[np.uint32(filled)] = column
                filled += totals[column] == 0
                totals[column] += values[at] * inner_values[inner]
        new_starts[row + 1] = filled
        for at in entries(new_starts, row):
            column = np.uint32(new_columns[at])
            new_values[at], totals[column] = totals[column], 0
    return new_starts, new_columns, new_values


@kernel
def common_entries(first: Sparse, second: Sparse, width: int) -> tuple[Rows, Rows, Floats, Floats]:
    """The row, the column and the two values wherever both matrices have a positive entry."""
    starts, columns, values = first
    other_starts, other_columns, other_values = second
    shape = 2, len(columns) + 1
    places, both = np.empty(shape, np.int32), np.empty(shape, np.float32)
    dense, filled = np.zeros(width, np.float32), 0
    for row in range(len(starts) - 1):
        for at in entries(other_starts, row):
            dense[np.uint32(other_columns[at])] = other_values[at]
        for at in entries(starts, row):
            other = dense[np.uint32(columns[at])]
            places[0, filled], places[1, filled] = row, columns[at]
            both[0, filled], both[1, filled] = values[at], other
            filled += (values[at] > 0) & (other > 0)
        for at in entries(other_starts, row):
            dense[np.uint32(other_columns[at])] = 0
    return places[0, :filled], places[1, :filled], both[0, :filled], both[1, :filled]
