"""Shards: a corpus's distinct lines in pieces of even size."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.columns import encode_lines
from ciqiao.text.codes import Codes, fold_codes
from ciqiao.workspace.tables import read_parquet


@dataclass(frozen=True)
class Shard:
    """One piece of a corpus. An offset into `codes()` is also one into `original_codes()`."""

    folder: Path

    @property
    def snippets_file(self) -> Path:
        """Parquet with `snippet` (numbered through the corpus), `source`, `line` and `text`."""
        return self.folder / "snippets.parquet"

    def snippets(self) -> pl.DataFrame:
        return read_parquet(self.snippets_file)

    def texts(self) -> pl.Series:
        return read_parquet(self.snippets_file, columns=["text"])["text"]

    def line_sizes(self) -> NDArray[np.int64]:
        """The characters of each snippet, with its line end."""
        return read_parquet(self._sizes_file)["size"].cast(pl.Int64).to_numpy()

    def codes(self) -> Codes:
        """The folded text, each snippet followed by a line end."""
        return fold_codes(self.original_codes())

    def original_codes(self) -> Codes:
        return encode_lines(self.texts())

    def write(self, snippets: pl.DataFrame) -> None:
        self.folder.mkdir()
        snippets.write_parquet(self.snippets_file, compression_level=1)
        _sizes(snippets).to_frame("size").write_parquet(self._sizes_file)

    @property
    def _sizes_file(self) -> Path:
        return self.folder / "sizes.parquet"


def shards_in(folder: Path) -> list[Shard]:
    return [Shard(path) for path in sorted(folder.glob("shard-*"))]


def write_shards(parts: Sequence[Path], folder: Path, shard_characters: int) -> None:
    """Pack Parquet files (`source`, `line`, `text`) into shards, keeping a line's first copy."""
    written = 0
    for number, lines in enumerate(_repack(_distinct(parts), shard_characters)):
        numbered = lines.select(snippet=pl.int_range(written, written + len(lines))).hstack(lines)
        Shard(folder / f"shard-{number:05}").write(numbered)
        written += len(lines)


def _distinct(parts: Sequence[Path]) -> Iterator[pl.DataFrame]:
    # Only hashes are held, so memory grows with the number of lines and not with their length.
    hashes = [read_parquet(part, columns=["text"])["text"].hash() for part in parts]
    is_first = pl.concat(hashes).is_first_distinct() if hashes else pl.Series()
    offset = 0
    for part in parts:
        lines = read_parquet(part, columns=["source", "line", "text"])
        yield lines.filter(is_first.slice(offset, len(lines)))
        offset += len(lines)


def pieces(sizes: NDArray[np.int64], before: int, characters: int) -> list[list[int]]:
    """Lines that follow `before` characters, by the piece of `characters` in which they start.

    A row has a piece's number, its first line here and how many it has here.
    """
    numbers = (before + sizes.cumsum() - sizes) // characters
    return list(np.transpose(np.unique(numbers, return_index=True, return_counts=True)).tolist())


def _sizes(lines: pl.DataFrame) -> pl.Series:
    return lines["text"].str.len_chars() + 1


def _repack(parts: Iterable[pl.DataFrame], characters: int) -> Iterator[pl.DataFrame]:
    def runs() -> Iterator[tuple[int, pl.DataFrame]]:
        before = 0
        for lines in parts:
            sizes = _sizes(lines).cast(pl.Int64).to_numpy()
            for number, first, length in pieces(sizes, before, characters):
                yield number, lines.slice(first, length)
            before += int(sizes.sum())

    for _, piece in groupby(runs(), itemgetter(0)):
        yield pl.concat(lines for _, lines in piece)
