"""What results depend on besides their input: the code, and the tables that libraries bring."""

import hashlib
import os
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# A contributor sets this to keep checkpoints across edits that do not touch them.
PINNED = "CIQIAO_CODE_VERSION"
_ALL = ("",)
# Each package, and how the names of its files that shape results end.
_SHAPES_RESULTS = {
    # A checkout keeps the last three beside the package, not in it.
    **dict.fromkeys(("ciqiao", "ciqiao.flows", "ciqiao.sql", "ciqiao.tasks"), _ALL),
    "jieba": ("dict.txt",),
    "opencc": (".ocd2", ".json"),
    "pypinyin": ("pinyin_dict.json",),
}


@cache
def code_version() -> str:
    """A digest of their contents, since an install from git keeps its version number."""
    if pinned := os.environ.get(PINNED):
        return pinned
    digest = hashlib.sha256()
    for package, endings in _SHAPES_RESULTS.items():
        for file in _files(package):
            if file.name.endswith(endings):
                digest.update(file.read_bytes())
    return digest.hexdigest()


def _files(package: str) -> Iterator[Path]:
    spec = find_spec(package)
    for root in (spec and spec.submodule_search_locations) or []:
        for folder, inner, names in os.walk(root):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            yield from (Path(folder, name) for name in sorted(names))
