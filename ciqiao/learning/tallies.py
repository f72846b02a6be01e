"""Counting the distinct rows of a long table of whole numbers."""

import numpy as np
import polars as pl
from numpy.typing import NDArray


def tally(**columns: NDArray[np.integer]) -> pl.DataFrame:
    """The distinct rows in order, each with its `count`. No number may be negative.

    A row is packed in one number where it fits, since sorting those is far quicker than hashing.
    """
    widths = [int(column.max(initial=0)).bit_length() for column in columns.values()]
    if sum(widths) > 63:
        counted = pl.DataFrame(columns).group_by(*columns).agg(count=pl.len().cast(pl.Int32))
        return counted.sort(*columns)
    keys = np.zeros(len(next(iter(columns.values()))), np.int64)
    for column, width in zip(columns.values(), widths, strict=True):
        keys <<= width
        keys |= column
    keys.sort()
    is_first = np.ones(len(keys), np.bool_)
    np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
    firsts = np.flatnonzero(is_first)
    keys, rows = keys[firsts], {}
    for (name, column), width in reversed(list(zip(columns.items(), widths, strict=True))):
        rows[name] = (keys & ((1 << width) - 1)).astype(column.dtype)
        keys >>= width
    counts = np.diff(firsts, append=len(is_first)).astype(np.int32)
    return pl.DataFrame({name: rows[name] for name in columns} | {"count": counts})
