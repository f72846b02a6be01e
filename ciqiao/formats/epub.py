"""EPUB books: their pages in reading order, their contents, and their title."""

from collections.abc import Iterator
from dataclasses import replace

from ciqiao.errors import InputError
from ciqiao.formats import html
from ciqiao.formats.archives import Package, linked
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.pieces import Found, Source, Tag
from ciqiao.formats.xml import elements

_ABOUT = ("title", "description", "subject")
_PAGES = ("application/xhtml+xml", "text/html")
_CONTENTS = "application/x-dtbncx+xml"
_LOCKS = "META-INF/encryption.xml"


def scan(package: Package) -> Iterator[Found]:
    container = elements(package.source("META-INF/container.xml"))
    roots = [entry.get("full-path") for entry in container if entry.name == "rootfile"]
    if not roots:
        raise InputError(f"{package.path}: damaged: its container names no book")
    root = package.source(linked("", roots[0]))
    yield from _about(root, _ABOUT)
    entries = list(elements(root))
    order = {e.get("idref"): n for n, e in enumerate(entries) if e.name == "itemref"}
    items = [entry for entry in entries if entry.name == "item"]
    items.sort(key=lambda item: order.get(item.get("id"), len(entries)))
    kinds = {linked(root.member, item.get("href")): item.get("media-type") for item in items}
    locks = elements(package.source(_LOCKS)) if _LOCKS in package else ()
    if any(kinds.get(linked("", lock.get("URI"))) in _PAGES for lock in locks):
        raise BinaryFileError(package.path, "a book whose pages are encrypted (DRM)")
    # Books often list a page twice, or one that they have lost.
    parts = {
        package.source(name).member: kind
        for name, kind in kinds.items()
        if kind in (*_PAGES, _CONTENTS) and name in package
    }
    for name, kind in parts.items():
        source = package.source(name)
        yield from html.scan(source) if kind in _PAGES else _about(source, ("text",))


def _about(source: Source, names: tuple[str, ...]) -> Iterator[Found]:
    for element in elements(source, (*names, "language")):
        yield from element.tags("lang")
        piece = replace(element.piece(), is_aside=True)
        if element.name == "language":
            indent = len(piece.text) - len(piece.text.lstrip())
            yield Tag(piece.cut(indent, len(piece.text.rstrip())))
        elif element.name in names:
            yield piece
