"""A dictionary's counts as spreadsheets write them: with thousands marks, and with totals."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ciqiao.formats.lists.entries import TOTAL, warn_if_total
from ciqiao.runtime.notices import first_few, warn

_DOTTED = r"\+?(?!0)\d{1,3}(\.\d{3}){1,5}"
is_count = re.compile(
    rf"[-+]?(\d{{1,3}}(,\d{{3}})+|\d{{1,18}})(\.\d+)?([eE][-+]?\d\d?)?|{_DOTTED}"
).fullmatch
_is_dotted = re.compile(_DOTTED).fullmatch


def count_values(path: Path, counts: Sequence[str]) -> list[float | None]:
    """1.200 is a fraction only where another count shows a dot to be the decimal point."""
    has_fractions = any(not _is_dotted(each) and re.search("[.,]", each) for each in counts)
    doubtful = [each for each in counts if each.count(".") == 1 and not has_fractions]
    if doubtful:
        warn(
            f"{path}: the dot in counts such as {doubtful[0]} is taken to mark thousands. If they "
            f"are fractions, write one of them with another digit: {doubtful[0]}0."
        )

    def value(count: str) -> float:
        is_grouped = count.count(".") > 1 or not has_fractions
        return float(count.replace("." if is_grouped else ",", ""))

    return [value(count) if count else None for count in counts]


def without_totals(path: Path, entries: pl.DataFrame) -> pl.DataFrame:
    """合计 is also a word. It is a total if it sums all the entries, or those since the last."""
    is_named = entries["word"].str.contains(TOTAL)
    counts = entries["count"].fill_null(0)
    running = (counts * ~is_named).cum_sum()
    totals, summed = [], 0.0
    for at in is_named.arg_true():
        sums = running[-1], running[at] - summed
        if counts[at] and any(math.isclose(counts[at], each) for each in sums):
            totals.append(at)
            summed = running[at]
    if totals:
        shown = first_few([repr(entries["word"][at]) for at in totals])
        warn(f"{path}: passed over {shown} as the total of other counts")
    if len(entries) > 1 and len(entries) - 1 not in totals:
        warn_if_total(path, entries["word"][-1])
    return entries.filter(~pl.int_range(pl.len()).is_in(totals))
