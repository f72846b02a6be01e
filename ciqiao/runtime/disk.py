"""Paths, writing files whole, and telling a full disk from other faults."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ciqiao.errors import CiqiaoError, WorkspaceError

# Polars and DuckDB give only the system's words; numpy gives only the count of bytes written.
_NO_ROOM = re.compile(
    r"no space left|not enough space|quota exceeded|file too large|\d+ requested and \d+ written",
    re.I,
)
_FULL_BELOW_BYTES = 1 << 16


@contextmanager
def explaining_full_disk(folder: Path) -> Iterator[None]:
    """Turn a failure to write under `folder`, for want of room, into one clear error."""
    try:
        yield
    except CiqiaoError:
        raise
    except Exception as error:
        is_full = folder.exists() and shutil.disk_usage(folder).free < _FULL_BELOW_BYTES
        if not (is_full or _NO_ROOM.search(str(error))):
            raise
        raise WorkspaceError(
            f"{folder}: the disk is full. Earlier results are whole. "
            "Make room, then run the same command to resume."
        ) from error


def user_path(path: str | Path) -> Path:
    """A path as the user typed it, with `~` expanded."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib raises on ~$lock.txt)


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """A draft to write to, which takes the file's place only once it is whole.

    It replaces whatever is there. For a file that users see, there is `ownership.writing`.
    """
    with drafting(file) as draft:
        yield draft
        sync(draft)
        draft.replace(file)


@contextmanager
def drafting(file: Path) -> Iterator[Path]:
    """A hidden name beside a file, under which nothing is left behind."""
    draft = file.with_name(f".{file.name}.draft")
    try:
        with explaining_full_disk(file.parent):
            yield draft
    finally:
        draft.unlink(missing_ok=True)


def sync(path: Path) -> None:
    """Put a file, or a folder and all in it, on the disk: a power cut could else empty it."""
    if not path.is_dir():
        with path.open("rb+") as file:
            os.fsync(file.fileno())
        return
    for inner in path.iterdir():
        sync(inner)
    # Windows cannot open a folder, and some network disks cannot sync one.
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
