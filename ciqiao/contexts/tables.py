"""Both sides' windows as tables, and a private DuckDB that joins them."""

import glob
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
import polars as pl

from ciqiao.contexts.side_profiles import SideContexts
from ciqiao.contexts.vocabulary import CountedWords
from ciqiao.regions import SIDES, Side
from ciqiao.workspace.store import Store
from ciqiao.workspace.tables import Output, Table

# Joins that need more than this spill to the disk.
MEMORY_LIMIT = "1GB"


class WindowTables(Output):
    """The store's tables of these names, but with sides where the store has regions."""

    vocabulary = Table()
    terms = Table()
    windows = Table()

    def gather(
        self, words: CountedWords, contexts: Mapping[Side, SideContexts], listed: Collection[Side]
    ) -> None:
        """Both sides' windows in one table. The terms to align are a side's list, if it has one."""
        windows = (contexts[side].windows.read().with_columns(side=pl.lit(side)) for side in SIDES)
        self.windows.write(pl.concat(windows))
        is_asked = pl.col("listed") | ~pl.col("side").is_in(list(listed))
        self.terms.write(words.terms.read().filter(is_asked))
        self.vocabulary.write(words.vocabulary.read().drop("wordness", "is_phrase"))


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
