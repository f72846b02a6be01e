"""Checkpoints: the output of one stage, in a folder named for everything that it depends on.

A name follows from the names of the inputs, not from their contents. So a checkpoint that has been
thinned, by dropping its large files, still leads a later run to those that were made from it.
"""

import hashlib
import json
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
from ciqiao.runtime.ledger import MARK, is_checkpoint
from ciqiao.workspace.versions import code_version

# Small files are told apart by content; larger ones by size and time, which costs no reading.
LARGEST_HASHED_FILE = 16 << 20
# Thinning spares a smaller file: flows read those to choose their next step.
LEAST_DROPPED_BYTES = 1 << 16
# Marks of a checkpoint that may be thinned, and of one that has been.
_TRANSIENT, _THINNED = ".transient", ".thinned"
_DRAFT = ".draft-" + "[0-9a-f]" * 32


def is_thinned(folder: Path) -> bool:
    return (folder / _THINNED).exists()


class Location(NamedTuple):
    """Where a stage's output for some inputs belongs, and the checkpoints among those inputs."""

    stage: str
    folder: Path
    sources: set[Path]
    reads_files: bool  # that are outside the checkpoints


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
        """The whole folder for these inputs. If need be, `build` fills one, all or nothing."""
        location = self.locate(stage, inputs)
        if not is_thinned(folder := location.folder) and self.reuse(location):
            return folder
        draft, started = self._draft(), time.perf_counter()
        try:
            with explaining_full_disk(self.root.parent):
                draft.mkdir(parents=True)
                build(draft)
                for mark in [MARK, _TRANSIENT] if transient else [MARK]:
                    (draft / mark).touch()
                sync(draft)
            _commit(draft, folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        self._record(Use(folder.name, stage, False, time.perf_counter() - started), anew=True)
        return folder

    def locate(self, stage: str, inputs: object) -> Location:
        paths: set[Path] = set()
        folder = self.root / f"{stage}-{self.key(inputs, paths)[:16]}"
        inner = [path.relative_to(self.root) for path in paths if path.is_relative_to(self.root)]
        sources = {self.root.joinpath(*path.parts[:1]) for path in inner}
        return Location(stage, folder, sources, reads_files=len(inner) < len(paths))

    def reuse(self, location: Location) -> bool:
        """Note that this run uses the checkpoint, whole or thinned. False if there is none."""
        if exists := location.folder.is_dir():
            self._record(Use(location.folder.name, location.stage, True, 0), anew=False)
        return exists

    def key(self, inputs: object, paths: set[Path] | None = None) -> str:
        """A digest of the inputs and the code. The paths among them are put in `paths`."""
        described = self._describe(inputs, set() if paths is None else paths)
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
                    # Renamed first, so that a kill cannot leave half of it under its name.
                    shutil.rmtree(folder.rename(self._draft()), ignore_errors=True)

    def adopt(self, recorded: Collection[str]) -> None:
        """Mark the checkpoints of release 0.1: those that its runs recorded or last used."""
        for name in {*recorded, *(use.name for use in self.uses())}:
            if is_checkpoint(folder := self.root / name, marked=False) and folder.is_dir():
                (folder / MARK).touch()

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

    def _describe(self, value: object, paths: set[Path]) -> object:
        """Plain data that changes exactly when the value, or a file that it names, does."""
        if isinstance(value, Path):
            paths.add(value)
            is_inner = value.is_relative_to(self.root)
            return value.relative_to(self.root).as_posix() if is_inner else _describe_file(value)
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Mapping):
            return {str(key): self._describe(value[key], paths) for key in sorted(value)}
        if isinstance(value, list | tuple):
            return [self._describe(item, paths) for item in value]
        return self._describe(vars(value), paths)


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
    if is_thinned(folder):
        for file in _large_files(draft):
            file.replace(folder / file.relative_to(draft))
        sync(folder)
        with suppress(FileNotFoundError):
            (folder / _THINNED).replace(folder / _TRANSIENT)
        return
    try:
        draft.rename(folder)
    except OSError:
        # A worker that was thought lost may have finished the same stage first.
        if not folder.is_dir():
            raise
