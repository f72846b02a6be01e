"""How a pair stands against the other pairs of each of its two terms."""

import numpy as np
from numpy.typing import NDArray

from ciqiao.runtime.kernels import kernel

Floats = NDArray[np.float32]


@kernel
def _best_values(terms: NDArray[np.int32], values: Floats, count: int, floor: float) -> Floats:
    best = np.full((terms.max() + 1, count), floor, np.float32)
    for term, value in zip(terms, values):  # noqa: B905
        place = count - 1
        if value > best[term, place]:
            while place and best[term, place - 1] < value:
                best[term, place] = best[term, place - 1]
                place -= 1
            best[term, place] = value
    return best


def rival_means(
    terms: NDArray[np.int32],
    values: Floats,
    is_rival: NDArray[np.bool_],
    counts: tuple[int, ...],
    floor: float = 0.0,
) -> list[Floats]:
    """For each count k, the mean value of the k best rivals: other pairs with the same term.

    A missing rival has the value `floor`.
    """
    values = np.where(is_rival, values, floor).astype(np.float32)
    best = _best_values(terms.astype(np.int32), values, max(counts) + 1, floor)
    sums = best.cumsum(axis=1)
    # Of the k + 1 best, leave out the pair itself, or else the last.
    return [(sums[terms, k] - np.maximum(values, best[terms, k])) / k for k in counts]
