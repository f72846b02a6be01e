"""Telling what ciqiao wrote in a folder from what others did, without opening a workspace.

Each folder that a job writes to has a hidden ledger of the digests of what it wrote.
"""

import json
import re
from pathlib import Path

DATABASE = "ciqiao.duckdb"
LEDGER = ".ciqiao-files.json"
# A file that only ciqiao's checkpoints hold: other tools have a `checkpoints` folder too.
MARK = ".ciqiao"
# File names, each with the digests that it may have. With none, it is never overwritten.
Ledger = dict[str, list[str]]

# What release 0.1 wrote in each folder of a workspace. It kept no ledger.
UNRECORDED = {
    "": r"(pairs|candidates|unmatched|words|abbreviations|changes|comparison|word-evaluation)\.tsv"
    r"|report\.html|opencc-pairs\.txt",
    "history": r"pairs-\d{5}\.tsv",
    "exports": r"pairs\.csv|terms\.tbx|(jieba|synonyms|abbreviation-synonyms)\.txt",
    "exports/opencc": r"(cn2tw|tw2cn)\.(json|txt)|\w+\.ocd2",
}
_CHECKPOINT = re.compile(r"\w+-[0-9a-f]{16}")
_SEARCH_PAGE = re.compile(r"[0-9a-f]{24}\.json")


def is_checkpoint(folder: Path, *, marked: bool = True) -> bool:
    return bool(_CHECKPOINT.fullmatch(folder.name)) and (not marked or (folder / MARK).exists())


def is_own(path: Path) -> bool:
    """Whether ciqiao made this file, edited since or not, or this folder and all that is in it."""
    if path.is_dir():
        is_unmarked = path.parent.name == "checkpoints" and _is_unrecorded(path.parent.parent)
        return is_checkpoint(path, marked=not is_unmarked)
    if path.name in (DATABASE, f"{DATABASE}.wal"):
        return True
    if _SEARCH_PAGE.fullmatch(path.name):
        above = path.absolute().parents
        return any(each.name == "search" and (each.parent / DATABASE).exists() for each in above)
    return is_recorded(path)


def is_recorded(file: Path) -> bool:
    return file.name in read_ledger(file.parent) and not file.is_dir()


def read_ledger(folder: Path) -> Ledger:
    try:
        ledger = json.loads((folder / LEDGER).read_bytes())
        if isinstance(ledger, dict) and all(isinstance(each, list) for each in ledger.values()):
            return ledger
    except (OSError, ValueError):
        pass
    for name, pattern in UNRECORDED.items():
        workspace = folder.absolute().joinpath(*[".."] * len(Path(name).parts))
        if _is_unrecorded(workspace) and (workspace / name).resolve() == folder.resolve():
            return {file.name: [] for file in folder.iterdir() if re.fullmatch(pattern, file.name)}
    return {}


def _is_unrecorded(workspace: Path) -> bool:
    return (workspace / DATABASE).exists() and not (workspace / LEDGER).exists()
