"""Android's string resources."""

import re
from collections.abc import Iterator

from ciqiao.formats.escapes import BACKSLASH, backslash, with_backslashes
from ciqiao.formats.pieces import Escape, Found, Piece, Source
from ciqiao.formats.xml import Element, elements

# Quotation marks only keep spaces. Tags are met here if they were escaped or in a CDATA section.
_SYNTAX = re.compile(
    rf'{BACKSLASH.pattern}|"|(?P<br><br\s*/?>)|</?[A-Za-z][A-Za-z0-9]*+(?:\s[^<>=]*+=[^<>]*+)?\s*/?>'
)
_REFERS = re.compile(r"\s*[@?][\w.:+]+/")
_escape = with_backslashes("\"'@?")


def scan(source: Source) -> Iterator[Found]:
    for element in elements(source, ("string", "string-array", "array", "plurals")):
        if element.name == "resources":
            yield from element.tags("locale")
        for message in [element] if element.name == "string" else element.children("item"):
            piece = _message(message)
            piece.is_original = element.inherited("translatable") == "false"
            if not _REFERS.match(piece.text):
                yield piece


def _message(element: Element) -> Piece:
    piece = element.piece(lambda inline: "fixed" if inline.name == "g" else "text")
    in_xml = piece.escape
    piece.escape = lambda text: in_xml(_escape(text))
    return piece.read(_SYNTAX, _meaning)


def _meaning(piece: Piece, match: re.Match[str]) -> Escape | None:
    if match[0].startswith("\\"):
        return backslash(piece, match)
    return Escape("\n") if match["br"] else None
