"""The record of who wrote each entry, and from which source: a text file of sorted lines.

An entry may have several lines, of which the one that matches its present text counts. So it does
no harm to keep both sides of a merge, or to write a line ahead of the entry itself.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, NamedTuple, cast, get_args

from ciqiao.errors import InputError
from ciqiao.localise.update.outline import digest
from ciqiao.runtime.disk import digest_of, real_path, write_file

FILE_NAME, VERSION = "ciqiao.lock", 1
NONE = "-"
LONGEST_KEY = 80

# Where lines disagree, the later state of these counts.
State = Literal["filled", "person", "review"]
STATES = get_args(State)

_HEADER = f"# ciqiao record {VERSION}: who wrote each translated entry. Commit it; do not edit it."
_VERSION = re.compile(r"# ciqiao record (\d+)\b")
_CONFLICT = re.compile(r"([<|=>])\1{6}(?: |$)")
_UNSAFE = re.compile(r'^[ !"#<|=>]|[%\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]')


class Line(NamedTuple):
    key: str
    state: State
    source: str  # a digest, as are the rest
    target: str
    remarks: str = NONE  # of the comments that came with it from the source
    after: str = NONE  # of the source's entry before it, where order matters


def key_of(path: str) -> str:
    key = _escaped(path) or NONE
    return key if len(key) <= LONGEST_KEY else f"{key[: LONGEST_KEY - 13]}…{digest(path)}"


def _escaped(text: str) -> str:
    return _UNSAFE.sub(lambda sign: f"%{ord(sign[0]):02X}", text)


def record_for(target: Path, project_root: Path | None) -> Path:
    """The nearest one above a target. A new one goes at the top of its project or repository."""
    real, here = real_path(target), Path.cwd()
    top = project_root and real_path(project_root)
    for folder in real.parents:
        if os.path.lexists(folder / FILE_NAME) or folder == top or (folder / ".git").exists():
            break
    else:
        folder = here if here in real.parents else real.parent
    if (file := folder / FILE_NAME).is_symlink():
        raise InputError(f"{file}: is a link, which a record cannot be")
    return Path(os.path.relpath(file)) if folder.anchor == here.anchor else file


class Record:
    def __init__(self, file: Path) -> None:
        self.file, self._seen = file, digest_of(file)
        self._lines: dict[tuple[str, str], list[Line]] = defaultdict(list)
        self._is_untidy = False
        if self._seen:
            self._read(file.read_bytes().decode("utf-8-sig", "replace"))

    def lines(self, target: Path, region: str) -> list[Line]:
        return self._lines.get((self._name(target), region), [])

    def put(self, target: Path, region: str, lines: Iterable[Line]) -> None:
        name, new = (self._name(target), region), sorted(lines)
        self._is_untidy |= new != sorted(self._lines[name])
        self._lines[name] = new

    def forget_missing(self, folder: Path, region: str) -> None:
        prefix = f"{self._name(folder)}/".removeprefix("./")
        for name, own in [*self._lines]:
            is_within = own == region and name.startswith(prefix) and "%" not in name
            if is_within and not os.path.lexists(self.file.parent / name):
                self._is_untidy |= bool(self._lines.pop((name, own)))

    def save(self) -> None:
        if not self._is_untidy:
            return
        rows = ("\t".join([*name, *line]) for name, lines in self._lines.items() for line in lines)
        text = "\n".join([_HEADER, *sorted(rows), ""])
        write_file(self.file, [text.encode()], seen=self._seen)
        self._seen, self._is_untidy = digest_of(self.file), False

    def _name(self, target: Path) -> str:
        name = os.path.relpath(real_path(target), real_path(self.file.parent))
        return _escaped(Path(name).as_posix())

    def _read(self, text: str) -> None:
        versions = {int(found[1][:9]) for found in _VERSION.finditer(text)}
        if text.strip() and not versions:
            raise InputError(f"{self.file}: is not a record of ciqiao's, and is left as it is")
        if max(versions, default=0) > VERSION:
            raise InputError(f"{self.file}: was written by a later release. Upgrade ciqiao.")
        is_base = False
        for number, row in enumerate(re.split("\r?\n", text), 1):
            if conflict := _CONFLICT.match(row):
                is_base, self._is_untidy = conflict[1] == "|", True
            elif row and not row.startswith("#") and not is_base:
                cells = row.split("\t")
                if len(cells) != 2 + len(Line._fields) or cells[3] not in STATES:
                    raise InputError(
                        f"{self.file}, line {number}: is damaged. Restore the file, or remove the "
                        "line: its entry then counts as a person's."
                    )
                line = Line(cells[2], cast(State, cells[3]), *cells[4:])
                self._lines[cells[0], cells[1]].append(line)
