"""What a stage's output is made of: a folder, and tables that are named once."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from ciqiao.workspace.tables import read_parquet


@dataclass(frozen=True)
class Output:
    """The base of a stage's output type."""

    folder: Path


@dataclass(frozen=True)
class TableFile:
    path: Path

    def read(self, *columns: str) -> pl.DataFrame:
        return read_parquet(self.path, list(columns) or None)

    def write(self, rows: pl.DataFrame) -> None:
        rows.write_parquet(self.path, compression="lz4")


class Table:
    """Declares a table of an `Output`: `pairs = Table()` is its folder's pairs.parquet."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._file = f"{name}.parquet"

    def __get__(self, output: Output, owner: type) -> TableFile:
        return TableFile(output.folder / self._file)
