"""Shards: a corpus's distinct lines in pieces of even size."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.columns import encode_lines
from ciqiao.text.codes import LINE_END, Codes, fold_codes, han_table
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
        return read_parquet(self._lines_file, ["size"])["size"].to_numpy()

    def line_keys(self) -> pl.DataFrame:
        """For each line, a `key` of its folded characters in any order, and how many are `han`."""
        return read_parquet(self._lines_file, ["key", "han"])

    def codes(self) -> Codes:
        """The folded text, each snippet followed by a line end."""
        return fold_codes(self.original_codes())

    def original_codes(self) -> Codes:
        return encode_lines(self.texts())

    def write(self, snippets: pl.DataFrame) -> None:
        self.folder.mkdir()
        snippets.write_parquet(self.snippets_file, compression_level=1)
        codes = fold_codes(encode_lines(snippets["text"]))
        starts = np.concatenate([[0], np.flatnonzero(codes == LINE_END)[:-1] + 1])
        lines = {
            "size": line_sizes(snippets["text"]),
            "key": np.add.reduceat(pl.Series(codes).hash().to_numpy(), starts),
            "han": np.add.reduceat(han_table()[codes], starts, dtype=np.int64),
        }
        pl.DataFrame(lines).write_parquet(self._lines_file)

    @property
    def _lines_file(self) -> Path:
        return self.folder / "lines.parquet"


class Place(NamedTuple):
    """Where some of a corpus's lines stand: the distinct text before them, and their copies."""

    lines: int
    characters: int
    copies: NDArray[np.uint32]  # the rows that repeat an earlier line


def shards_in(folder: Path) -> list[Shard]:
    return [Shard(path) for path in sorted(folder.glob("shard-*"))]


def write_shards(
    parts: Sequence[Path], folder: Path, shard_characters: int, place: Place | None = None
) -> None:
    """Pack Parquet files (`source`, `line`, `text`) into shards. With no `place`, all of them."""
    written, before, copies = place or Place(0, 0, np.empty(0, np.uint32))
    for number, lines in enumerate(_repack(_without(copies, parts), before, shard_characters)):
        numbered = lines.select(snippet=pl.int_range(written, written + len(lines))).hstack(lines)
        Shard(folder / f"shard-{number:05}").write(numbered)
        written += len(lines)


def _without(rows: NDArray[np.uint32], parts: Sequence[Path]) -> Iterator[pl.DataFrame]:
    offset, rows = 0, np.sort(rows)
    for part in parts:
        lines = read_parquet(part, columns=["source", "line", "text"])
        first, last = np.searchsorted(rows, [offset, offset + len(lines)])
        is_kept = np.ones(len(lines), np.bool_)
        is_kept[rows[first:last] - offset] = False
        yield lines.filter(is_kept)
        offset += len(lines)


def pieces(sizes: NDArray[np.int64], before: int, characters: int) -> list[list[int]]:
    """Lines that follow `before` characters, by the piece of `characters` in which they start.

    A row has a piece's number, its first line here and how many it has here.
    """
    numbers = (before + sizes.cumsum() - sizes) // characters
    return list(np.transpose(np.unique(numbers, return_index=True, return_counts=True)).tolist())


def line_sizes(texts: pl.Series) -> NDArray[np.int64]:
    return texts.str.len_chars().cast(pl.Int64).to_numpy() + 1


def _repack(parts: Iterable[pl.DataFrame], start: int, characters: int) -> Iterator[pl.DataFrame]:
    def runs() -> Iterator[tuple[int, pl.DataFrame]]:
        before = start
        for lines in parts:
            sizes = line_sizes(lines["text"])
            for number, first, length in pieces(sizes, before, characters):
                yield number, lines.slice(first, length)
            before += int(sizes.sum())

    for _, piece in groupby(runs(), itemgetter(0)):
        yield pl.concat(lines for _, lines in piece)
