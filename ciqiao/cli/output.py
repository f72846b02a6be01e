"""What commands print. Corpus text is shown as it is, never read as markup or as control codes."""

import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from io import TextIOWrapper
from itertools import islice
from pathlib import Path

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def write_utf8() -> None:
    """No legacy code page holds both scripts. A user who wants one sets PYTHONIOENCODING."""
    encoding = None if os.environ.get("PYTHONIOENCODING") else "utf-8"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)


def show(text: str = "") -> None:
    print(printable(text))


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich.cells import cell_len

    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (c + " " * (width - cell_len(c)) for c, width in zip(line, widths, strict=True))
        show("  ".join(cells).rstrip())


def first_rows(out: Path, name: str, count: int) -> list[dict[str, str]]:
    from ciqiao.runtime.disk import user_path
    from ciqiao.workspace import Workspace
    from ciqiao.workspace.results import result_rows

    return list(islice(result_rows(Workspace(user_path(out)), name), count))


def show_rows(rows: Sequence[Mapping[str, object]], *columns: str) -> None:
    """A table after a blank line, of the named columns or of all. Nothing if there are no rows."""
    if rows:
        header = columns or list(rows[0])
        show()
        show_table(header, ([row[name] for name in header] for row in rows))


def show_files(out: Path, *names: str) -> None:
    from ciqiao.runtime.disk import user_path
    from ciqiao.workspace.ownership import is_own

    out = user_path(out)
    show()
    for name in names:
        if (out / name).exists() and is_own(out / name):
            show(f"Wrote {out / name}")


def _cell(value: object) -> str:
    return "" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)
