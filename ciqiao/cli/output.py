"""What commands print. Corpus text is shown as it is, never read as markup or as control codes."""

import io
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from ciqiao.errors import CiqiaoError

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LINE_END_OR_TURN = re.compile("[\n\u2028-\u202e\u2066-\u2069]")


@contextmanager
def standard_streams() -> Iterator[None]:
    """Around a whole command: a CiqiaoError, or output that goes nowhere, ends it with code 2."""
    write_utf8()
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except CiqiaoError as error:
        print(printable(f"ciqiao: {error}"), file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        sys.exit(1)


def write_utf8() -> None:
    """No legacy code page holds both scripts. A user who wants one sets PYTHONIOENCODING."""
    # A closed descriptor would be given to the next file that is opened.
    while (descriptor := os.open(os.devnull, os.O_RDONLY)) <= 2:
        pass
    os.close(descriptor)
    sys.stderr = sys.stderr or Path(os.devnull).open("w")  # noqa: SIM115
    if (old := sys.stdout) is sys.__stdout__ and not (old and old.isatty()):
        buffer = io.BufferedWriter(_StandardOutput(1, "w", closefd=False))
        is_unbuffered = bool(old and old.write_through)
        sys.stdout = io.TextIOWrapper(
            buffer, old.encoding if old else None, line_buffering=is_unbuffered
        )
    encoding = None if os.environ.get("PYTHONIOENCODING") else "utf-8"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


class _StandardOutput(io.FileIO):
    """It fails once, so that Python does not complain again as it exits."""

    _has_failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self._has_failed else super().write(data)
        except OSError as error:
            self._has_failed = True
            if isinstance(error, BrokenPipeError):
                raise
            raise CiqiaoError(f"standard output: cannot be written to: {error.strerror}") from None


def one_line(text: str) -> str:
    """For text with a file's name in it, which may hold any character."""
    return printable(_LINE_END_OR_TURN.sub("\ufffd", text))


def say(message: str) -> None:
    """A remark on standard error, after what has been printed."""
    sys.stdout.flush()
    print(one_line(message), file=sys.stderr)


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
    from ciqiao.runtime.ledger import is_own

    out = user_path(out)
    show()
    for name in names:
        if (out / name).exists() and is_own(out / name):
            show(f"Wrote {out / name}")


def _cell(value: object) -> str:
    return "" if value is None else f"{value:.3f}" if isinstance(value, float) else str(value)
