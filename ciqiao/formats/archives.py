"""Zip files, and the documents that are zip files. No member's name is ever used as a path."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import BinaryIO
from urllib.parse import unquote

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.encodings.decoding import ExactText
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.encodings.unpacking import BLOCK_BYTES, gathered
from ciqiao.formats.pieces import Source
from ciqiao.formats.xml import elements

MOST_MEMBERS = 100_000
_ENCRYPTED, _NAMED_IN_UTF8 = 0x1, 0x800


class Archive:
    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path = path
        with self._reading():
            size = file.seek(0, io.SEEK_END)
            self._zip = zipfile.ZipFile(file)
        self.members = self._zip.infolist()
        if len(self.members) > MOST_MEMBERS:
            raise InputError(f"{path}: has more than {MOST_MEMBERS:,} members. Unpack it first.")
        # zipfile stops at the size that a member declares, so the declared sizes can be trusted.
        self.unpacked_size = sum(member.file_size for member in self.members)
        if self.unpacked_size > max(limits.ALWAYS_UNPACKED, limits.LARGEST_RATIO * size):
            raise swells(path)

    def blocks(self, member: zipfile.ZipInfo) -> Iterator[bytes]:
        if member.flag_bits & _ENCRYPTED:
            raise BinaryFileError(self.path, "has a password. Save it without one.")
        # With other methods, zipfile sets no bound on what one read unpacks.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BinaryFileError(self.path, "not packed with Deflate. Unpack it first.")
        with self._reading(), self._zip.open(member) as file:
            while block := file.read(BLOCK_BYTES):
                yield block

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError) as e:
            raise InputError(f"{self.path}: damaged or cut short ({e})") from None


class Package(Archive):
    """A document of several XML parts."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        super().__init__(path, file)
        self._by_name = {member_name(member).lower(): member for member in self.members}
        self._room = limits.LARGEST_RECORD
        self.sources: dict[str, Source] = {}
        self.encodings: dict[str, Encoding] = {}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._by_name

    def name_of(self, name: str) -> str:
        """A member's name in its own letter case."""
        if name not in self:
            raise InputError(f"{self.path}: damaged: it has no {name}")
        return member_name(self._by_name[name.lower()])

    def source(self, name: str) -> Source:
        name = self.name_of(name)
        member = self._by_name[name.lower()]
        if name not in self.sources:
            self._room -= member.file_size
            if self._room < 0:
                raise InputError(
                    f"{self.path}: its text unpacks to more than {limits.LARGEST_RECORD >> 20} MB"
                )
            exact = ExactText(Path(f"{self.path}/{name}"), self.blocks(member), "utf-8")
            self.sources[name] = Source(self.path, "".join(exact), name)
            self.encodings[name] = exact.encoding
        return self.sources[name]

    def related(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that an Office part refers to, by id."""
        folder, base = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{base}.rels")
        return {
            link.get("Id"): (link.get("Type").rpartition("/")[2], linked(name, link.get("Target")))
            for link in (elements(self.source(listing)) if listing in self else ())
            if link.name == "Relationship" and link.get("TargetMode") != "External"
        }

    def main_part(self, usual: str) -> str:
        parts = self.related("").values()
        return next((name for kind, name in parts if kind == "officeDocument"), usual)

    def with_members(self, changed: Mapping[str, bytes]) -> bytes:
        """The same members in the same order, with the same dates and the same packing."""
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as packed:
            packed.comment = self._zip.comment
            for member in self.members:
                data = changed.get(member_name(member))
                if data is None:
                    data = b"".join(gathered(self.path, self.blocks(member), 2 << 30))
                entry = copy(member)
                entry.filename = member_name(member)
                packed.writestr(entry, data)
        return file.getvalue()


def linked(name: str, link: str) -> str:
    """The member that a link in the member `name` leads to."""
    target = posixpath.join("/", posixpath.dirname(name), unquote(link.partition("#")[0]))
    return posixpath.normpath(target).lstrip("/")


def member_name(member: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without saying so."""
    if not member.flag_bits & _NAMED_IN_UTF8:
        try:
            return member.filename.encode("cp437").decode()
        except UnicodeError:
            pass
    return member.filename


def swells(path: Path) -> InputError:
    return InputError(
        f"{path}: unpacks to more than {limits.LARGEST_RATIO} times its size. "
        "If it is real text, unpack it first."
    )
