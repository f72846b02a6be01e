"""A decision's writes to several files, which hold together or not at all, and can be undone."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ciqiao.runtime.disk import explaining, write_file


class _Write(NamedTuple):
    file: Path
    before: bytes
    digest: str  # of what was written


class Step:
    def __init__(self) -> None:
        self._writes: list[_Write] = []

    def __bool__(self) -> bool:
        return bool(self._writes)

    def rewrite(self, file: Path, content: Callable[[], bytes], blank: bytes) -> None:
        """Replace a file by `content()`, which may read it. Undoing leaves a new file `blank`."""
        with explaining(file):
            before = file.read_bytes() if file.exists() else None
        seen = "" if before is None else sha256(before).hexdigest()
        after = content()
        if write_file(file, [after], seen=seen):
            digest = sha256(after).hexdigest()
            self._writes.append(_Write(file, blank if before is None else before, digest))

    def undo(self) -> None:
        """A file that someone has edited since is left as it is, with an error."""
        while self._writes:
            file, before, digest = self._writes.pop()
            write_file(file, [before], seen=digest)
