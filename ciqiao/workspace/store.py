"""The workspace's DuckDB file: its format version, and named statements run against it."""

import shutil
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from ciqiao.errors import WorkspaceError
from ciqiao.regions import REGIONS, Regions
from ciqiao.runtime.disk import drafting, sync
from ciqiao.sql import migrations, statement
from ciqiao.workspace.connection import connected, is_writable, log_of, patiently

if TYPE_CHECKING:
    import duckdb
    import polars as pl


class _Stream:
    """A frame as a bare Arrow stream. Given the frame itself, DuckDB would need PyArrow."""

    def __init__(self, frame: "pl.DataFrame") -> None:
        self.__arrow_c_stream__ = frame.__arrow_c_stream__


class Store:
    """An open connection. Statements are named files in `sql/`; values are bound by name."""

    def __init__(self, connection: "duckdb.DuckDBPyConnection") -> None:
        self.connection = connection

    @property
    def regions(self) -> Regions:
        """The regions of the pairs, which name two of that table's columns."""
        columns = {row["name"] for row in self.rows("format/pair_columns")}
        first, second = (region for name, region in REGIONS.items() if name in columns)
        return first, second

    def run(self, name: str, /, **values: object) -> None:
        self.connection.execute(statement(name), values).fetchall()

    def rows(self, name: str, /, **values: object) -> list[dict[str, Any]]:
        result = self.connection.execute(statement(name), values)
        columns = [column[0] for column in result.description]
        return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]

    def frame(self, name: str, /, **values: object) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self.connection.sql(statement(name), params=values))

    @contextmanager
    def viewing(self, **frames: "pl.DataFrame") -> Iterator[None]:
        """Let statements read these frames as tables."""
        for name, frame in frames.items():
            self.connection.register(name, _Stream(frame))
        yield
        for name in frames:
            self.connection.unregister(name)

    def replace(self, table: str, rows: "pl.DataFrame") -> None:
        """Swap the rows of one of the schema's tables. Columns are matched by name."""
        with self.viewing(new_rows=rows):
            self.connection.execute(f'DELETE FROM "{table}"').fetchall()
            self.connection.execute(f'INSERT INTO "{table}" BY NAME FROM new_rows').fetchall()


@dataclass
class _Batch:
    """The writes to one file that share a copy of it. The first of them makes the copy."""

    path: Path
    draft: Path | None = None
    exits: ExitStack = field(default_factory=ExitStack)

    def flush(self) -> None:
        self.draft = None
        self.exits.close()


_batch: ContextVar[_Batch | None] = ContextVar("batch", default=None)


@contextmanager
def batching_writes(path: Path) -> Iterator[None]:
    """Copy the file once for all of this block's writes. Others see them once it ends or fails."""
    batch = _Batch(path.resolve())
    token = _batch.set(batch)
    try:
        yield
    finally:
        _batch.reset(token)
        batch.flush()


def flush_writes() -> None:
    """Let others see the batch's writes so far."""
    if batch := _batch.get():
        batch.flush()


@contextmanager
def open_store(path: Path, *, write: bool, memory_gb: float = 2.0) -> Iterator[Store]:
    """Open the file in today's format. A writer's block is one transaction.

    DuckDB lets no reader in beside a writer. So a writer works on a copy, which then takes the
    file's place: readers are never shut out, and keep the state that they opened.
    """
    with ExitStack() as stack:
        if (batch := _batch.get()) and batch.path == path.resolve():
            if write and not batch.draft:
                batch.draft = batch.exits.enter_context(_rewriting(batch.path, memory_gb))
            path = batch.draft or path
        elif write:
            path = stack.enter_context(_rewriting(path.resolve(), memory_gb))
        yield stack.enter_context((_transaction if write else _reading)(path, memory_gb))


@contextmanager
def _reading(path: Path, memory_gb: float) -> Iterator[Store]:
    with _attached(path, memory_gb, read_only=True) as store:
        if not _pending_migrations(store, path):
            yield store
            return
    with ExitStack() as stack:
        if not is_writable(path):
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="ciqiao-")))
            path = shutil.copyfile(path, folder / path.name)
        with _rewriting(path.resolve(), memory_gb):
            pass
        yield stack.enter_context(_attached(path, memory_gb, read_only=True))


@contextmanager
def _transaction(draft: Path, memory_gb: float) -> Iterator[Store]:
    with _attached(draft, memory_gb, read_only=False) as store:
        store.connection.begin()
        yield store
        store.connection.commit()


@contextmanager
def _rewriting(path: Path, memory_gb: float) -> Iterator[Path]:
    """A copy of the file in today's format, which takes its place unless the block fails."""
    from filelock import FileLock

    with FileLock(path.with_name(f".{path.name}.lock")), drafting(path) as draft:
        for left_by_a_kill in (draft, log_of(draft)):
            left_by_a_kill.unlink(missing_ok=True)
        with ExitStack() as held:
            pending = migrations()
            if path.exists():
                pending = _copy(path, draft, memory_gb)
                # This keeps out other writers, whose work the copy would replace.
                held.enter_context(_attached(path, memory_gb, read_only=True))
            if pending:
                with _transaction(draft, memory_gb) as store:
                    for script in pending:
                        store.connection.execute(script).fetchall()
            yield draft
            # Closing has tried this already, but does not tell of a full disk.
            if log_of(draft).exists():
                with _attached(draft, memory_gb, read_only=False) as store:
                    store.connection.execute("CHECKPOINT").fetchall()
            sync(draft)
        patiently(path, lambda: draft.replace(path))


def _copy(path: Path, draft: Path, memory_gb: float) -> list[str]:
    """Copy the store while nobody writes to it. Returns the migrations that it lacks."""
    if log_of(path).exists():
        # A program was killed while writing. Opening the file so folds its log in.
        with _attached(path, memory_gb, read_only=False):
            pass
    with _attached(path, memory_gb, read_only=True) as store:
        pending = _pending_migrations(store, path)
        shutil.copyfile(path, draft)
    draft.chmod(path.stat().st_mode | stat.S_IWUSR)
    return pending


@contextmanager
def _attached(path: Path, memory_gb: float, *, read_only: bool) -> Iterator[Store]:
    with connected(path, memory_gb, read_only=read_only) as connection:
        yield Store(connection)


def _pending_migrations(store: Store, path: Path) -> list[str]:
    scripts, tables = migrations(), [row["name"] for row in store.rows("format/tables")]
    if tables and "format" not in tables:
        raise WorkspaceError(f"{path}: not written by ciqiao. Move it, or choose another --out.")
    version = store.rows("format/version")[0]["version"] if tables else 0
    if version > len(scripts):
        raise WorkspaceError(
            f"{path}: has format {version}, and this release reads up to {len(scripts)}. "
            "Upgrade ciqiao."
        )
    return scripts[version:]
