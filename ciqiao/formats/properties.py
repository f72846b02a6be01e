"""Java properties."""

import re
from collections.abc import Iterator

from ciqiao.formats.escapes import BACKSLASH, backslash, with_backslashes
from ciqiao.formats.pieces import LINE_END, Found, Kept, Piece, Source, has_han

OUTSIDE = "a comment"
_CONTINUED = r"\\(?:\r\n?|\n)[ \t\f]*+"
_ENTRY = re.compile(
    rf"\s*+(?:[#!][^\r\n]*+|(?P<key>(?:[^\s=:\\]|{_CONTINUED}|\\.)*+)(?:[ \t\f]|{_CONTINUED})*+"
    rf"[=:]?[ \t\f]*+(?P<value>(?:[^\\\r\n]++|{_CONTINUED}|\\.?)*+))",
    re.ASCII,
)
_SYNTAX = re.compile(rf"(?P<continued>{_CONTINUED})|{BACKSLASH.pattern}")
escape = with_backslashes("")


def scan(source: Source) -> Iterator[Found]:
    for entry in _ENTRY.finditer(source.text):
        if entry["key"] or entry["value"]:
            piece = _read(source, *entry.span("value"))
            piece.key = _read(source, *entry.span("key")).text
            piece.extent = entry.start("key"), entry.end()
            if has_han(piece.key):
                yield Kept(source, *entry.span("key"), "a key")
            yield piece


def _read(source: Source, start: int, end: int) -> Piece:
    piece = source.piece(start, end, escape)
    return piece.read(_SYNTAX, lambda p, m: None if m["continued"] else backslash(p, m))


def skeleton(source: Source) -> Iterator[object]:
    """Each comment, and each line up to its value, read line by line as Java does."""
    held = ""
    for line in (*LINE_END.split(source.text), ""):
        line = line.lstrip(" \t\f")
        if not held and line.startswith(("#", "!")):
            yield line
        elif (len(line) - len(line.rstrip("\\"))) % 2:
            held += line[:-1]
        else:
            plain = re.sub(r"\\.", "__", line := held + line)
            before = re.match(r"[^ \t\f=:]*[ \t\f]*[=:]?[ \t\f]*", plain)
            yield line[: before.end() if before else 0]
            held = ""
