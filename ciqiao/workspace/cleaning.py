"""Freeing what a workspace can make again."""

from dataclasses import dataclass
from pathlib import Path

from ciqiao.runtime.ledger import is_checkpoint
from ciqiao.workspace.folder import Workspace

_EM_STAGES = ("start_em-", "iterate_em-")


@dataclass(frozen=True)
class Spare:
    """Folders of one kind that may go, and their size."""

    what: str
    folders: list[Path]
    size: int


def clean(workspace: Workspace, *, dry_run: bool = False) -> list[Spare]:
    """Delete the checkpoints that no quick command reads, and the cached converters."""
    with workspace.locked():
        if not dry_run:
            workspace.adopt()
        stages, converters = workspace.checkpoints, workspace.converters
        recorded = workspace.recorded_checkpoints()
        needed = _read_by_quick_commands(workspace, recorded)
        own = [
            folder
            for folder in stages.root.glob("*")
            if is_checkpoint(folder, marked=folder.name not in recorded)
        ]
        kinds = {
            "checkpoints": [folder for folder in own if folder.name not in needed],
            "cached converters": list(filter(is_checkpoint, converters.root.glob("*"))),
            "unfinished work": stages.drafts(),
        }
        spares = [Spare(what, each, sum(map(size_of, each))) for what, each in kinds.items()]
        if not dry_run:
            stages.start_run()
            stages.prune(needed)
            converters.prune(())
    return [spare for spare in spares if spare.folders]


def _read_by_quick_commands(workspace: Workspace, recorded: set[str]) -> set[str]:
    """Release 0.1 kept the dictionary of `segment` and the iterations of `course` nowhere else."""
    needed: set[str] = set()
    with workspace.store() as store:
        if {"name": "em_parameters"} not in store.rows("format/tables"):
            needed |= {name for name in recorded if name.startswith(_EM_STAGES)}
        if not store.rows("format/has_lexicon"):
            needed |= {run["summary"].get("lexicon", "") for run in workspace.runs()}
    return needed


def size_of(folder: Path) -> int:
    return sum(path.lstat().st_size for path in folder.rglob("*") if path.is_file())
