"""Reading the tables that jobs write. Polars would take a path such as `run[1]` for a glob."""

from pathlib import Path

import polars as pl


def read_parquet(files: Path | list[Path], columns: list[str] | None = None) -> pl.DataFrame:
    return pl.read_parquet(files, columns=columns, glob=False)  # noqa: TID251


def scan_parquet(file: Path) -> pl.LazyFrame:
    return pl.scan_parquet(file, glob=False)  # noqa: TID251


def read_tsv(file: Path) -> pl.DataFrame:
    """Every column as text, since a term may look like a number."""
    return pl.read_csv(file, separator="\t", infer_schema=False, glob=False)  # noqa: TID251
