"""Android's string resources, and those that Compose and moko-resources write in their manner."""

import re
from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.escapes import BACKSLASH, backslash, with_backslashes
from ciqiao.formats.pieces import Escape, Found, Piece, Source
from ciqiao.formats.xml import Element

# Quotation marks only keep spaces. Tags are met here if they were escaped or in a CDATA section.
_SYNTAX = re.compile(
    rf'{BACKSLASH.pattern}|"|(?P<br><br\s*/?>)|</?[A-Za-z][A-Za-z0-9]*+(?:\s[^<>=]*+=[^<>]*+)?\s*/?>'
)
_REFERS = re.compile(r"\s*[@?][\w.:+]+/")
_LISTS = ("string-array", "array", "plurals", "plural")
_SHOWN_IN_STYLE = re.compile(r"(?i)(text(On|Off)?|hint|label|title|summary|description)$")
_escape = with_backslashes("\"'@?")


def scan(source: Source) -> Iterator[Found]:
    yield from xml.comments(source)
    for element in xml.elements(source, ("string", "item", *_LISTS)):
        if element.name == "resources":
            yield from element.tags("locale")
        for key, message in _messages(element):
            piece = _piece(message)
            piece.key = key
            piece.is_original = message.inherited("translatable") == "false"
            if piece.is_original or next(message.descendants("g"), None):
                yield message.kept("marked to stay")
            if not _REFERS.match(piece.text):
                yield piece


def skeleton(source: Source) -> Iterator[object]:
    return xml.skeleton(source, ("string", "item"), ("locale",))


def _messages(element: Element) -> Iterator[tuple[str, Element]]:
    name = element.get("name")
    if element.name in _LISTS:
        for index, item in enumerate(element.children("item")):
            yield f"{name}[{item.get('quantity') or index}]", item
    elif "string" in (element.name, element.get("type")):
        yield f"{name}[{product}]" if (product := element.get("product")) else name, element
    elif element.name == "item" and element.parent and _SHOWN_IN_STYLE.search(name):
        yield f"{element.parent.get('name')}[{name}]", element


def _piece(element: Element) -> Piece:
    piece = element.piece(lambda inline: "fixed" if inline.name == "g" else "text")
    in_xml = piece.escape
    piece.escape = lambda text: in_xml(_escape(text))
    return piece.read(_SYNTAX, _meaning)


def _meaning(piece: Piece, match: re.Match[str]) -> Escape | None:
    if match[0].startswith("\\"):
        return backslash(piece, match)
    return Escape("\n") if match["br"] else None
