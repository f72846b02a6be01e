"""Comparing sparse profiles without comparing all with all."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.workspace.kernels import kernel

Floats = NDArray[np.float32]
Rows = NDArray[np.int32]
# A matrix as the kernels take it: row starts, columns, values.
Sparse = tuple[Rows, Rows, Floats]

# How many entries of the inverted index one query may read. Rare columns say the most and cost
# the least, so this finds nearly the same neighbours as reading all.
SEARCH_BUDGET = 8_000
# Columns are graded by the logarithm of their worth for their cost.
GRADES, GRADES_PER_NAT = 128, 5
SKIPPED_AT_ONCE = 128


def _parts(matrix: csr_array) -> Sparse:
    return (
        matrix.indptr.astype(np.int32, copy=False),
        matrix.indices.astype(np.int32, copy=False),
        matrix.data.astype(np.float32, copy=False),
    )


def _on_all_cores(work: Callable[[slice], None], size: int) -> None:
    """Call `work` on pieces of range(size). Many pieces, since their costs differ."""
    step = max(-(-size // 32), 1)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(work, (slice(at, at + step) for at in range(0, size, step))))


@kernel(fastmath=True)
def _affordable(columns: Rows, values: Floats, list_starts: Rows) -> NDArray[np.bool_]:
    """Which of a query's columns to read: those worth the most for their cost, up to the budget.

    A histogram of grades, the best first, finds them without a sort.
    """
    grades, costs = np.empty(len(columns), np.int32), np.zeros(GRADES, np.int64)
    for at, column in enumerate(columns):
        cost = list_starts[column + 1] - list_starts[column]
        worth = values[at] ** 2 / (cost + 1) + 1e-30
        grades[at] = min(max(int(-GRADES_PER_NAT * np.log(worth)), 0), GRADES - 1)
        costs[grades[at]] += cost
    return grades <= np.searchsorted(costs.cumsum(), SEARCH_BUDGET)


@kernel(fastmath=True)
def _add_products(column: int, value: float, index: Sparse, totals: Floats) -> None:
    """Add one column's part of the dot product to every target that has the column."""
    list_starts, targets, target_values = index
    # Unsigned indices spare numba the test for negative ones.
    for entry in range(np.uint32(list_starts[column]), np.uint32(list_starts[column + 1])):
        totals[np.uint32(targets[entry])] += value * target_values[entry]


@kernel(fastmath=True)
def _keep_best(totals: Floats, found: Rows) -> None:
    """Fill `found` with the targets of the largest positive totals, by insertion."""
    best = np.zeros(len(found), np.float32)
    # Positive floats are ordered as their bits are, and a maximum of integers is vectorised.
    bits, best_bits = totals.view(np.int32), best.view(np.int32)
    for start in range(0, len(totals), SKIPPED_AT_ONCE):
        run = bits[start : start + SKIPPED_AT_ONCE]
        top = np.int32(0)
        for at in range(len(run)):
            top = max(top, run[at])
        if top <= best_bits[-1]:
            continue
        for target in range(start, start + len(run)):
            total = totals[target]
            if total > best[-1]:
                place = len(best) - 1
                while place and best[place - 1] < total:
                    best[place], found[place] = best[place - 1], found[place - 1]
                    place -= 1
                best[place], found[place] = total, target


@kernel(fastmath=True)
def _nearest(rows: Rows, queries: Sparse, index: Sparse, size: int, found: Rows) -> None:
    """For each query row, its best targets by the products that fit the budget."""
    starts, all_columns, all_values = queries
    totals = np.zeros(size, np.float32)
    for number, row in enumerate(rows):
        span = slice(starts[row], starts[row + 1])
        columns, values = all_columns[span], all_values[span]
        for at in np.flatnonzero(_affordable(columns, values, index[0])):
            _add_products(columns[at], values[at], index, totals)
        _keep_best(totals, found[number])
        totals[:] = 0


@kernel
def _inverted(matrix: Sparse, rows: Rows, is_used: NDArray[np.bool_]) -> Sparse:
    """The transpose of some rows and columns, without the copy that slicing would make."""
    starts, columns, values = matrix
    filled = np.zeros(len(is_used) + 2, np.int32)
    for row in rows:
        for column in columns[starts[row] : starts[row + 1]]:
            filled[column + 2] += is_used[column]
    for column in range(1, len(filled)):
        filled[column] += filled[column - 1]
    targets, target_values = np.empty(filled[-1], np.int32), np.empty(filled[-1], np.float32)
    for number, row in enumerate(rows):
        for at in range(starts[row], starts[row + 1]):
            if is_used[columns[at]]:
                entry = filled[columns[at] + 1]
                targets[entry], target_values[entry] = number, values[at]
                filled[columns[at] + 1] += 1
    return filled[:-1], targets, target_values


def nearest(
    queries: csr_array,
    targets: csr_array,
    count: int,
    masks: tuple[NDArray[np.bool_], NDArray[np.bool_], NDArray[np.bool_]],
) -> Rows:
    """Pairs of rows: each query with about its `count` best targets by dot product.

    `masks` choose the queries, the targets and the columns that count.
    """
    rows, among = (np.flatnonzero(mask).astype(np.int32) for mask in masks[:2])
    found = np.full((len(rows), count), -1, np.int32)
    if len(rows):
        shared = _parts(queries), _inverted(_parts(targets), among, masks[2]), len(among)
        _on_all_cores(lambda piece: _nearest(rows[piece], *shared, found[piece]), len(rows))
    return np.stack([np.repeat(rows, count)[found.ravel() >= 0], among[found[found >= 0]]])


@kernel(fastmath=True)
def _products(
    outer: Sparse, inner: Sparse, width: int, pairs: Rows, rows: Rows, others: Rows, out: Floats
) -> None:
    starts, columns, values = outer
    inner_starts, inner_columns, inner_values = inner
    dense, spread = np.zeros(width, np.float32), -1
    for pair in pairs:
        if rows[pair] != spread:
            if spread >= 0:
                for at in range(starts[spread], starts[spread + 1]):
                    dense[columns[at]] = 0
            spread = rows[pair]
            for at in range(starts[spread], starts[spread + 1]):
                dense[columns[at]] = values[at]
        total, other = np.float32(0), others[pair]
        for at in range(np.uint32(inner_starts[other]), np.uint32(inner_starts[other + 1])):
            total += dense[np.uint32(inner_columns[at])] * inner_values[at]
        out[pair] = total


class RowPairs:
    """Pairs of rows of two matrices, ordered once so that each product walks its shorter row."""

    def __init__(self, first: NDArray, second: NDArray, first_is_longer: NDArray[np.bool_]) -> None:
        self._rows = first.astype(np.int32), second.astype(np.int32)
        self._orders = []
        for rows, is_longer in zip(self._rows, (first_is_longer, ~first_is_longer), strict=True):
            pairs = np.flatnonzero(is_longer).astype(np.int32)
            self._orders.append(pairs[np.argsort(rows[pairs], kind="stable")])

    def products(self, first: csr_array, second: csr_array) -> Floats:
        """The exact dot product of each pair."""
        out = np.zeros(len(self._rows[0]), np.float32)
        matrices = _parts(first), _parts(second)

        def walk(outer: int) -> None:
            order, inner = self._orders[outer], 1 - outer
            given = matrices[outer], matrices[inner], first.shape[1]
            rows = self._rows[outer], self._rows[inner]
            _on_all_cores(lambda piece: _products(*given, order[piece], *rows, out), len(order))

        walk(0)
        walk(1)
        return out
