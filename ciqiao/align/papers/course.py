"""A pair's course over the EM's iterations, as in Table 1 of the 2009 paper."""

import glob
from typing import Any

from ciqiao.align.search import find_word
from ciqiao.errors import InputError, WorkspaceError
from ciqiao.workspace import Workspace

EM_STAGES = ("start_em-", "iterate_em-")


def pair_course(workspace: Workspace, first: str, second: str) -> list[dict[str, Any]]:
    """A row for each iteration, from 0. The two words may be terms or context words."""
    with workspace.store() as store:
        # The newest run that paired terms is the one whose ids the vocabulary table holds.
        runs = [run for run in store.rows("runs/all") if run["job"] in ("mine", "align", "refresh")]
        names = [name for run in runs[:1] for name in run["checkpoints"]]
        files = [
            workspace.checkpoints.root / name / "parameters.parquet"
            for name in names
            if name.startswith(EM_STAGES)
        ]
        if not files or not all(file.is_file() for file in files):
            raise WorkspaceError(
                f"{workspace.root}: holds no EM iterations. Run align with --model em first."
            )
        leading = store.regions[0].name
        rows = store.rows(
            "papers/course",
            files=[glob.escape(str(file)) for file in files],
            first=find_word(store, first)["id"],
            second=find_word(store, second)["id"],
        )
    if not any(row["rank"] for row in rows):
        raise InputError(
            f"{first}/{second}: the EM never counted this pair. The {leading} word comes first."
        )
    return rows
