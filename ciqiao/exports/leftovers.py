"""Clearing away the files that an earlier export made and this one does not.

A hidden record in the folder says which workspace made each file, and for which format. So several
workspaces can share a folder, and the formats can be exported one at a time.
"""

import hashlib
import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path

from ciqiao.runtime.disk import explaining, replacing
from ciqiao.workspace.ownership import is_untouched, remove

RECORD = ".ciqiao-exports.json"
# For each workspace and format, the names of the files.
Record = dict[str, list[str]]


def clear_leftovers(
    folder: Path, workspace: Path, made: Mapping[str, Collection[str]]
) -> list[str]:
    """Record the files just `made` for each format, and say what became of the older ones."""
    earlier, origin = _read(folder), _origin(folder, workspace)
    record = earlier | {f"{origin} {name}": sorted(files) for name, files in made.items()}
    remarks = []
    for name in sorted(set().union(*earlier.values()).difference(*record.values())):
        file = folder / name
        if is_untouched(file):
            remove(file)
            remarks.append(f"Removed {file}, which this export no longer makes.")
        elif file.exists():
            remarks.append(f"{file} is no longer exported. It was changed, so it stays.")
    with explaining(folder / RECORD), replacing(folder / RECORD) as draft:
        draft.write_text(json.dumps(record, indent=1, sort_keys=True), "utf-8")
    return remarks


def _origin(folder: Path, workspace: Path) -> str:
    """A name for the workspace that tells no path, since an export may be published."""
    if folder.resolve().is_relative_to(workspace.resolve()):
        return "own"
    return hashlib.sha256(os.fsencode(workspace.resolve())).hexdigest()[:12]


def _read(folder: Path) -> Record:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        return {key: [*filter(_is_inside, names)] for key, names in record.items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts
