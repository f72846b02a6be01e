"""Columns of text as code points."""

import polars as pl

from ciqiao.text.codes import Codes, decode, encode, fold_codes


def encode_lines(lines: pl.Series) -> Codes:
    """The lines one after another, each followed by a line end."""
    ended = pl.concat([lines.cast(pl.String), pl.Series([""])])
    return encode(ended.str.join("\n").item())


def fold_column(texts: pl.Series) -> pl.Series:
    """Fold every text of a column. None may hold a line end."""
    folded = pl.Series(texts.name, [decode(fold_codes(encode_lines(texts)))])
    return folded.str.split("\n").explode().head(len(texts))
