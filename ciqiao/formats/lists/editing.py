"""Adding to the user's own lists and taking from them. Every other line stays as it is."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.lists.entries import checked_term
from ciqiao.formats.lists.headers import find_header
from ciqiao.formats.tables import Row
from ciqiao.regions import REGIONS
from ciqiao.text.script import fold

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_DELIMITERS = ("\t", ",", ";", "，", "；", "|", "=", "→")


def with_entry(path: Path, entry: Mapping[str, str], *, replacing: str | None = None) -> bytes:
    """The list with one more row, such as `{"cn": "软件", "tw": "軟體"}` or `{"term": "微软"}`.

    Rows that have the same term in the column `replacing` go. The file need not exist.
    """
    table = _Table(path, list(entry))
    if replacing:
        table.drop({replacing: entry[replacing]})
    if not any(map(table.matcher(entry), table.lines)):
        table.add(entry)
    return table.content()


def without_entry(path: Path, entry: Mapping[str, str], columns: Sequence[str] = ()) -> bytes:
    """The list less the rows that hold these terms, in either script. `columns` are all of its."""
    table = _Table(path, columns or list(entry))
    table.drop(entry)
    return table.content()


class _Table:
    def __init__(self, path: Path, columns: Sequence[str]) -> None:
        self.path = path
        text = _text_of(path)
        self.mark = "\ufeff" * text.startswith("\ufeff")
        self.end = "\r\n" if "\r\n" in text else "\n"
        self.lines = _LINE.findall(text.removeprefix("\ufeff"))
        body = "".join(line for line in self.lines if not line.startswith("# "))
        usual = "," if path.suffix.lower() == ".csv" else "\t"
        self.delimiter = next((each for each in _DELIMITERS if each in body), usual)
        if not body.strip():
            self._append(columns)
        rows = [Row(number, self.cells(line)) for number, line in enumerate(self.lines, 1)]
        rows = [row for row in rows if any(row.cells)]
        self.regions: dict[str, int] = {}
        if set(columns) <= REGIONS.keys():
            self._name_regions(rows, columns)
        header = find_header(rows, columns)
        if not header and max(len(row.cells) for row in rows) != len(columns):
            raise InputError(f"{path}: needs a header that names {' and '.join(columns)}")
        positions = header.positions if header else range(len(columns))
        self.positions = dict(zip(columns, positions, strict=True))

    def _name_regions(self, rows: list[Row], columns: Sequence[str]) -> None:
        """A list that has a header for other regions gains a column for the one that it lacks."""
        headers = (find_header(rows, regions) for regions in combinations(REGIONS, 2))
        if header := next(filter(None, headers), None):
            row = rows[header.row]
            if not find_header(rows, columns):
                row.cells.extend(name for name in REGIONS if not find_header([row], [name]))
                self.lines[row.line - 1] = self._line(row.cells)
            if every := find_header(rows, [*REGIONS]):
                self.regions = dict(zip(REGIONS, every.positions, strict=True))

    def cells(self, line: str) -> list[str]:
        if line.startswith("# "):
            return []
        return [cell.strip() for cell in next(csv.reader([line], delimiter=self.delimiter), [])]

    def matcher(self, entry: Mapping[str, str]) -> Callable[[str], bool]:
        wanted = {self.positions[column]: fold(term) for column, term in entry.items()}

        def matches(line: str) -> bool:
            cells = dict(enumerate(self.cells(line)))
            return all(fold(cells.get(at, "").lstrip("'")) == term for at, term in wanted.items())

        return matches

    def drop(self, entry: Mapping[str, str]) -> None:
        """A row that serves a third region too loses only the last of this table's columns."""
        matches, lines = self.matcher(entry), []
        for line in self.lines:
            cells = self.cells(line)
            if not (
                matches(line) and all(any(cells[at : at + 1]) for at in self.positions.values())
            ):
                lines.append(line)
            elif self.regions and all(any(cells[at : at + 1]) for at in self.regions.values()):
                cells[[*self.positions.values()][-1]] = ""
                lines.append(self._line(cells))
        self.lines = lines

    def add(self, entry: Mapping[str, str]) -> None:
        cells = [""] * (max(self.positions.values()) + 1)
        for column, term in entry.items():
            term = checked_term(self.path, len(self.lines) + 1, term.replace("\r", "\n").strip())
            if not term:
                raise InputError(f"{self.path}: an entry's {column} term cannot be empty")
            # A spreadsheet would run it as a formula. Reading takes the apostrophe off.
            cells[self.positions[column]] = re.sub("^(?='*[-=+@])", "'", term)
        self._append(cells)

    def _append(self, cells: Sequence[str]) -> None:
        if self.lines and not self.lines[-1].endswith(("\r", "\n")):
            self.lines[-1] += self.end
        self.lines.append(self._line(cells))

    def _line(self, cells: Sequence[str]) -> str:
        line = io.StringIO()
        csv.writer(line, delimiter=self.delimiter, lineterminator=self.end).writerow(cells)
        return line.getvalue()

    def content(self) -> bytes:
        return "".join([self.mark, *self.lines]).encode()


def _text_of(path: Path) -> str:
    try:
        text = path.read_bytes().decode()
    except FileNotFoundError:
        return ""
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text or text.lstrip("\ufeff \r\n").startswith("<"):
        raise InputError(f"{path}: only a TSV or CSV file in UTF-8 can be edited. Save it as one.")
    return text
