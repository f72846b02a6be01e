"""Telling a full disk from other faults, whichever library meets it."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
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
