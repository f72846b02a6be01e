"""Java properties."""

import re
from collections.abc import Iterator

from ciqiao.formats.escapes import BACKSLASH, backslash, with_backslashes
from ciqiao.formats.pieces import Found, Piece, Source

_CONTINUED = r"\\(?:\r\n?|\n)[ \t\f]*+"
_ENTRY = re.compile(
    rf"\s*+(?:[#!][^\r\n]*+|(?:[^\s=:\\]|{_CONTINUED}|\\.)*+(?:[ \t\f]|{_CONTINUED})*+[=:]?"
    rf"[ \t\f]*+(?P<value>(?:[^\\\r\n]++|{_CONTINUED}|\\.?)*+))",
    re.ASCII,
)
_SYNTAX = re.compile(rf"(?P<continued>{_CONTINUED})|{BACKSLASH.pattern}")
_escape = with_backslashes("")


def scan(source: Source) -> Iterator[Found]:
    for entry in _ENTRY.finditer(source.text):
        if entry["value"]:
            piece = Piece(source, [source.run(*entry.span("value"))], escape=_escape)
            yield piece.read(_SYNTAX, lambda p, m: None if m["continued"] else backslash(p, m))
