"""Finding a corpus's repeated lines, in pieces that need the same memory at any size.

A corpus comes as numbered groups of Parquet files. Each group's lines are hashed, and each range of
hashes is searched for copies on its own.
"""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ciqiao.corpus.shards import Place, line_sizes
from ciqiao.workspace.tables import Output, Table, read_parquet, scan_parquet

# Small, so that a reader of one range of hashes can skip the rest.
_ROWS_A_BLOCK = 16_384


class LineHashes(Output):
    """The `hash`, `row` and `size` of one group's lines, in order of their hashes."""

    lines = Table()

    def write(self, parts: Sequence[Path]) -> None:
        texts = (read_parquet(part, ["text"])["text"] for part in parts)
        lines = pl.concat(pl.DataFrame({"hash": t.hash(), "size": line_sizes(t)}) for t in texts)
        lines = lines.with_row_index("row").sort("hash")
        lines.write_parquet(self.lines.path, compression="lz4", row_group_size=_ROWS_A_BLOCK)


class Duplicates(Output):
    """Of one range of hashes: each later copy of a line, and what each group has left."""

    copies = Table()
    kept = Table()

    def write(self, groups: Sequence[LineHashes], number: int, ranges: int) -> None:
        low, high = (number << 64) // ranges, ((number + 1) << 64) // ranges - 1
        in_range = pl.col("hash").is_between(pl.lit(low, pl.UInt64), pl.lit(high, pl.UInt64))
        lines = pl.concat(
            scan_parquet(hashes.lines.path).filter(in_range).with_columns(group=group).collect()
            for group, hashes in enumerate(groups)
        ).sort("group", "row")
        is_first = pl.col("hash").is_first_distinct()
        self.copies.write(lines.filter(~is_first).select("group", "row"))
        kept = lines.filter(is_first).group_by("group")
        self.kept.write(kept.agg(lines=pl.len().cast(pl.Int64), characters=pl.sum("size")))


def place_of(group: int, duplicates: Sequence[Duplicates]) -> Place:
    earlier = pl.concat(each.kept.read() for each in duplicates).filter(pl.col("group") < group)
    copies = pl.concat(scan_parquet(each.copies.path) for each in duplicates).filter(group=group)
    lines, characters = earlier.select(pl.sum("lines", "characters")).row(0)
    return Place(lines, characters, copies.collect()["row"].to_numpy())
