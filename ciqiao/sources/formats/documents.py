"""A file as `check` and `convert` see it: pieces of text, and a way to write new ones back."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from ciqiao.regions import Region
from ciqiao.sources.decoding import ExactText
from ciqiao.sources.encoding import Encoding
from ciqiao.sources.formats.languages import retagged
from ciqiao.sources.formats.pieces import Piece, Source, Tag
from ciqiao.sources.formats.plain import LONGEST_BLOCK, block_pieces
from ciqiao.sources.formats.registry import PLAIN, text_format
from ciqiao.sources.formats.revisions import (
    Edit,
    Revision,
    edited,
    outside_protected,
    source_edits,
)
from ciqiao.sources.formats.selection import mark_silenced, own_text
from ciqiao.sources.unpacking import byte_blocks, gathered

# New text for each of these pieces. For plain text, it may be a block's whole new text.
Reviser = Callable[[Sequence[Piece]], Sequence[Revision | str]]


class Document:
    """One of the three methods may be called, once: plain text is read as it is used."""

    path: Path
    format: str
    is_plain = False

    def batches(self) -> Iterator[Sequence[Piece]]:
        """The text that should be in the target's wording."""
        raise NotImplementedError

    def revised_text(self, revise: Reviser) -> Iterator[str]:
        """The new text, to be shown."""
        raise NotImplementedError

    def revised_bytes(self, revise: Reviser) -> Iterator[bytes]:
        """The new file. An InputError may come after some bytes, so write them to a draft."""
        raise NotImplementedError


def open_document(
    path: Path,
    target: Region,
    *,
    source: Region | None = None,
    encoding: str | None = None,
    text_field: str | None = None,
) -> Document:
    """Raises InputError if the file cannot be parsed; BinaryFileError if its format is unknown."""
    exact = ExactText(path, byte_blocks(path), encoding)
    rest = iter(exact)
    opening = next(rest, "")
    form, texts = text_format(path, opening), chain([opening], rest)
    if form is PLAIN:
        return _PlainDocument(path, exact, texts)
    whole = Source(path, "".join(gathered(path, texts)))
    pieces, tags = own_text(form.module.scan(whole), target, source, is_parallel=False)
    return _TextDocument(form.name, whole, exact.encoding, pieces, tags, target)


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
    format, is_plain = PLAIN.name, True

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
        return (block.text for block in self._revised(revise))

    def revised_bytes(self, revise: Reviser) -> Iterator[bytes]:
        blocks = (encoded(block, self._exact.encoding) for block in self._revised(revise))
        first = next(blocks, b"")
        yield self._exact.encoding.mark + first
        yield from blocks


class _TextDocument(Document):
    def __init__(
        self,
        name: str,
        source: Source,
        encoding: Encoding,
        pieces: list[Piece],
        tags: list[Tag],
        target: Region,
    ) -> None:
        self.path, self.format = source.path, name
        self._source, self._encoding = source, encoding
        self._pieces, self._tags, self._target = pieces, tags, target
        mark_silenced(pieces)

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

    def revised_text(self, revise: Reviser) -> Iterator[str]:
        edits: dict[str, list[Edit]] = defaultdict(list)
        for batch in self.batches():
            for piece, new in zip(batch, revise(batch), strict=True):
                assert isinstance(new, Revision)
                edits[piece.source.member] += source_edits(piece, outside_protected(piece, new))
        for tag in self._tags:
            edits[tag.source.member].append((tag.start, tag.end, retagged(tag.text, self._target)))
        yield edited(self._source.text, edits[""])

    def revised_bytes(self, revise: Reviser) -> Iterator[bytes]:
        (text,) = self.revised_text(revise)
        yield self._encoding.mark + encoded(Source(self.path, text), self._encoding)


def encoded(source: Source, encoding: Encoding) -> bytes:
    try:
        return encoding.encode(source.text)
    except UnicodeEncodeError as error:
        character = error.object[error.start]
        raise source.error(
            source.text.index(character),
            f"its encoding, {encoding.codec}, cannot hold {character!r}. Save it as UTF-8 first.",
        ) from None
