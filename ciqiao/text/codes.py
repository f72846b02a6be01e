"""Text as arrays of code points, the form that the compiled kernels read."""

from functools import cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.script import HAN_RANGES, fold

Codes = NDArray[np.uint32]
LINE_END = ord("\n")


def encode(text: str) -> Codes:
    return np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)


def decode(codes: Codes) -> str:
    return codes.tobytes().decode("utf-32-le")


def encode_lines(lines: pl.Series) -> Codes:
    """The lines one after another, each followed by a line end."""
    return encode(lines.str.join("\n").item() + "\n" if len(lines) else "")


@cache
def han_table() -> NDArray[np.bool_]:
    """For every code point, whether it is a Han character."""
    table = np.zeros(0x110000, np.bool_)
    for first, last in HAN_RANGES:
        table[first : last + 1] = True
    return table


@cache
def _fold_table() -> Codes:
    table = np.arange(0x110000, dtype=np.uint32)
    for span in (slice(0, 0xD800), slice(0xE000, HAN_RANGES[-1][1] + 1)):
        table[span] = encode(fold(decode(table[span])))
    return table


def fold_codes(codes: Codes) -> Codes:
    return _fold_table()[codes]


def fold_column(texts: pl.Series) -> pl.Series:
    """Fold every text of a column. None may hold a line end."""
    folded = pl.Series(texts.name, [decode(fold_codes(encode_lines(texts)))])
    return folded.str.split("\n").explode().head(len(texts))
