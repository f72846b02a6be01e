"""The pairs of each refresh, and what one refresh changed."""

import shutil
from pathlib import Path

import polars as pl

from ciqiao.workspace import Workspace
from ciqiao.workspace.ownership import writing
from ciqiao.workspace.tables import read_tsv

_COLUMNS = ["cn", "tw", "score"]


def last_refresh(workspace: Workspace) -> int:
    """The number of the last refresh that finished, or 0."""
    runs = workspace.runs()
    return next((run["summary"]["refresh"] for run in runs if run["job"] == "refresh"), 0)


def snapshot(workspace: Workspace, number: int) -> Path:
    """The pairs as refresh `number` left them. Number 0 is what the first refresh found there."""
    return workspace.root / "history" / f"pairs-{number:05}.tsv"


def take_snapshot(workspace: Workspace, number: int) -> None:
    file, pairs = snapshot(workspace, number), workspace.root / "pairs.tsv"
    with writing(file) as draft:
        if pairs.exists():
            shutil.copyfile(pairs, draft)
        else:
            draft.write_text("\t".join(_COLUMNS) + "\n")


def changes(workspace: Workspace, before: int, after: int) -> pl.DataFrame:
    """The pairs added, then those lost, each best first and with its score when last listed."""
    old, new = (read_tsv(snapshot(workspace, number)) for number in (before, after))
    return pl.concat(
        these.join(others, on=["cn", "tw"], how="anti", maintain_order="left").select(
            pl.lit(change).alias("change"), *_COLUMNS
        )
        for change, these, others in [("added", new, old), ("lost", old, new)]
    )
