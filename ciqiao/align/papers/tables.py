"""The window tables in a private DuckDB, and the counts that the models read back from it."""

import glob
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
import polars as pl

from ciqiao.contexts.outputs import WindowTables
from ciqiao.settings.papers import PapersSettings
from ciqiao.workspace.store import Store

# Joins that need more than this spill to the disk.
MEMORY_LIMIT = "1GB"
# A table of more pairs than this is cut down to each word's strongest partners.
MOST_PAIRS = 2_000_000
PARTNERS_KEPT = 20


@contextmanager
def open_tables(
    tables: WindowTables, scratch: Path | None = None, threads: int = 1
) -> Iterator[Store]:
    """A store in memory that sees a checkpoint's `windows`, `vocabulary` and `terms`.

    Several threads add up in a different order on each run, so they suit only whole numbers.
    """
    with TemporaryDirectory(dir=scratch) as spill:
        config: dict[str, Any] = {
            "autoinstall_known_extensions": False,
            "memory_limit": MEMORY_LIMIT,
            "temp_directory": spill,
            "threads": threads,
            # Joins run as written. Reordered, they would apply `max_matches` after the big join.
            "disabled_optimizers": "join_order,build_side_probe_side",
        }
        with duckdb.connect(config=config) as connection:
            for file in (tables.windows, tables.vocabulary, tables.terms):
                connection.read_parquet(glob.escape(str(file.path))).create_view(file.path.stem)
            yield Store(connection)


def count_windows(
    store: Store, settings: PapersSettings, stop_words: Sequence[str], known: pl.DataFrame
) -> None:
    """Choose and weigh the windows, as `counted` and `neighbours`. Stop words are folded."""
    store.run(
        "papers/windows",
        stop_words=list(stop_words),
        tokens=settings.counting == "tokens",
        min_count=settings.min_window_count,
        either_order=settings.either_order,
    )
    with store.viewing(known_pairs=known):
        store.run("papers/known")
    store.run("papers/neighbours")
    if settings.discount:
        store.run("papers/discount_neighbours")
        store.run("papers/discount_windows")


def query_counts(store: Store, statement: str, **values: object) -> pl.DataFrame:
    """Run a statement that fills `counts`, and read its rows (`first`, `second`, `count`)."""
    store.run(statement, **values)
    if store.rows("papers/number_of_counts")[0]["pairs"] <= MOST_PAIRS:
        return store.frame("papers/all_counts")
    return store.frame("papers/strongest_counts", partners=PARTNERS_KEPT)
