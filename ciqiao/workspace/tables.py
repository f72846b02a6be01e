"""The tables of a stage's output, and reading tables by paths that Polars would take for globs."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl


def read_parquet(files: Path | list[Path], columns: list[str] | None = None) -> pl.DataFrame:
    return pl.read_parquet(files, columns=columns, glob=False)  # noqa: TID251


def scan_parquet(file: Path) -> pl.LazyFrame:
    return pl.scan_parquet(file, glob=False)  # noqa: TID251


def read_tsv(file: Path) -> pl.DataFrame:
    """Every column as text, since a term may look like a number."""
    return pl.read_csv(file, separator="\t", infer_schema=False, glob=False)  # noqa: TID251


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
