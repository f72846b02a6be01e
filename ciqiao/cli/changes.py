"""Showing changes of words, as a table and within their lines, and what was left unchanged."""

import csv
import io
import sys
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from ciqiao.cli.output import one_line, say

if TYPE_CHECKING:
    from ciqiao.convert.reviser import Change, Revised
    from ciqiao.formats.pieces import Place

COLUMNS = (
    "file",
    "part",
    "line",
    "column",
    "word",
    "replacement",
    "confidence",
    "layer",
    "chosen",
    "kept",
)
LONGEST_LEFT = 60


def located(path: Path, place: "Change | Place") -> str:
    return ":".join(map(str, filter(None, (path, place.part, place.line, place.column))))


def say_left(path: Path, place: "Place", text: str, reason: str) -> None:
    text = " ".join(text[: 4 * LONGEST_LEFT].split())
    say(
        f"{located(path, place)}: {reason}: {text[:LONGEST_LEFT]}{'…' * (len(text) > LONGEST_LEFT)}"
    )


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
            parts = parts or [one_line(f"{located(path, change)}: ")]
            parts += [one_line(text[done:start]), marks.format(*map(one_line, (change.word, new)))]
            done = end
        rest = text[done : text.find("\n", done) + 1 or None].rstrip("\r\n")
        yield "".join([*parts, one_line(rest)])


def wants_colour() -> bool:
    from rich.console import Console

    console = Console(file=sys.stdout)
    return bool(console.color_system) and not (console.no_color or console.legacy_windows)
