"""The default model's stages."""

import gc
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.align.lists import pair_ids
from ciqiao.align.weighted import loop
from ciqiao.align.weighted.cosines import shared_moments
from ciqiao.align.weighted.describe import describe, with_verdicts
from ciqiao.align.weighted.shortlist import shortlist
from ciqiao.contexts.sides import Profiles
from ciqiao.contexts.vocabulary import SIDES, Side
from ciqiao.learning.iterations import Iteration
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import checkpointed
from ciqiao.workspace.tables import read_parquet


@checkpointed
def shortlist_pairs(
    folder: Path,
    sides: dict[Side, Path],
    windows: Path,
    listed_sides: list[Side],
    known: Path | None,
    read: ReadSettings,
) -> None:
    cn, tw = (Profiles.load(sides[side]) for side in SIDES)
    if cn.terms.is_empty() or tw.terms.is_empty():
        pairs, moments = pl.DataFrame(schema=dict.fromkeys(SIDES, pl.Int32)), np.empty(0, "f")
    else:
        trusted = pair_ids(known, read_parquet(windows / "vocabulary.parquet"), read)
        pairs = shortlist(cn, tw, trusted)
        # Compiling a kernel leaves cycles that hold its callers' large arrays.
        gc.collect()
        pairs = describe(pairs, cn, tw, listed_sides)
        moments = shared_moments(cn, tw, pairs)
    np.save(folder / "moments.npy", moments)
    pairs.write_parquet(folder / "pairs.parquet", compression="lz4")


@checkpointed
def iterate_weighted(
    folder: Path,
    sides: dict[Side, Path],
    listed: Path,
    verdicts: Path,
    lists: int,
    previous: Path | None,
) -> None:
    known, rejected = (read_parquet(verdicts / f"{n}.parquet") for n in ("known", "rejected"))
    pairs = with_verdicts(read_parquet(listed / "pairs.parquet"), known, rejected)
    if previous:
        anchors = read_parquet(previous / "anchors.parquet")
    else:
        anchors = pairs.filter("known").select(*SIDES, weight=pl.lit(1, pl.Float32))

    cn, tw = (Profiles.load(sides[side]) for side in SIDES)
    scores = loop.expectation(cn, tw, pairs, np.load(listed / "moments.npy"), anchors, lists)
    new_anchors = loop.maximisation(scores)

    scores.write_parquet(folder / "scores.parquet", compression="lz4")
    new_anchors.write_parquet(folder / "anchors.parquet")
    change = loop.moved_share(anchors, new_anchors)
    expected_pairs = float(new_anchors["weight"].to_numpy().sum())
    Iteration(expected_pairs, change, change <= loop.TOLERANCE).save(folder)
