"""Checkpoints: the output of one stage, in a folder named for everything that it depends on."""

import hashlib
import json
import re
import shutil
import time
import uuid
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.workspace.disk import explaining_full_disk, sync

# Raise this when a stage's output changes, so that older checkpoints are not reused.
REVISION = 1
# Small files are told apart by content; larger ones by size and time, which costs no reading.
LARGEST_HASHED_FILE = 16 << 20
# A file that only ciqiao's checkpoints hold: other tools have a `checkpoints` folder too.
MARK = ".ciqiao"
_NAME = re.compile(r"\w+-[0-9a-f]{16}")
_DRAFT = ".draft-" + "[0-9a-f]" * 32


def is_checkpoint(folder: Path, *, marked: bool = True) -> bool:
    return bool(_NAME.fullmatch(folder.name)) and (not marked or (folder / MARK).exists())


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

    def get_or_build(self, stage: str, inputs: object, build: Callable[[Path], object]) -> Path:
        """The folder for these inputs. If there is none, `build` fills one, all or nothing."""
        digest = hashlib.sha256(json.dumps([REVISION, self._describe(inputs)]).encode())
        folder = self.root / f"{stage}-{digest.hexdigest()[:16]}"
        reused, started = folder.is_dir(), time.perf_counter()
        if not reused:
            draft = self._draft()
            draft.mkdir(parents=True)
            try:
                with explaining_full_disk(self.root.parent):
                    build(draft)
                    (draft / MARK).touch()
                    sync(draft)
                _commit(draft, folder)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        self._record(Use(folder.name, stage, reused, time.perf_counter() - started))
        return folder

    def uses(self) -> list[Use]:
        """The checkpoints that were asked for since `start_run`."""
        return [Use(*json.loads(note.read_text())) for note in sorted(self._notes.glob("*.json"))]

    def start_run(self) -> None:
        """Forget the last run's uses, and drop what a killed run left half built."""
        for folder in [self._notes, *self.root.glob(_DRAFT)]:
            shutil.rmtree(folder, ignore_errors=True)

    def prune(self, keep: Collection[str]) -> None:
        """Delete every checkpoint but the named ones."""
        for folder in filter(is_checkpoint, list(self.root.glob("*"))):
            if folder.name not in keep:
                # Renamed first, so that a kill cannot leave half a checkpoint under its name.
                shutil.rmtree(folder.rename(self._draft()))

    def adopt(self, recorded: Collection[str]) -> None:
        """Mark the checkpoints of release 0.1: those that its runs recorded or last used."""
        for name in {*recorded, *(use.name for use in self.uses())}:
            if _NAME.fullmatch(name) and (self.root / name).is_dir():
                (self.root / name / MARK).touch()

    def _draft(self) -> Path:
        return self.root / f".draft-{uuid.uuid4().hex}"

    @property
    def _notes(self) -> Path:
        return self.root / ".used"

    def _record(self, use: Use) -> None:
        note = self._notes / f"{use.name}.json"
        if not note.exists():
            self._notes.mkdir(parents=True, exist_ok=True)
            draft = self._notes / uuid.uuid4().hex
            draft.write_text(json.dumps(use))
            draft.replace(note)

    def _describe(self, value: object) -> object:
        """Plain data that changes exactly when the value, or a file that it names, does."""
        if isinstance(value, Path):
            inside = value.is_relative_to(self.root)
            return value.relative_to(self.root).as_posix() if inside else _describe_file(value)
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Mapping):
            return {str(key): self._describe(value[key]) for key in sorted(value)}
        if isinstance(value, list | tuple):
            return [self._describe(item) for item in value]
        return self._describe(vars(value))


def _describe_file(path: Path) -> object:
    try:
        status = path.stat()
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
