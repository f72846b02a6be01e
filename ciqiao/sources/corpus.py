"""A corpus file of any format: as a stream of lines, and as a checkpoint holds them."""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.localise.finding import Found, Skipped, describe_skipped
from ciqiao.regions import Region
from ciqiao.runtime.notices import counted, held_notices
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.passages import corpus_lines

MOST_NOTICES = 20


class Remarks(NamedTuple):
    skipped_as: str | None
    notices: list[str]


@dataclass(frozen=True)
class CorpusFile:
    """A file's lines, with the remarks that each job that reuses them must repeat."""

    folder: Path

    def parts(self) -> list[Path]:
        """Parquet files with `source`, `line` and `text`, in order."""
        return sorted(self.folder.glob("*.parquet"))

    def remarks(self) -> Remarks:
        return Remarks(*json.loads(self._remarks_file.read_bytes()))

    def fill(self, file: Path, settings: ReadSettings, region: Region | None) -> None:
        # A name from an archive made under another code page may not be valid Unicode.
        source = pl.lit(os.fsencode(file).decode("utf-8", "replace"))
        skipped_as: str | None = "no text to read"
        with held_notices() as notices:
            try:
                for number, lines in enumerate(read_lines(file, settings, region)):
                    part = self.folder / f"{number:05}.parquet"
                    lines.with_columns(source=source).write_parquet(part, compression="lz4")
                    skipped_as = None
            except BinaryFileError as error:
                if skipped_as is None:
                    # Text came first, so the file cannot be called skipped.
                    raise
                skipped_as = error.reason
        self._remarks_file.write_text(json.dumps(Remarks(skipped_as, notices)))

    @property
    def _remarks_file(self) -> Path:
        return self.folder / "remarks.json"


def account_for(found: Found, readings: Sequence[CorpusFile], corpus: str) -> list[str]:
    """What to tell the user of the files that were not read, or not read whole."""
    skipped, notices = [*found.skipped], []
    for file, reading in zip(found.files, readings, strict=True):
        remarks = reading.remarks()
        notices += remarks.notices
        if remarks.skipped_as:
            skipped.append(Skipped(file, remarks.skipped_as))
    if (more := len(notices) - MOST_NOTICES) > 0:
        notices[MOST_NOTICES:] = [f"… and {counted(more, 'more warning')} about {corpus}"]
    return [*describe_skipped(skipped, corpus), *notices]


def read_lines(
    path: Path, settings: ReadSettings, region: Region | None = None
) -> Iterator[pl.DataFrame]:
    """Batches of `line` (its number in the file) and `text` (trimmed, never empty, one line).

    Of a file in several languages, only the region's is read. Raises BinaryFileError for a file
    that holds no text.
    """
    return (batch for batch in corpus_lines(path, settings, region) if len(batch))
