"""Scoring results against right answers."""

from pathlib import Path
from typing import Any

import polars as pl

from ciqiao.align.evaluation import Gold, Measures, Scored, comparison, evaluate, read_gold
from ciqiao.align.selection import Choice
from ciqiao.contexts.tables import WindowTables, open_tables
from ciqiao.regions import SIDES
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import retried
from ciqiao.workspace import Workspace


@retried
def evaluate_results(workspace: Workspace, gold: Path, read: ReadSettings) -> dict[str, Measures]:
    with workspace.store() as store:
        return evaluate(store, read_gold(gold, store.regions, read))


@retried
def evaluate_choice(tables: WindowTables, choice: Choice, gold: Gold) -> dict[str, Measures]:
    """Evaluate pairs that are not published, so that the workspace's own results stay."""
    pairs, candidates = choice.pairs.read(*SIDES).with_row_index("rank"), choice.candidates.read()
    with open_tables(tables) as store, store.viewing(pairs=pairs, candidates=candidates):
        return evaluate(store, gold, SIDES)


@retried
def write_comparison(workspace: Workspace, scored: list[Scored]) -> list[dict[str, Any]]:
    rows = comparison(scored)
    workspace.write_table("comparison.tsv", pl.DataFrame(rows))
    return rows
