"""Paths, the one way to write a file, and telling a full disk from other faults."""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ciqiao.errors import CiqiaoError, InputError, WorkspaceError
from ciqiao.runtime.drafts import Draft
from ciqiao.runtime.notices import warn

# Polars and DuckDB give only the system's words; numpy gives only the count of bytes written.
_NO_ROOM = re.compile(
    r"no space left|not enough space|quota exceeded|file too large|\d+ requested and \d+ written",
    re.I,
)
_FULL_BELOW_BYTES = 1 << 16


def user_path(path: str | Path) -> Path:
    """A path as the user typed it, with `~` expanded."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib raises on ~$lock.txt)


def real_path(path: Path) -> Path:
    """Where a write would land, though folders on the way are missing or links lead in a circle."""
    return Path(os.path.realpath(path))


def identity(file: Path | int) -> tuple[int, int] | None:
    """What all the names and descriptors of one file share. None if there is no such file."""
    try:
        status = os.stat(file)  # noqa: PTH116 (pathlib takes no descriptor)
    except OSError:
        return None
    return status.st_dev, status.st_ino


def digest_of(file: Path) -> str:
    """Empty if there is no such file."""
    if not file.is_file():
        return ""
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def write_file(
    file: Path, blocks: Iterable[bytes], *, seen: str | None = None, like: Path | None = None
) -> bool:
    """Write a user's file, whole or not at all. Tells whether it differs from what was there.

    `seen` is the file's `digest_of` from before it was read: if it has changed since, it is left,
    with an InputError. Links are followed. The file keeps its permissions, owner and attributes,
    or a warning says what it lost. A new file gets the permissions of `like`. A device or a
    pipe is written to, and never replaced.
    """
    with explaining(file):
        if not seen and is_stream(file):
            send(file, blocks)
            return True
        real = real_path(file)
        if real.is_symlink():
            raise InputError(f"{file}: is a link that leads in a circle")
        real.parent.mkdir(parents=True, exist_ok=True)
        with Draft(real, like) as draft:
            with draft.path.open("wb") as stream:
                stream.writelines(blocks)
            stamp, old = stamp_of(real), digest_of(real)
            if old == digest_of(draft.path):
                return False
            lost = draft.finish()
            if seen not in (None, old) or stamp != stamp_of(real_path(file)):
                raise InputError(f"{file}: was changed meanwhile, and is left as it is. Try again.")
            draft.take_place()
    warn_of_losses(file, lost)
    return True


def warn_of_losses(file: Path, lost: list[str]) -> None:
    if lost:
        warn(f"{file}: could not keep its {' or '.join(lost)}.")


def stamp_of(file: Path) -> object:
    """What a save changes. It costs no reading."""
    with suppress(OSError):
        status = file.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns
    return None


def is_stream(place: Path) -> bool:
    """Whether bytes are to be sent there, as to a pipe or to `/dev/stdout`, and not replace it."""
    real = real_path(place)
    is_special = os.path.exists(real) and not (real.is_file() or real.is_dir())  # noqa: PTH110
    return is_special or _descriptor_of(place) is not None


def send(place: Path, blocks: Iterable[bytes]) -> None:
    """Write to a stream, after whatever has been written to it already."""
    sys.stdout.flush()
    descriptor = _descriptor_of(place)
    target = real_path(place) if descriptor is None else os.dup(descriptor)
    with explaining(place), open(target, "wb") as stream:  # noqa: PTH123
        stream.writelines(blocks)


def _descriptor_of(place: Path) -> int | None:
    named = [int(place.name)] if place.name.isdecimal() and place.parent.name == "fd" else []
    own = identity(place) or identity(real_path(place))
    return next((each for each in (*named, 1, 2) if own and identity(each) == own), None)


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """A draft for a record of ciqiao's own. It replaces what is there, and follows no link."""
    with explaining_full_disk(file.parent), Draft(file) as draft:
        yield draft.path
        draft.finish()
        draft.take_place()


@contextmanager
def drafting(database: Path) -> Iterator[Path]:
    """A hidden name for a database's next state. The caller holds a lock, and makes the file."""
    draft = database.with_name(f".{database.name}.draft")
    try:
        with explaining_full_disk(database.parent):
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


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Turn a failure to write into an error that names the place."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        # Windows refuses to replace a file that Excel has open.
        hint = ". Is it open in another program?" * (os.name == "nt" and path.is_file())
        raise InputError(f"{path}: cannot be written to: {error.strerror}{hint}") from None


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
