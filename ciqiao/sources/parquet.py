"""Parquet, in bounded memory however far its values swell when they are unpacked."""

import glob
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.pieces import Labelled
from ciqiao.formats.records import Record, flattened, record_passages
from ciqiao.sql import statement

MEMORY = "1GB"
_ALONE: dict[str, str | bool | int | float | list[str]] = {
    "threads": 1,
    "temp_directory": "",
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


def passages(path: Path, content: Path | Iterable[bytes], named: str | None) -> Iterator[Labelled]:
    with _on_disk(content) as file:
        yield from record_passages(path, _records(path, file), named)


@contextmanager
def _on_disk(content: Path | Iterable[bytes]) -> Iterator[Path]:
    """Under a name that DuckDB can take for nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "table.parquet")
        if not isinstance(content, Path):
            with file.open("wb") as copy:
                copy.writelines(content)
        elif os.name == "nt":
            file = content.absolute()
        else:
            file.symlink_to(content.absolute())
        yield file


def _records(path: Path, file: Path) -> Iterator[Record]:
    room = max(limits.ALWAYS_UNPACKED, limits.LARGEST_RATIO * file.stat().st_size)
    name = glob.escape(str(file))
    try:
        with duckdb.connect(config={**_ALONE, "memory_limit": MEMORY}) as database:

            def ask(question: str, **values: object) -> duckdb.DuckDBPyConnection:
                return database.execute(statement(f"parquet/{question}"), {"file": name, **values})

            columns = [column for (column,) in ask("columns").fetchall()]
            if not columns:
                return
            # Unpacking alone is far quicker than the reading that each row would get.
            if (
                sum(ask("stored_size").fetchall()[0]) > room
                or sum(ask("text_size", columns=columns).fetchall()[0]) > room
            ):
                raise _too_large(path, f"more than {limits.LARGEST_RATIO} times its size")
            rows = iter(ask("rows", columns=columns).fetchone, None)
            for number, row in enumerate(rows, 1):
                yield number, flattened(path, number, dict(zip(columns, row, strict=True)))
    except duckdb.OutOfMemoryException:
        raise _too_large(path, f"more than {MEMORY} at once") from None
    except (duckdb.Error, UnicodeError) as error:
        cause = str(error).partition("\n")[0].replace(str(file), path.name)
        raise InputError(f"{path}: not valid Parquet: {cause}") from None


def _too_large(path: Path, size: str) -> InputError:
    return InputError(f"{path}: unpacks to {size}. If it is real text, save it as JSON Lines.")
