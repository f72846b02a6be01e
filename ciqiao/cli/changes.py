"""Showing changes of words: as findings, as a table, and within their lines."""

import csv
import io
import json
import sys
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from ciqiao.cli.output import printable

if TYPE_CHECKING:
    from ciqiao.convert.reviser import Change, Revised

COLUMNS = ("file", "part", "line", "column", "word", "replacement", "confidence")


def _place(path: Path, change: "Change") -> str:
    return ":".join(map(str, filter(None, (path, change.part, change.line, change.column))))


def finding(path: Path, change: "Change", region: str) -> str:
    said = f"{change.word}: {region} says {change.replacement} ({change.confidence:.2f})"
    return f"{_place(path, change)}: {said}" + (
        f", as in: {change.evidence}" if change.evidence else ""
    )


def json_finding(path: Path, change: "Change") -> str:
    return json.dumps({"file": str(path), **asdict(change)}, ensure_ascii=False)


def table_rows(rows: Iterable[Iterable[object]]) -> bytes:
    from ciqiao.exports.spreadsheet import spreadsheet_cell

    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(
        map(spreadsheet_cell, row) for row in rows
    )
    return text.getvalue().encode(errors="backslashreplace")


def change_row(path: Path, change: "Change") -> list[object]:
    return [str(path), *(getattr(change, column) for column in COLUMNS[1:])]


def diff_lines(path: Path, revised: "Revised", *, in_colour: bool) -> Iterator[str]:
    """Each line in which a word changes, with the old and the new word side by side."""
    text, marks = revised.revision.respelled, "\x1b[9;31m{}\x1b[0m\x1b[1;32m{}\x1b[0m"
    marks = marks if in_colour else "[-{}-]{{+{}+}}"
    edits = zip(revised.revision.edits, revised.changes, strict=True)
    for done, group in groupby(edits, lambda each: text.rfind("\n", 0, each[0][0]) + 1):
        parts: list[str] = []
        for (start, end, new), change in group:
            parts = parts or [printable(f"{_place(path, change)}: ")]
            parts += [
                printable(text[done:start]),
                marks.format(*map(printable, (change.word, new))),
            ]
            done = end
        rest = text[done : text.find("\n", done) + 1 or None].rstrip("\r\n")
        yield "".join([*parts, printable(rest)])


def wants_colour() -> bool:
    from rich.console import Console

    console = Console(file=sys.stdout)
    return bool(console.color_system) and not (console.no_color or console.legacy_windows)
