"""The workspace's DuckDB file: its format version, and named statements run against it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ciqiao.errors import WorkspaceError
from ciqiao.regions import REGIONS, Regions
from ciqiao.sql import migrations, statement

if TYPE_CHECKING:
    import duckdb
    import polars as pl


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

        return pl.DataFrame(self.connection.sql(statement(name), params=values).to_arrow_table())

    @contextmanager
    def viewing(self, **frames: "pl.DataFrame") -> Iterator[None]:
        """Let statements read these frames as tables."""
        for name, frame in frames.items():
            self.connection.register(name, frame)
        yield
        for name in frames:
            self.connection.unregister(name)

    def replace(self, table: str, rows: "pl.DataFrame") -> None:
        """Swap the rows of one of the schema's tables. Columns are matched by name."""
        with self.viewing(new_rows=rows):
            self.connection.execute(f'DELETE FROM "{table}"').fetchall()
            self.connection.execute(f'INSERT INTO "{table}" BY NAME FROM new_rows').fetchall()


@contextmanager
def open_store(path: Path, *, write: bool, memory_gb: float = 2.0) -> Iterator[Store]:
    """Open the file in today's format. A writer's block is one transaction."""
    import duckdb

    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "memory_limit": f"{memory_gb}GB",
    }
    try:
        connection = duckdb.connect(path, read_only=not write, config=config)
    except duckdb.IOException as error:
        cause = "a running job is writing to it" if "lock" in str(error) else error
        raise WorkspaceError(f"{path}: cannot be opened: {cause}") from None
    with connection:
        store = Store(connection)
        pending = _pending_migrations(store, path)
        if write:
            connection.begin()
            for script in pending:
                connection.execute(script).fetchall()
            yield store
            connection.commit()
            return
        if not pending:
            yield store
            return
    with open_store(path, write=True, memory_gb=memory_gb) as store:
        yield store


def _pending_migrations(store: Store, path: Path) -> list[str]:
    scripts = migrations()
    version = store.rows("format/version")[0]["version"] if store.rows("format/exists") else 0
    if version > len(scripts):
        raise WorkspaceError(
            f"{path}: has format {version}, and this release reads up to {len(scripts)}. "
            "Upgrade ciqiao."
        )
    return scripts[version:]
