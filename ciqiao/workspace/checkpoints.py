"""Checkpoints: the output of one stage, in a folder named for everything that it depends on.

A name follows from the names of the inputs, not from their contents. So a checkpoint that has been
thinned, by dropping its large files, still leads a later run to those that were made from it.
"""

import hashlib
import json
import re
import shutil
import time
import uuid
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.runtime.disk import explaining_full_disk, sync, user_path
from ciqiao.workspace.versions import code_version

# Small files are told apart by content; larger ones by size and time, which costs no reading.
LARGEST_HASHED_FILE = 16 << 20
# A file that only ciqiao's checkpoints hold: other tools have a `checkpoints` folder too.
MARK = ".ciqiao"
# Thinning spares a smaller file: flows read those to choose their next step.
LEAST_DROPPED_BYTES = 1 << 16
# Marks of a checkpoint that may be thinned, and of one that has been. Each lists its inputs.
_TRANSIENT, _THINNED = ".transient", ".thinned"
_NAME = re.compile(r"\w+-[0-9a-f]{16}")
_DRAFT = ".draft-" + "[0-9a-f]" * 32


def is_checkpoint(folder: Path, *, marked: bool = True) -> bool:
    return bool(_NAME.fullmatch(folder.name)) and (not marked or (folder / MARK).exists())


class ThinnedError(Exception):
    """A stage cannot be built, since the checkpoints named in the message have been thinned."""


class Use(NamedTuple):
    """What the current run did with one checkpoint."""

    name: str
    stage: str
    reused: bool
    seconds: float


@dataclass(frozen=True)
class Checkpoints:
    """A workspace's checkpoints. Any process that shares the disk may add to them."""

    root: Path

    def get_or_build(
        self,
        stage: str,
        inputs: object,
        build: Callable[[Path], object],
        *,
        transient: bool = False,
    ) -> Path:
        """The folder for these inputs. If there is none, `build` fills one, all or nothing."""
        sources: set[str] = set()
        folder = self.root / f"{stage}-{self.key(inputs, sources)[:16]}"
        reused, started = folder.is_dir(), time.perf_counter()
        if not reused:
            if thinned := list(filter(self._is_thinned, sources)):
                raise ThinnedError(" ".join(thinned))
            draft = self._draft()
            try:
                with explaining_full_disk(self.root.parent):
                    draft.mkdir(parents=True)
                    build(draft)
                    (draft / MARK).touch()
                    if transient:
                        (draft / _TRANSIENT).write_text(" ".join(sorted(sources)))
                    sync(draft)
                _commit(draft, folder)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        self._record(
            Use(folder.name, stage, reused, time.perf_counter() - started), anew=not reused
        )
        return folder

    def key(self, inputs: object, sources: set[str] | None = None) -> str:
        """A digest of the inputs and the code. The checkpoints among them are put in `sources`."""
        described = self._describe(inputs, set() if sources is None else sources)
        return hashlib.sha256(json.dumps([code_version(), described]).encode()).hexdigest()

    def thin(self, above_bytes: int = 0) -> None:
        """Drop the large files of transient checkpoints, if together they are above this size."""
        marks = [*self.root.glob(f"*/{_TRANSIENT}"), *self.root.glob(f"*/{_THINNED}")]
        large = {mark: files for mark in marks if (files := _large_files(mark.parent))}
        if sum(file.stat().st_size for files in large.values() for file in files) > above_bytes:
            for mark, files in large.items():
                # Marked first, so that a kill cannot leave it passing for whole.
                sync(mark.replace(mark.with_name(_THINNED)))
                for file in files:
                    # Windows keeps a file that is still mapped. The next job will take it.
                    with suppress(PermissionError):
                        file.unlink()

    def forget_thinned(self, error: BaseException) -> bool:
        """Delete the thinned checkpoints that an error names, so that they are built again.

        So are those that they are made from. False if the error has another cause.
        """
        names = list(filter(self._is_thinned, _NAME.findall(str(error))))
        is_cause = bool(names)
        while names:
            if self._is_thinned(name := names.pop()):
                names += (self.root / name / _THINNED).read_text().split()
                self._delete(self.root / name)
        return is_cause

    def uses(self) -> list[Use]:
        """The checkpoints that were asked for since `start_run`."""
        return [Use(*json.loads(note.read_text())) for note in sorted(self.notes.glob("*.json"))]

    def start_run(self) -> None:
        """Forget the last run's uses, and drop what a killed run left half built."""
        for folder in [self.notes, *self.drafts()]:
            shutil.rmtree(folder, ignore_errors=True)

    def reuse_all(self) -> int:
        """Count the last run's checkpoints as reused by this one. Returns their number."""
        uses = self.uses()
        for use in uses:
            self._record(use._replace(reused=True, seconds=0), anew=True)
        return len(uses)

    def drafts(self) -> list[Path]:
        return list(self.root.glob(_DRAFT))

    def prune(self, keep: Collection[str]) -> None:
        """Delete every checkpoint but the named ones."""
        for folder in filter(is_checkpoint, list(self.root.glob("*"))):
            if folder.name not in keep:
                with suppress(PermissionError):
                    self._delete(folder)

    def adopt(self, recorded: Collection[str]) -> None:
        """Mark the checkpoints of release 0.1: those that its runs recorded or last used."""
        for name in {*recorded, *(use.name for use in self.uses())}:
            if _NAME.fullmatch(name) and (self.root / name).is_dir():
                (self.root / name / MARK).touch()

    def _is_thinned(self, name: str) -> bool:
        return (self.root / name / _THINNED).exists()

    def _delete(self, folder: Path) -> None:
        # Renamed first, so that a kill cannot leave half a checkpoint under its name.
        shutil.rmtree(folder.rename(self._draft()), ignore_errors=True)

    def _draft(self) -> Path:
        return self.root / f".draft-{uuid.uuid4().hex}"

    @property
    def notes(self) -> Path:
        """A folder for what is noted during a run, until the next one starts."""
        return self.root / ".used"

    def _record(self, use: Use, *, anew: bool) -> None:
        note = self.notes / f"{use.name}.json"
        if anew or not note.exists():
            self.notes.mkdir(parents=True, exist_ok=True)
            draft = self.notes / uuid.uuid4().hex
            draft.write_text(json.dumps(use))
            draft.replace(note)

    def _describe(self, value: object, sources: set[str]) -> object:
        """Plain data that changes exactly when the value, or a file that it names, does."""
        if isinstance(value, Path):
            if not value.is_relative_to(self.root):
                return _describe_file(value)
            sources.update(value.relative_to(self.root).parts[:1])
            return value.relative_to(self.root).as_posix()
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Mapping):
            return {str(key): self._describe(value[key], sources) for key in sorted(value)}
        if isinstance(value, list | tuple):
            return [self._describe(item, sources) for item in value]
        return self._describe(vars(value), sources)


def _large_files(folder: Path) -> list[Path]:
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return [file for file in files if file.stat().st_size >= LEAST_DROPPED_BYTES]


def _describe_file(path: Path) -> object:
    try:
        status = (path := user_path(path)).stat()
        if status.st_size > LARGEST_HASHED_FILE:
            return [str(path.resolve()), status.st_size, status.st_mtime_ns]
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _commit(draft: Path, folder: Path) -> None:
    try:
        draft.rename(folder)
    except OSError:
        # A worker that was thought lost may have finished the same stage first.
        if not folder.is_dir():
            raise
