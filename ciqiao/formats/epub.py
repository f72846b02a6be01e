"""EPUB books: their pages in reading order, their contents, and what a shelf shows of them."""

from collections.abc import Iterator
from dataclasses import replace

from ciqiao.errors import InputError
from ciqiao.formats import html, xml
from ciqiao.formats.archives import Package, linked
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.pieces import Found, Source, Tag
from ciqiao.formats.xml import Element, elements

_ABOUT = (
    *("title", "description", "subject", "creator", "contributor", "publisher", "rights"),
    *("coverage", "type"),
)
# What a <meta> may say of these, in EPUB 3 or for calibre.
_ABOUT_IN_META = (
    *_ABOUT,
    *("file-as", "belongs-to-collection", "alternative", "accessibilitySummary"),
    *("series", "title_sort"),
)
_SHOWN_ATTRIBUTES = ("file-as", "title")
_PAGES = ("application/xhtml+xml", "text/html", "image/svg+xml")
_CONTENTS = "application/x-dtbncx+xml"
_LOCKS = "META-INF/encryption.xml"


def scan(package: Package) -> Iterator[Found]:
    for name, kind in _parts(package).items():
        source = package.source(name)
        if kind in _PAGES:
            yield from html.scan(source)
        else:
            yield from _about(source, ("text",) if kind == _CONTENTS else _ABOUT)


def skeleton(package: Package) -> Iterator[object]:
    for name, kind in _parts(package).items():
        source = package.source(name)
        if kind in _PAGES:
            yield from html.skeleton(source)
        else:
            texts = ("text", "language", "meta", *_ABOUT)
            yield from xml.skeleton(source, texts, ("lang", "content", *_SHOWN_ATTRIBUTES))


def _parts(package: Package) -> dict[str, str]:
    """The members that hold text, with their media types. A book may have several renditions."""
    container = elements(package.source("META-INF/container.xml"))
    roots = [linked("", entry.get("full-path")) for entry in container if entry.name == "rootfile"]
    if not roots:
        raise InputError(f"{package.path}: damaged: its container names no book")
    kinds: dict[str, str] = {}
    for name in [roots[0], *(name for name in roots if name.endswith(".opf") and name in package)]:
        root = package.source(name)
        entries = list(elements(root))
        order = {e.get("idref"): n for n, e in enumerate(entries) if e.name == "itemref"}
        items = [entry for entry in entries if entry.name == "item"]
        items.sort(key=lambda item: order.get(item.get("id"), len(entries)))
        kinds[root.member] = ""
        for item in items:
            kind, member = item.get("media-type"), linked(root.member, item.get("href"))
            # Books often list a page twice, or one that they have lost.
            if kind in (*_PAGES, _CONTENTS) and member in package:
                kinds[package.name_of(member)] = kind
    locks = elements(package.source(_LOCKS)) if _LOCKS in package else ()
    if any(linked("", lock.get("URI")) in kinds for lock in locks):
        raise BinaryFileError(package.path, "a book whose pages are encrypted (DRM)")
    return kinds


def _about(source: Source, names: tuple[str, ...]) -> Iterator[Found]:
    for element in elements(source, (*names, "language", "meta")):
        pieces = [element.attribute(name) for name in _SHOWN_ATTRIBUTES]
        piece = element.piece()
        if element.name == "language":
            indent = len(piece.text) - len(piece.text.lstrip())
            yield Tag(piece.cut(indent, len(piece.text.rstrip())))
        elif element.name in names:
            pieces.append(piece)
        elif element.name == "meta" and _property(element) in _ABOUT_IN_META:
            pieces += (piece, element.attribute("content"))
        # A name may be given again in another script, which is then not the book's own language.
        if _property(element) != "alternate-script":
            yield from element.tags("lang")
        language = element.get("lang") or None
        yield from (replace(one, language=language, is_aside=True) for one in pieces if one)


def _property(meta: Element) -> str:
    return (meta.get("property") or meta.get("name")).rpartition(":")[2]
