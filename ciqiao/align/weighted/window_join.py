"""Joining the two sides' windows in DuckDB: candidates, a feature, and the sentences to show."""

from pathlib import Path

import polars as pl

from ciqiao.contexts.tables import WindowTables, open_tables
from ciqiao.regions import SIDES
from ciqiao.runtime.threads import cores
from ciqiao.workspace.tables import Output, Table

# A window that more pairs of terms than this fill (的 … 是) says nothing of any of them.
MOST_PAIRS = 150
# One window in common is chance, unless hardly any other pair fills it.
MOST_PAIRS_ALONE = 12
# Each takes its share of the memory that the join may use.
MOST_THREADS = 2


def match_windows(tables: WindowTables, scratch: Path | None = None) -> pl.DataFrame:
    """Pairs of ids, with the number of `windows` that both fill and their `window_weight`."""
    with open_tables(tables, scratch, min(cores(), MOST_THREADS)) as store:
        limits = {"most_pairs": MOST_PAIRS, "most_pairs_alone": MOST_PAIRS_ALONE}
        return store.frame("windows/matches", **limits).sort(SIDES)


def shared_windows(
    tables: WindowTables, pairs: pl.DataFrame, most: int, scratch: Path | None = None
) -> pl.DataFrame:
    """For each pair, by its `rank`, windows (`left_word`, `right_word`) in the order of `place`."""
    chosen = pairs.select(SIDES).with_row_index("rank")
    with open_tables(tables, scratch) as store, store.viewing(chosen=chosen):
        return store.frame("windows/shared", most=most).sort("rank", "place")


class WindowMatches(Output):
    """The pairs of terms that fill the same windows."""

    pairs = Table()
