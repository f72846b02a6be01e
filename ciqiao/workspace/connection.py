"""Connecting to a DuckDB file that other programs may have open."""

import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ciqiao.errors import WorkspaceError
from ciqiao.runtime.notices import notify

if TYPE_CHECKING:
    import duckdb

T = TypeVar("T")

# How long another program may keep the file from us.
SECONDS_TO_WAIT = 60.0
_POLL_SECONDS = 0.2


@contextmanager
def connected(
    path: Path, memory_gb: float, *, read_only: bool
) -> Iterator["duckdb.DuckDBPyConnection"]:
    """Connecting by path would share, or clash with, a connection of the user's own program."""
    import duckdb

    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "memory_limit": f"{memory_gb}GB",
        "temp_directory": str(path.with_name(f".{path.name}.tmp")),
    }
    if not read_only:
        # Each thread needs memory of its own, of which a writer has little.
        config["threads"] = 2
    quoted = str(path.absolute()).replace("'", "''")
    attach = f"ATTACH '{quoted}' AS ciqiao (TYPE duckdb, READ_ONLY {read_only}); USE ciqiao"
    with duckdb.connect(config=config) as connection:
        try:
            patiently(path, lambda: connection.execute(attach).fetchall())
        except duckdb.Error as error:
            raise WorkspaceError(f"{path}: cannot be opened: {error}") from None
        yield connection


def patiently(path: Path, action: Callable[[], T]) -> T:
    """Do something that fails while another program holds the file."""
    for attempt in range(int(SECONDS_TO_WAIT / _POLL_SECONDS) + 1):
        try:
            return action()
        except Exception as error:
            if not _is_held(error):
                raise
        if attempt == 5:
            notify(f"Waiting for another program to close {path}")
        time.sleep(_POLL_SECONDS)
    raise WorkspaceError(
        f"{path}: another program has the database open. Close it there, "
        "then run the same command to resume."
    )


def _is_held(error: Exception) -> bool:
    signs = ("Could not set lock", "Unique file handle conflict", "used by another process")
    # Windows lets nobody replace a file that is open.
    is_denied = os.name == "nt" and isinstance(error, PermissionError)
    return is_denied or any(sign in str(error) for sign in signs)


def is_writable(path: Path) -> bool:
    return all(
        os.access(each, os.W_OK) and each.stat().st_mode & stat.S_IWUSR
        for each in (path, path.parent)
    )


def log_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.wal")
