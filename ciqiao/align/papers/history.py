"""A pair's history over the EM's iterations, as in Table 1 of the 2009 paper."""

import glob
from typing import Any

from ciqiao.align.search import find_word
from ciqiao.errors import InputError, WorkspaceError
from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store


def pair_history(workspace: Workspace, first: str, second: str) -> list[dict[str, Any]]:
    """A row for each iteration, from 0. The two words may be terms or context words."""
    with workspace.store() as store:
        if {"name": "em_parameters"} not in store.rows("format/tables"):
            store.run("papers/released_parameters", files=_released_files(workspace, store))
        ids = {"first": find_word(store, first)["id"], "second": find_word(store, second)["id"]}
        rows, leading = store.rows("papers/history", **ids), store.regions[0].name
    if not any(row["rank"] for row in rows):
        raise InputError(
            f"{first}/{second}: the EM never counted this pair. The {leading} word comes first."
        )
    return rows


def _released_files(workspace: Workspace, store: Store) -> list[str]:
    """Where release 0.1 left the parameters of the newest run that paired terms."""
    runs = [run for run in store.rows("runs/all") if run["job"] in ("mine", "align", "refresh")]
    files = [
        workspace.checkpoints.root / name / "parameters.parquet"
        for run in runs[:1]
        for name in run["checkpoints"]
        if name.startswith(("start_em-", "iterate_em-"))
    ]
    if not files or not all(file.is_file() for file in files):
        raise WorkspaceError(
            f"{workspace.root}: holds no EM iterations. Run mine or align with --model em first."
        )
    return [glob.escape(str(file)) for file in files]
