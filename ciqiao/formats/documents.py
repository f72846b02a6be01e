"""A file as `check` and `convert` see it: pieces of text, and a way to write new ones back.

    document = open_document(path, target, source=source)
    for data in document.revised_bytes(lambda pieces: [Revision(respelled, edits), ...]): ...

A piece has `text`, `protected`, `language`, `place(offset)` and `is_silenced(offset)`. Whatever a
Revision would change in a protected stretch is dropped.
"""

import bz2
import io
import lzma
import re
import zlib
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from ciqiao.errors import InputError
from ciqiao.formats import registry
from ciqiao.formats.archives import Package
from ciqiao.formats.encodings.decoding import ExactText
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered
from ciqiao.formats.languages import retagged
from ciqiao.formats.pieces import Found, Piece, Source
from ciqiao.formats.plain import LONGEST_BLOCK, block_pieces
from ciqiao.formats.registry import Format
from ciqiao.formats.revisions import Edit, Revision, edited, outside_protected, source_edits
from ciqiao.formats.selection import mark_silenced, own_text
from ciqiao.regions import Region

# New text for each of these pieces. For plain text, it may be a block's whole new text.
Reviser = Callable[[Sequence[Piece]], Sequence[Revision | str]]

_PACKERS: dict[str, Callable[[], Any]] = {
    ".gz": lambda: zlib.compressobj(wbits=31),
    ".xz": lzma.LZMACompressor,
    ".bz2": bz2.BZ2Compressor,
}
# Browsers take these for their successors, but gettext and XML parsers do not.
_DECLARED_NARROW = re.compile(
    r"""(?:^<\?xml[^>]*encoding=["']|"Content-Type:[^"]*charset=)(gb2312|gbk)\b""", re.IGNORECASE
)


class Document(ABC):
    """One of the three methods may be called, once: plain text is read as it is used."""

    path: Path
    format: str
    is_plain = False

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


def open_document(
    path: Path,
    target: Region,
    *,
    source: Region | None = None,
    encoding: str | None = None,
    text_field: str | None = None,
) -> Document:
    """Raises InputError if the file cannot be parsed; BinaryFileError if its format is unknown."""
    rest = byte_blocks(path)
    head = next(rest, b"")
    blocks = chain([head], rest) if head else rest
    if form := registry.binary_format(path, head):
        registry.check_converts(path, form)
        package = Package(path, io.BytesIO(b"".join(gathered(path, blocks))))
        return _ZippedDocument(package, _Text(form, form.scan(package, text_field), target, source))
    exact = ExactText(path, blocks, encoding)
    later = iter(exact)
    opening = next(later, "")
    form, texts = registry.text_format(path, opening), chain([opening], later)
    registry.check_converts(path, form)
    if form is registry.PLAIN:
        return _PlainDocument(path, exact, texts)
    written = "".join(gathered(path, texts))
    # Few parsers know the line ends of the old Macintosh.
    has_old_ends = "\r" in written and "\n" not in written
    whole = Source(path, written.replace("\r", "\n") if has_old_ends else written)
    text = _Text(form, form.scan(whole, text_field), target, source)
    return _TextDocument(whole, exact.encoding, text, has_old_ends)


def open_stream(stream: BinaryIO, *, encoding: str | None = None) -> Document:
    """Standard input, as plain text."""
    path = Path("standard input")
    exact = ExactText(path, _arriving(stream), encoding)
    return _PlainDocument(path, exact, exact)


def _arriving(stream: BinaryIO) -> Iterator[bytes]:
    """Whole lines of UTF-8 pass at once. Other encodings are told better from a large block."""
    read = getattr(stream, "read1", stream.read)
    held = b""
    while more := read(LONGEST_BLOCK):
        held += more
        if len(held) >= LONGEST_BLOCK or (held.endswith(b"\n") and _is_utf8(held)):
            yield held
            held = b""
    if held:
        yield held


def _is_utf8(data: bytes) -> bool:
    return "\ufffd" not in data.decode(errors="replace")


class _PlainDocument(Document):
    format, is_plain = registry.PLAIN.name, True

    def __init__(self, path: Path, exact: ExactText, texts: Iterable[str]) -> None:
        self.path, self._exact, self._texts = path, exact, texts

    def batches(self) -> Iterator[Sequence[Piece]]:
        return ([piece] for piece in block_pieces(self.path, self._texts))

    def _revised(self, revise: Reviser) -> Iterator[Source]:
        for (piece,) in self.batches():
            (new,) = revise([piece])
            text = new if isinstance(new, str) else outside_protected(piece, new).text
            yield Source(self.path, text, first_line=piece.source.first_line)

    def revised_text(self, revise: Reviser) -> Iterator[str]:
        texts = (block.text for block in self._revised(revise))
        first = next(texts, "")
        yield _shown_mark(self._exact.encoding) + first
        yield from texts

    def _unpacked_bytes(self, revise: Reviser) -> Iterator[bytes]:
        blocks = (encoded(block, self._exact.encoding) for block in self._revised(revise))
        first = next(blocks, b"")
        yield self._exact.encoding.mark + first
        yield from blocks


class _Text:
    """The pieces of a file that was parsed whole."""

    def __init__(
        self, form: Format, found: Iterable[Found], target: Region, source: Region | None
    ) -> None:
        self.form, self._target = form, target
        self._pieces, self._tags = own_text(found, target, source, is_parallel=form.is_parallel)
        mark_silenced(self._pieces)

    def batches(self) -> Iterator[Sequence[Piece]]:
        batch: list[Piece] = []
        size = 0
        for piece in self._pieces:
            batch.append(piece)
            size += len(piece.text)
            if size >= LONGEST_BLOCK:
                yield batch
                batch, size = [], 0
        if batch:
            yield batch

    def revisions(self, revise: Reviser) -> Iterator[tuple[Piece, Revision]]:
        for batch in self.batches():
            for piece, new in zip(batch, revise(batch), strict=True):
                assert isinstance(new, Revision)
                yield piece, outside_protected(piece, new)

    def edits(self, revise: Reviser) -> dict[str, list[Edit]]:
        """What to change in each member. A file that is not zipped is one, with no name."""
        changes = {piece: source_edits(piece, new) for piece, new in self.revisions(revise)}
        for tag in self._tags:
            if (new := retagged(tag.text, self._target, tag.joint)) != tag.text:
                renamed = Revision(tag.text, [(0, len(tag.text), new)])
                changes[tag.piece] = source_edits(tag.piece, renamed)
        changes = {piece: edits for piece, edits in changes.items() if edits}
        if hasattr(self.form.module, "member_edits"):
            return self.form.module.member_edits(changes)
        by_member: dict[str, list[Edit]] = defaultdict(list)
        for piece, edits in changes.items():
            by_member[piece.source.member] += edits
        return by_member


class _TextDocument(Document):
    def __init__(self, source: Source, encoding: Encoding, text: _Text, has_old_ends: bool) -> None:
        self._has_old_ends = has_old_ends
        self.path, self.format = source.path, text.form.name
        self._source, self._encoding, self._text = source, encoding, text

    def batches(self) -> Iterator[Sequence[Piece]]:
        return self._text.batches()

    def _revised(self, revise: Reviser) -> str:
        # One tag may have been found once for each piece that it covers.
        new = edited(self._source.text, set(self._text.edits(revise).get("", ())))
        return new.replace("\n", "\r") if self._has_old_ends else new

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


class _ZippedDocument(Document):
    def __init__(self, package: Package, text: _Text) -> None:
        self.path, self.format = package.path, text.form.name
        self._package, self._text = package, text

    def batches(self) -> Iterator[Sequence[Piece]]:
        return self._text.batches()

    def revised_text(self, revise: Reviser) -> Iterator[str]:
        return (f"{new.text}\n" for _, new in self._text.revisions(revise))

    def _unpacked_bytes(self, revise: Reviser) -> Iterator[bytes]:
        changed = {}
        for name, edits in self._text.edits(revise).items():
            new = Source(self.path, edited(self._package.sources[name].text, set(edits)), name)
            encoding = self._package.encodings[name]
            changed[name] = encoding.mark + encoded(new, encoding)
        yield self._package.with_members(changed)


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
