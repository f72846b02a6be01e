"""Comparing sparse profiles without comparing all with all."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.learning.sparse import Floats, Rows, Sparse, entries, parts_of
from ciqiao.runtime.kernels import kernel
from ciqiao.runtime.threads import in_threads
from ciqiao.text.prefetch import prefetch

# How many entries of the inverted index one query may read. Rare columns say the most and cost
# the least, so this finds nearly the same neighbours as reading all.
SEARCH_BUDGET = 8_000
# Columns are graded by the logarithm of their worth for their cost.
GRADES, GRADES_PER_NAT = 128, 5
# Targets are sifted in groups of this size.
LANES = 32
LISTS_AHEAD = 6


def _in_pieces(work: Callable[[slice], None], size: int) -> None:
    """Call `work` on pieces of range(size). Many pieces, since their costs differ."""
    step = max(-(-size // 32), 1)
    in_threads(work, (slice(at, at + step) for at in range(0, size, step)))


@kernel(fastmath=True)
def _affordable(columns: Rows, values: Floats, list_starts: Rows) -> Rows:
    """Which of a query's entries to use: those worth the most for their cost, up to the budget.

    A histogram of grades, the best first, finds them without a sort.
    """
    sizes, grades = np.empty(len(columns), np.int32), np.empty(len(columns), np.int32)
    for at, column in enumerate(columns):
        sizes[at] = list_starts[np.uint32(column + 1)] - list_starts[np.uint32(column)]
    costs = np.zeros(GRADES, np.int64)
    for at, size in enumerate(sizes):
        worth = values[at] ** 2 / np.float32(size + 1) + np.float32(1e-30)
        grades[at] = min(max(int(-GRADES_PER_NAT * np.log(worth)), 0), GRADES - 1)
        costs[np.uint32(grades[at])] += size
    worst, kept = np.searchsorted(costs.cumsum(), SEARCH_BUDGET), 0
    for at, size in enumerate(sizes):
        is_used = (grades[at] <= worst) & (size > 0)
        grades[np.uint32(kept)] = at
        kept += is_used
    return grades[:kept]


@kernel(fastmath=True)
def _add_products(columns: Rows, values: Floats, index: Sparse, totals: Floats) -> None:
    """Add the affordable columns' parts of the dot product to every target that has them."""
    list_starts, targets, target_values = index
    used = _affordable(columns, values, list_starts)
    for number, at in enumerate(used):
        # Most lists are short, so reaching one costs more than reading it.
        later = columns[used[min(number + LISTS_AHEAD, len(used) - 1)]]
        first, last = 4 * np.int64(list_starts[later]), 4 * np.int64(list_starts[later + 1])
        for offset in (first, min(first + 64, last), min(first + 128, last)):
            prefetch(np.int64(targets.ctypes.data) + offset)
            prefetch(np.int64(target_values.ctypes.data) + offset)
        value = values[at]
        for entry in entries(list_starts, columns[at]):
            totals[np.uint32(targets[entry])] += value * target_values[entry]


@kernel(inline="always")
def _insert(best: NDArray[np.int64], value: int) -> None:
    """Put a value among the best, which are in falling order, if it beats the last."""
    place = len(best) - 1
    if value > best[place]:
        while place and best[place - 1] < value:
            best[place], place = best[place - 1], place - 1
        best[place] = value


@kernel(fastmath=True)
def _keep_best(totals: Floats, found: Rows) -> None:
    """Fill `found` with the targets of the largest positive totals. A tie goes to the first."""
    # Positive floats are ordered as their bits are, and a maximum of integers is vectorised.
    bits, best = totals.view(np.int32).reshape(LANES, -1), np.ones(len(found), np.int64)
    tops = np.zeros(bits.shape[1], np.int32)
    for lane in range(LANES):
        for group in range(len(tops)):
            tops[group] = max(tops[group], bits[lane, group])
    for top in tops:
        _insert(best, top)
    # Enough groups reach this, so no target below it can be among the best.
    least = best[-1]
    best[:] = 0
    for group, top in enumerate(tops):
        for lane in range(LANES if top >= least else 0):
            if bits[lane, group] >= least:
                _insert(best, (np.int64(bits[lane, group]) << 32) - (lane * len(tops) + group))
    for place, key in enumerate(best):
        if key:
            found[place] = -key & 0xFFFFFFFF


@kernel(fastmath=True)
def _nearest(rows: Rows, queries: Sparse, index: Sparse, size: int, found: Rows) -> None:
    """For each query row, its best targets by the products that fit the budget."""
    starts, columns, values = queries
    totals = np.zeros(size + -size % LANES, np.float32)
    for number, row in enumerate(rows):
        span = slice(starts[row], starts[row + 1])
        _add_products(columns[span], values[span], index, totals)
        _keep_best(totals, found[number])
        totals[:] = 0


@kernel
def _inverted(matrix: Sparse, rows: Rows, is_used: NDArray[np.bool_]) -> Sparse:
    """The transpose of some rows and columns, without the copy that slicing would make."""
    starts, columns, values = matrix
    filled = np.zeros(len(is_used) + 2, np.int32)
    for row in rows:
        for at in entries(starts, row):
            filled[np.uint32(columns[at] + 2)] += is_used[np.uint32(columns[at])]
    for column in range(1, len(filled)):
        filled[column] += filled[column - 1]
    targets, target_values = np.empty(filled[-1], np.int32), np.empty(filled[-1], np.float32)
    for number, row in enumerate(rows):
        for at in entries(starts, row):
            if is_used[np.uint32(columns[at])]:
                cursor = np.uint32(columns[at] + 1)
                entry = np.uint32(filled[cursor])
                targets[entry], target_values[entry] = number, values[at]
                filled[cursor] += 1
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
        shared = parts_of(queries), _inverted(parts_of(targets), among, masks[2]), len(among)
        _in_pieces(lambda piece: _nearest(rows[piece], *shared, found[piece]), len(rows))
    return np.stack([np.repeat(rows, count)[found.ravel() >= 0], among[found[found >= 0]]])


@kernel(fastmath=True)
def _products(
    outer: Sparse, inner: Sparse, width: int, pairs: Rows, rows: Rows, others: Rows, out: Floats
) -> None:
    starts, columns, values = outer
    inner_starts, inner_columns, inner_values = inner
    dense, spread = np.zeros(width, np.float32), -1
    for number, pair in enumerate(pairs):
        if rows[pair] != spread:
            if spread >= 0:
                for at in entries(starts, spread):
                    dense[np.uint32(columns[at])] = 0
            spread = rows[pair]
            for at in entries(starts, spread):
                dense[np.uint32(columns[at])] = values[at]
        later = 4 * np.int64(inner_starts[others[pairs[min(number + 2, len(pairs) - 1)]]])
        for offset in range(later, later + 256, 64):
            prefetch(np.int64(inner_columns.ctypes.data) + offset)
            prefetch(np.int64(inner_values.ctypes.data) + offset)
        total = np.float32(0)
        for at in entries(inner_starts, others[pair]):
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
        matrices = parts_of(first), parts_of(second)

        def walk(outer: int) -> None:
            order, inner = self._orders[outer], 1 - outer
            given = matrices[outer], matrices[inner], first.shape[1]
            rows = self._rows[outer], self._rows[inner]
            _in_pieces(lambda piece: _products(*given, order[piece], *rows, out), len(order))

        walk(0)
        walk(1)
        return out
