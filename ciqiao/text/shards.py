"""Shards: a corpus's distinct lines in pieces of even size, as written and folded."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.text.codes import Codes, encode_lines, fold_codes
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

    def codes(self) -> Codes:
        """The folded text, each snippet followed by a line end."""
        return np.asarray(np.load(self.folder / "codes.npy", mmap_mode="r"))

    def original_codes(self) -> Codes:
        return encode_lines(read_parquet(self.snippets_file, columns=["text"])["text"])


def shards_in(folder: Path) -> list[Shard]:
    return [Shard(path) for path in sorted(folder.glob("shard-*"))]


def write_shards(parts: Sequence[Path], folder: Path, shard_characters: int) -> None:
    """Pack Parquet files (`source`, `line`, `text`) into shards, keeping a line's first copy."""
    written = 0
    for number, lines in enumerate(_repack(_distinct(parts), shard_characters)):
        shard = Shard(folder / f"shard-{number:05}")
        shard.folder.mkdir()
        numbered = lines.select(snippet=pl.int_range(written, written + len(lines))).hstack(lines)
        numbered.write_parquet(shard.snippets_file, compression="lz4")
        np.save(shard.folder / "codes.npy", fold_codes(encode_lines(lines["text"])))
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


def _repack(batches: Iterable[pl.DataFrame], characters: int) -> Iterator[pl.DataFrame]:
    held: list[pl.DataFrame] = []
    room = characters
    for batch in batches:
        while len(batch):
            sizes = batch["text"].str.len_chars().cast(pl.Int64).cum_sum().to_numpy()
            taken = min(int(np.searchsorted(sizes, room)) + 1, len(batch))
            held.append(batch.head(taken))
            batch, room = batch.slice(taken), room - int(sizes[taken - 1])
            if room <= 0:
                yield pl.concat(held)
                held, room = [], characters
    if held:
        yield pl.concat(held)
