"""Scoring results against right answers."""

from pathlib import Path
from typing import Any

import polars as pl

from ciqiao.align.evaluation import Measures, Scored, comparison, evaluate, read_gold
from ciqiao.align.papers.tables import open_tables
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import retried
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_parquet


@retried
def evaluate_results(workspace: Workspace, gold: Path, read: ReadSettings) -> dict[str, Measures]:
    with workspace.store() as store:
        return evaluate(store, read_gold(gold, read))


@retried
def evaluate_choice(
    windows: Path, chosen: Path, gold: Path, read: ReadSettings
) -> dict[str, Measures]:
    """Evaluate pairs that are not published, so that the workspace's own results stay."""
    pairs = read_parquet(chosen / "chosen.parquet").select(cn_id="cn", tw_id="tw")
    candidates = read_parquet(chosen / "candidates.parquet")
    with open_tables(windows) as store, store.viewing(pairs=pairs, candidates=candidates):
        return evaluate(store, read_gold(gold, read))


@retried
def write_comparison(workspace: Workspace, scored: list[Scored]) -> list[dict[str, Any]]:
    rows = comparison(scored)
    workspace.write_table("comparison.tsv", pl.DataFrame(rows))
    return rows
