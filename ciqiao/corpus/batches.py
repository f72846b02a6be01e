"""Batches: a corpus in pieces of a fixed size, for work whose result depends on its pieces."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.shards import Shard, pieces
from ciqiao.text.codes import Codes, fold_codes
from ciqiao.workspace.tables import scan_parquet

# As in a shard by default, so that a batch is then one whole shard.
BATCH_CHARACTERS = 4_000_000


class Lines(NamedTuple):
    shard: Shard
    first: int
    lines: int


@dataclass(frozen=True)
class Batch:
    """It holds the same lines however the corpus was sharded."""

    parts: tuple[Lines, ...]

    def snippet_numbers(self) -> pl.Series:
        return self._scan().select("snippet").collect().to_series()

    def texts(self) -> pl.Series:
        return self._scan().select("text").collect().to_series()

    def codes(self) -> Codes:
        return fold_codes(self.original_codes())

    def original_codes(self) -> Codes:
        return encode_lines(self.texts())

    def _scan(self) -> pl.LazyFrame:
        return pl.concat(
            scan_parquet(shard.snippets_file).slice(first, lines)
            for shard, first, lines in self.parts
        )


def batches_of(shards: Sequence[Shard]) -> list[Batch]:
    parts: dict[int, list[Lines]] = defaultdict(list)
    before = 0
    for shard in shards:
        sizes = shard.line_sizes()
        for number, first, lines in pieces(sizes, before, BATCH_CHARACTERS):
            parts[number].append(Lines(shard, first, lines))
        before += int(sizes.sum())
    return [Batch(tuple(lines)) for lines in parts.values()]
