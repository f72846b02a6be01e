"""What outlasts a restart: each document's decisions for single places, and what was pasted.

They are kept in the user's data folder, so that proofreading adds nothing to a project but lists.
"""

import shutil
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Literal

from platformdirs import user_data_path
from pydantic import BaseModel, Field, ValidationError

from ciqiao.errors import InputError
from ciqiao.regions import RegionName
from ciqiao.runtime.disk import explaining, real_path, write_file


class Task(BaseModel, frozen=True):
    mode: Literal["convert", "check"]
    region: RegionName


class Choice(BaseModel, frozen=True):
    """The text that is to stand in one stretch of one paragraph."""

    paragraph: str
    start: int = Field(ge=0)
    end: int = Field(ge=1)
    word: str = Field(min_length=1)
    text: str = Field(pattern=r"^[^\x00-\x08\x0a-\x1f]+$")

    def overlaps(self, other: "Choice") -> bool:
        is_beside = self.end <= other.start or other.end <= self.start
        return self.paragraph == other.paragraph and not is_beside


class Record(BaseModel):
    format: Literal[1] = 1
    task: Task | None = None
    choices: dict[str, list[Choice]] = {}  # by the region that the text is for


def read_record(file: Path) -> Record:
    try:
        return Record.model_validate_json(file.read_bytes())
    except FileNotFoundError:
        return Record()
    except (OSError, ValidationError):
        raise InputError(f"{file}: these decisions are damaged, or from a later release") from None


def _digest(*parts: str | bytes) -> str:
    encoded = (p if isinstance(p, bytes) else p.encode(errors="surrogatepass") for p in parts)
    return sha256(b"\0".join(encoded)).hexdigest()[:20]


class Shelf:
    """The records of all documents, and copies of those that were brought to one project's page."""

    def __init__(self, project: Path) -> None:
        self._root = user_data_path("ciqiao", appauthor=False) / "proofread"
        self._copies = self._root / "copies" / _digest(str(real_path(project)))

    def key_of(self, document: Path) -> str:
        return _digest(str(real_path(document)))

    def record_of(self, document: Path) -> Path:
        with explaining(self._root):
            self._root.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self._root / "decisions" / f"{self.key_of(document)}.json"

    def copies(self) -> list[Path]:
        """The oldest first."""
        found = (file for file in self._copies.glob("*/*") if not file.name.startswith("."))
        return sorted(found, key=lambda file: file.stat().st_mtime_ns)

    def is_copy(self, document: Path) -> bool:
        return document.parent.parent == self._copies

    def add(self, name: str, content: bytes) -> Path:
        """The same name and content give the same copy, and so the same decisions."""
        name = name.replace("\\", "/").rpartition("/")[2]
        name = "".join(c for c in name if c.isprintable() and c not in '<>:"|?*').lstrip(". ")
        copy = self._copies / _digest(name, content) / (name[-70:] or "text.txt")
        self.record_of(copy)
        write_file(copy, [content])
        return copy

    def remove(self, copy: Path) -> None:
        self.record_of(copy).unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.rmtree(copy.parent)
