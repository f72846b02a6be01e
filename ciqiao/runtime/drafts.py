"""A draft: a hidden file that no other run shares, and that takes a file's place once it is whole.

A run holds a lock on its draft. So one that nobody has locked was left by a kill, and can go.
"""

import os
import re
import secrets
import stat
import sys
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

is_draft = re.compile(r"\.ciqiao-[0-9a-f]{16}\.draft").fullmatch


class Draft:
    """It replaces `file` even if that is a link. A new file gets the permissions of `like`."""

    def __init__(self, file: Path, like: Path | None = None) -> None:
        # The file's own name may be as long as a name can be.
        self.file, self.path = file, file.with_name(f".ciqiao-{secrets.token_hex(8)}.draft")
        model = next((each for each in (file, like) if each and each.is_file()), None)
        self._mode = model.stat().st_mode & 0o777 if model else None
        _clear_abandoned(file.parent)
        flags = os.O_RDWR | os.O_CREAT | os.O_EXCL
        self._held: int | None = os.open(self.path, flags, 0o600 if model else 0o666)
        with suppress(OSError):
            _lock(self._held)

    def finish(self) -> list[str]:
        """Put it on the disk, with the file's permissions and owner. Names what it cannot keep."""
        assert self._held is not None
        os.fsync(self._held)
        if self.file.is_file():
            return _take_surroundings(self.file, self.path)
        if self._mode is not None:
            with suppress(OSError):
                self.path.chmod(self._mode)
        return []

    def take_place(self) -> None:
        if sys.platform == "win32":
            self._release()
        self.path.replace(self.file)

    def __enter__(self) -> "Draft":
        return self

    def __exit__(self, *error: object) -> None:
        self._release()
        self.path.unlink(missing_ok=True)

    def _release(self) -> None:
        if self._held is not None:
            os.close(self._held)
            self._held = None


def _lock(descriptor: int) -> None:
    # Windows needs none: it deletes no file that is open.
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@lru_cache(maxsize=4096)
def _clear_abandoned(folder: Path) -> None:
    """Once for a folder, since it may hold very many files."""
    with suppress(OSError):
        for path in [each for each in folder.iterdir() if is_draft(each.name)]:
            with suppress(OSError):
                # An empty one may be so new that its run has yet to lock it.
                status = path.stat()
                if path.is_file() and (status.st_size or status.st_mtime < time.time() - 60):
                    with path.open("rb") as draft:
                        _lock(draft.fileno())
                    path.unlink()


def _take_surroundings(file: Path, draft: Path) -> list[str]:
    old, lost = file.stat(), []
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    lost += ["extended attributes"] * (not _take_attributes(file, draft))
    # A change of owner clears some of these bits, so they come last.
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))
    new = draft.stat()
    differences = {
        "owner": new.st_uid != old.st_uid,
        "group": new.st_gid != old.st_gid,
        "permissions": new.st_mode != old.st_mode,
        "hard links, whose other names keep the old text": old.st_nlink > 1,
    }
    return lost + [what for what, differs in differences.items() if differs]


def _take_attributes(file: Path, draft: Path) -> bool:
    """They include access lists, which a draft may have inherited from its folder."""
    if sys.platform != "linux":
        return True
    wanted, present = _attributes(file), _attributes(draft)
    for name in present.keys() - wanted.keys():
        with suppress(OSError):
            os.removexattr(draft, name)
    for name, value in wanted.items() - present.items():
        with suppress(OSError):
            os.setxattr(draft, name, value)
    return wanted.items() <= _attributes(draft).items()


def _attributes(file: Path) -> dict[str, bytes]:
    with suppress(OSError):
        return {name: os.getxattr(file, name) for name in os.listxattr(file)}
    return {}
