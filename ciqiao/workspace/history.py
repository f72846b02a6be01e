"""The pairs of each refresh, and what one refresh changed."""

import shutil
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from ciqiao.regions import pair_columns
from ciqiao.workspace import Workspace
from ciqiao.workspace.ownership import is_untouched, writing
from ciqiao.workspace.tables import read_tsv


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
            with workspace.store() as store:
                draft.write_text("\t".join([*pair_columns(store.regions), "score"]) + "\n")


def record_changes(workspace: Workspace, number: int) -> pl.DataFrame:
    """Keep what this refresh changed, and put the latest changes that there are in changes.tsv."""
    today = pl.lit(datetime.now(UTC).date().isoformat())
    changes = _changes(workspace, number - 1, number).with_columns(refresh=number, date=today)
    name, latest = f"history/changes-{number:05}.tsv", changes
    if len(changes):
        workspace.write_table(name, changes)
    else:
        # A run of this number may have been killed after it wrote one.
        workspace.remove(name)
        files = sorted(workspace.root.glob("history/changes-?????.tsv"))
        for file in filter(is_untouched, files[-1:]):
            if (earlier := read_tsv(file)).columns == changes.columns:
                latest = earlier
    workspace.write_table("changes.tsv", latest)
    return changes


def _changes(workspace: Workspace, before: int, after: int) -> pl.DataFrame:
    """The pairs added, then those lost, each best first and with its score when last listed."""
    old, new = (read_tsv(snapshot(workspace, number)) for number in (before, after))
    terms = new.columns[:2]
    if old.columns[:2] != terms:
        # Pairs of other regions are no earlier state of these.
        old = new.clear()
    return pl.concat(
        these.join(others, on=terms, how="anti", maintain_order="left").select(
            pl.lit(change).alias("change"), *terms, "score"
        )
        for change, these, others in [("added", new, old), ("lost", old, new)]
    )
