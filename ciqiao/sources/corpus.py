"""A corpus file of any format as a stream of lines."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from ciqiao.regions import Region
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.passages import corpus_lines


def read_lines(
    path: Path, settings: ReadSettings, region: Region | None = None
) -> Iterator[pl.DataFrame]:
    """Batches of `line` (its number in the file) and `text` (trimmed, never empty, one line).

    Of a file in several languages, only the region's is read. Raises BinaryFileError for a file
    that holds no text.
    """
    return (batch for batch in corpus_lines(path, settings, region) if len(batch))
