"""Text as arrays of code points, the form that the compiled kernels read."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ciqiao.text.script import HAN_RANGES, fold

Codes = NDArray[np.uint32]
LINE_END = ord("\n")
CODE_POINTS = 0x110000


def encode(text: str) -> Codes:
    return np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)


def decode(codes: Codes) -> str:
    return codes.tobytes().decode("utf-32-le")


@cache
def han_table() -> NDArray[np.bool_]:
    """For every code point, whether it is a Han character."""
    table = np.zeros(CODE_POINTS, np.bool_)
    for first, last in HAN_RANGES:
        table[first : last + 1] = True
    return table


class CodeTable:
    """A number for every code point, worked out when a text first holds it.

    Working out all of them would take longer than a quick command does.
    """

    def __init__(self, numbers_of: Callable[[str], ArrayLike], dtype: type[np.integer]) -> None:
        self._numbers_of, self._unset = numbers_of, np.iinfo(dtype).max
        self._table: NDArray[Any] = np.full(CODE_POINTS, self._unset, dtype)

    def __getitem__(self, codes: Codes) -> NDArray[Any]:
        numbers = self._table.take(codes)
        if numbers.max(initial=0) < self._unset:
            return numbers
        new = np.flatnonzero(np.bincount(codes[numbers == self._unset])).astype(np.uint32)
        self._table[new] = self._numbers_of(decode(new))
        return self._table.take(codes)


_FOLDED = CodeTable(lambda characters: encode(fold(characters)), np.uint32)


def fold_codes(codes: Codes) -> Codes:
    return _FOLDED[codes]
