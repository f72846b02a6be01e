"""A file as `check` and `convert` see it: pieces of text, and a way to write new ones back.

    document = open_document(path, target, source=source)
    for data in document.revised_bytes(lambda pieces: [Revision(respelled, edits), ...]): ...

A piece has `text`, `protected`, `language`, `place(offset)` and `is_silenced(offset)`. Whatever a
Revision would change in a protected stretch is dropped. No result is given out before its proof.
"""

import io
from functools import partial
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from ciqiao.formats import registry
from ciqiao.formats.archives import Package
from ciqiao.formats.contents import Contents
from ciqiao.formats.document_kinds import (
    Document,
    PlainDocument,
    TextDocument,
    ZippedDocument,
    encoded,
)
from ciqiao.formats.encodings.decoding import ExactText
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.encodings.streams import arriving
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered, within_limit
from ciqiao.formats.pieces import Source
from ciqiao.regions import Region

__all__ = ["Document", "encoded", "open_document", "open_stream", "open_text"]


def open_document(
    path: Path,
    target: Region,
    *,
    source: Region | None = None,
    encoding: str | None = None,
    text_field: str | None = None,
    code_comments: bool = False,
    site: object = None,
) -> Document:
    """Raises InputError if the file cannot be parsed; BinaryFileError if its format is unknown."""
    contents = partial(Contents, target=target, source=source, text_field=text_field)
    rest = byte_blocks(path)
    head = next(rest, b"")
    blocks = chain([head], rest) if head else rest
    if form := registry.binary_format(path, head):
        registry.check_converts(path, form)
        package = Package(path, io.BytesIO(b"".join(gathered(path, blocks))))
        return ZippedDocument(package, contents(form, package))
    form = None
    exact = ExactText(path, within_limit(path, blocks, lambda: form is registry.PLAIN), encoding)
    later = iter(exact)
    opening = next(later, "")
    form, texts = registry.text_format(path, opening), chain([opening], later)
    registry.check_converts(path, form)
    if form is registry.PLAIN:
        return PlainDocument(path, lambda: exact.encoding, texts)
    whole = Source(path, "".join(texts), code_comments=code_comments)
    return TextDocument(whole, form, exact.encoding, contents, site)


def open_text(
    text: str,
    name_or_format: str | Path,
    target: Region,
    *,
    source: Region | None = None,
    text_field: str | None = None,
    code_comments: bool = False,
    site: object = None,
) -> Document:
    """A string, as the file of that name would be read. No file is opened."""
    contents = partial(Contents, target=target, source=source, text_field=text_field)
    is_named = isinstance(name_or_format, str)
    path = registry.named_path(str(name_or_format)) if is_named else Path(name_or_format)
    encoding = Encoding("utf-8", "\ufeff".encode() * text.startswith("\ufeff"))
    text = text.removeprefix("\ufeff")
    if is_named and path == Path("text.txt"):
        form = registry.PLAIN
    else:
        registry.check_is_text(path)
        form = registry.text_format(path, text)
    registry.check_converts(path, form)
    if form is registry.PLAIN:
        return PlainDocument(path, lambda: encoding, [text])
    return TextDocument(
        Source(path, text, code_comments=code_comments), form, encoding, contents, site
    )


def open_stream(
    stream: BinaryIO, *, encoding: str | None = None, path: Path = Path("standard input")
) -> Document:
    """A pipe, as plain text."""
    exact = ExactText(path, arriving(stream, is_named=bool(encoding)), encoding)
    return PlainDocument(path, lambda: exact.encoding, exact, is_live=True)
