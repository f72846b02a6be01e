"""How each file of a corpus begins."""

from collections.abc import Sequence

import polars as pl

from ciqiao.corpus.shards import Shard


def openings_of(shards: Sequence[Shard], files: Sequence[str], lines: int) -> dict[str, list[str]]:
    """The first lines of each of these files that has any of its own."""
    is_early = pl.int_range(pl.len()).over("source") < lines
    early = pl.concat(shard.snippets().filter(is_early) for shard in shards)
    early = early.filter(is_early, pl.col("source").is_in(files))
    return dict(early.group_by("source", maintain_order=True).agg("text").iter_rows())
