"""A workspace: the folder that holds a job's store, checkpoints and results."""

import json
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ciqiao.errors import WorkspaceError
from ciqiao.runtime.disk import explaining_full_disk, user_path
from ciqiao.runtime.ledger import DATABASE
from ciqiao.workspace import ownership
from ciqiao.workspace.checkpoints import Checkpoints
from ciqiao.workspace.store import Store, batching_writes, flush_writes, open_store

if TYPE_CHECKING:
    import polars as pl

LEAST_STORE_GB = 0.3


class BusyError(WorkspaceError):
    """Another job holds the workspace."""


@dataclass(frozen=True)
class Workspace:
    """Only a path and a limit, so tasks can pass it to other processes."""

    root: Path
    memory_gb: float = 4.0

    @classmethod
    def at(cls, out: str | Path, memory_gb: float = 4.0) -> "Workspace":
        """A job's workspace. Enter in a form's field leaves a line end, which is no part of it."""
        return cls(user_path(str(out).strip("\r\n")).resolve(), memory_gb)

    @classmethod
    def existing(cls, folder: str | Path) -> "Workspace":
        workspace = cls(user_path(folder).resolve())
        if not workspace.database.is_file():
            raise WorkspaceError(f"{folder}: not a workspace. Give the --out folder of a job.")
        return workspace

    @property
    def database(self) -> Path:
        return self.root / DATABASE

    @property
    def checkpoints(self) -> Checkpoints:
        return Checkpoints(self.root / "checkpoints")

    @property
    def converters(self) -> Checkpoints:
        """The converters that `convert` and `check` build on first use."""
        return Checkpoints(self.root / "converter")

    @property
    def search_pages(self) -> Path:
        """Replies of search services. They may have been paid for, so nothing prunes them."""
        return self.root / "search"

    def store(self, *, write: bool = False) -> AbstractContextManager[Store]:
        # DuckDB keeps what it has written in memory, up to its limit, to no use.
        limit = max(self.memory_gb / 12, LEAST_STORE_GB) if write else self.memory_gb / 3
        return open_store(self.database, write=write, memory_gb=limit)

    def batching_writes(self) -> AbstractContextManager[None]:
        return batching_writes(self.database)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold the workspace for one job. The system frees the lock if the job is killed."""
        from filelock import FileLock, Timeout

        try:
            self.root.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.root / ".lock", timeout=0).acquire()
        except Timeout:
            raise BusyError(
                f"{self.root}: another job is running in this workspace. "
                "Wait for it, or choose another --out."
            ) from None
        except OSError as error:
            raise WorkspaceError(f"{self.root}: cannot be a workspace: {error.strerror}") from None
        with lock, explaining_full_disk(self.root):
            yield

    def prepare(self) -> None:
        """Make or migrate the store, and clear away what a killed job left. Needs the lock."""
        self.adopt()
        if not self.database.exists():
            with self.store(write=True):
                pass
        self.checkpoints.start_run()

    def adopt(self) -> None:
        """Record which files are ciqiao's own, if release 0.1 has left them unrecorded."""
        if self.database.exists():
            self.checkpoints.adopt(self.recorded_checkpoints())
        ownership.start_ledgers(self.root)

    def recorded_checkpoints(self) -> set[str]:
        """Those that some job's last run used."""
        with self.store() as store:
            return _needed(store)

    def remove(self, name: str) -> None:
        """Delete an outdated result file, if it is ciqiao's own and unedited."""
        ownership.remove(self.root / name)

    def replacing(self, name: str) -> AbstractContextManager[Path]:
        """A draft to write to, which becomes the result file `name` only once it is whole."""
        return ownership.writing(self.root / name)

    def write_table(self, name: str, rows: "pl.DataFrame") -> None:
        with self.replacing(name) as draft:
            rows.write_csv(draft, separator="\t", float_precision=4)

    def runs(self) -> list[dict[str, Any]]:
        """The last finished run of each job, newest first."""
        with self.store() as store:
            return [
                run | {key: json.loads(run[key]) for key in ("inputs", "settings", "summary")}
                for run in store.rows("runs/all")
            ]

    def record_run(self, job: str, **details: Mapping[str, object]) -> None:
        """Note a run's `inputs`, `settings` and `summary`; drop checkpoints that no job needs."""
        with self.store(write=True) as store:
            store.run("runs/delete", job=job)
            store.run(
                "runs/insert",
                job=job,
                finished=datetime.now(UTC).replace(tzinfo=None),
                checkpoints=[use.name for use in self.checkpoints.uses()],
                **{key: json.dumps(value, default=str) for key, value in details.items()},
            )
            needed = _needed(store)
        flush_writes()
        self.checkpoints.prune(needed)


def _needed(store: Store) -> set[str]:
    return {name for run in store.rows("runs/all") for name in run["checkpoints"]}
