"""How new text gets back into each kind of file: plain, parsed whole, or zipped."""

import bz2
import io
import lzma
import re
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.formats import leftovers, registry
from ciqiao.formats.archives import Package, member_name
from ciqiao.formats.contents import Contents, Reviser, Section
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.leftovers import LeftListener
from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.plain import block_pieces
from ciqiao.formats.proof import prove
from ciqiao.formats.registry import Format
from ciqiao.formats.revisions import Edit, edited, outside_protected

_PACKERS: dict[str, Callable[[], Any]] = {
    ".gz": lambda: zlib.compressobj(wbits=31),
    ".xz": lzma.LZMACompressor,
    ".bz2": bz2.BZ2Compressor,
}
# Browsers take these for their successors, but gettext and XML parsers do not.
_DECLARED_NARROW = re.compile(
    r"""(?:^<\?xml[^>]*encoding=["']|"Content-Type:[^"]*charset=)(gb2312|gbk)\b""", re.IGNORECASE
)
_TEXT_MEMBERS = (".xml", ".xhtml", ".html", ".htm", ".opf", ".ncx", ".svg")


class Document(ABC):
    """One of the three methods may be called, once: plain text is read as it is used."""

    path: Path
    format: str
    is_plain = False
    keeps_tags = False  # whether its language tags stay as they are
    # Told of each place where Chinese stays, by the time that a result has been given out.
    on_left: LeftListener | None = None

    @abstractmethod
    def batches(self) -> Iterator[Sequence[Piece]]:
        """The text that should be in the target's wording."""

    @abstractmethod
    def revised_text(self, revise: Reviser) -> Iterator[str]:
        """The new text, to be shown. Of a zipped document, that is a line for each piece."""

    def revised_bytes(self, revise: Reviser) -> Iterator[bytes]:
        """The new file. An InputError may come after some bytes, so write them to a draft."""
        blocks = self._unpacked_bytes(revise)
        if new_packer := _PACKERS.get(self.path.suffix.lower()):
            packer = new_packer()
            yield from map(packer.compress, blocks)
            yield packer.flush()
        else:
            yield from blocks

    @abstractmethod
    def _unpacked_bytes(self, revise: Reviser) -> Iterator[bytes]: ...

    def _tell(self, places: Iterable[leftovers.Left]) -> None:
        if self.on_left:
            for left in places:
                self.on_left(left)


class PlainDocument(Document):
    format, is_plain = registry.PLAIN.name, True

    def __init__(
        self,
        path: Path,
        encoding: Callable[[], Encoding],
        texts: Iterable[str],
        *,
        is_live: bool = False,
    ) -> None:
        self.path, self._encoding = path, encoding
        self._pieces = block_pieces(path, texts, is_live=is_live)

    def batches(self) -> Iterator[Sequence[Piece]]:
        return ([piece] for piece in self._pieces)

    def _revised(self, revise: Reviser) -> Iterator[Source]:
        for (piece,) in self.batches():
            (new,) = revise([piece])
            text = new if isinstance(new, str) else outside_protected(piece, new).text
            self._tell(leftovers.within(piece, lambda *_: None))
            yield Source(self.path, text, first_line=piece.source.first_line)

    def revised_text(self, revise: Reviser) -> Iterator[str]:
        texts = (block.text for block in self._revised(revise))
        first = next(texts, "")
        yield _shown_mark(self._encoding()) + first
        yield from texts

    def _unpacked_bytes(self, revise: Reviser) -> Iterator[bytes]:
        blocks = (encoded(block, self._encoding()) for block in self._revised(revise))
        first = next(blocks, b"")
        yield self._encoding().mark + first
        yield from blocks


class TextDocument(Document):
    def __init__(
        self,
        source: Source,
        form: Format,
        encoding: Encoding,
        contents: Callable[[Format, Source], Contents],
        site: object = None,
    ) -> None:
        self.path, self.format = source.path, form.name
        self._form, self._encoding, self._site = form, encoding, site
        # Few parsers know the line ends of the old Macintosh.
        self._has_old_ends = "\r" in source.text and "\n" not in source.text
        if self._has_old_ends:
            source = replace(source, text=source.text.replace("\r", "\n"))
        self._source, self._contents = source, contents(form, source)

    def batches(self) -> Iterator[Sequence[Piece]]:
        return self._contents.batches()

    def _revised(self, revise: Reviser) -> str:
        new = "".join([self._section(section, revise) for section in self._contents.sections()])
        if new != self._source.text:
            skeleton = self._form.skeleton
            prove(self.path, skeleton(self._source), skeleton(replace(self._source, text=new)))
        return new.replace("\n", "\r") if self._has_old_ends else new

    def _section(self, section: Section, revise: Reviser) -> str:
        edits = section.edits(revise, keeps_tags=self.keeps_tags)
        # One tag may have been found once for each piece that it covers.
        new = edited(self._source.text, dict.fromkeys(edits[""]), section.start, section.end)
        left = section.left([self._source], edits)
        if followed := getattr(self._form.module, "followed", None):
            before, new = new, followed(self._source, new, self._site)
            left = leftovers.unless_followed(left, before, new)
        self._tell(left)
        return new

    def revised_text(self, revise: Reviser) -> Iterator[str]:
        yield _shown_mark(self._encoding) + self._revised(revise)

    def _unpacked_bytes(self, revise: Reviser) -> Iterator[bytes]:
        new = Source(self.path, self._revised(revise))
        declared = _DECLARED_NARROW.search(new.text, 0, 10_000)
        if declared and self._encoding.codec == "gb18030":
            lacking = {
                c for c in {*new.text} - {*self._source.text} if not c.encode(declared[1], "ignore")
            }
            if lacking:
                raise _cannot_hold(new, declared[1], min(lacking, key=new.text.index))
        yield self._encoding.mark + encoded(new, self._encoding)


class ZippedDocument(Document):
    def __init__(self, package: Package, contents: Contents) -> None:
        self.path, self.format = package.path, contents.form.name
        self._package, self._contents = package, contents
        (self._section,) = contents.sections()

    def batches(self) -> Iterator[Sequence[Piece]]:
        return self._contents.batches()

    def revised_text(self, revise: Reviser) -> Iterator[str]:
        yield from (f"{new.text}\n" for _, new in self._section.revisions(revise))
        self._tell(self._section.left(self._members(), {}))

    def _unpacked_bytes(self, revise: Reviser) -> Iterator[bytes]:
        edits = self._section.edits(revise, keeps_tags=self.keeps_tags)
        data = self._package.with_members(self._changed(edits))
        if any(edits.values()):
            skeleton = self._contents.form.skeleton
            result = Package(self.path, io.BytesIO(data))
            prove(self.path, skeleton(self._package), skeleton(result))
        self._tell(self._section.left(self._members(), edits))
        yield data

    def _changed(self, edits: Mapping[str, list[Edit]]) -> dict[str, bytes]:
        changed = {}
        for name, own in edits.items():
            new = Source(self.path, edited(self._package.sources[name].text, set(own)), name)
            encoding = self._package.encodings[name]
            changed[name] = encoding.mark + encoded(new, encoding)
        return changed

    def _members(self) -> Iterator[Source]:
        """Also those that the format has no use for, such as a workbook's charts."""
        for name in map(member_name, self._package.members):
            if name in self._package.sources or name.lower().endswith(_TEXT_MEMBERS):
                try:
                    yield self._package.source(name)
                except InputError:
                    continue  # it is copied as it is, whatever it holds


def _shown_mark(encoding: Encoding) -> str:
    """Text is shown in UTF-8, so a UTF-8 file can keep every byte."""
    return "\ufeff" if encoding.mark and encoding.codec == "utf-8" else ""


def encoded(source: Source, encoding: Encoding) -> bytes:
    try:
        return encoding.encode(source.text)
    except UnicodeEncodeError as error:
        raise _cannot_hold(source, encoding.codec, error.object[error.start]) from None


def _cannot_hold(source: Source, codec: str, character: str) -> InputError:
    cause = f"its encoding, {codec}, cannot hold {character!r}. Save it as UTF-8 first."
    return source.error(source.text.index(character), cause)
