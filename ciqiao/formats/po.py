"""gettext catalogues. Only translations are text: no ids, comments or obsolete entries."""

import re
from collections.abc import Iterator

from ciqiao.formats.escapes import CONTROLS, with_backslashes
from ciqiao.formats.pieces import Escape, Found, Piece, Source, Tag

_STRING = re.compile(r'"((?:[^"\\\r\n]++|\\.)*+)"')
_STATEMENT = re.compile(
    r"[\s\ufeff]*+(?:(?P<comment>#[^\r\n]*+)|(?P<keyword>msgctxt|msgid_plural|msgid|domain"
    rf"|msgstr(?:\s*\[\s*\d+\s*\])?)(?P<strings>(?:\s*+{_STRING.pattern})++)|(?P<end>\Z))?"
)
_ESCAPE = re.compile(r"\\(?:(?P<byte>[0-7]{1,3}|x[0-9A-Fa-f]+)|(?P<sign>.))")
_LANGUAGE = re.compile(r"^Language: *([\w-]+)", re.MULTILINE)
_escape = with_backslashes('"')


def scan(source: Source) -> Iterator[Found]:
    position, entry, previous = 0, 0, "msgstr"
    language, is_header = None, False
    while (statement := _STATEMENT.match(source.text, position)) and statement["end"] is None:
        position = statement.end()
        keyword = statement["keyword"]
        if not keyword and not statement["comment"]:
            raise source.error(position, "not valid gettext")
        if previous.startswith("msgstr") and not (keyword or "").startswith("msgstr"):
            entry = statement.start("keyword" if keyword else "comment")
        if keyword == "msgid":
            is_header = previous != "msgctxt" and not statement["strings"].strip('" \t\r\n')
        previous = keyword or "comment"
        if not previous.startswith("msgstr"):
            continue
        strings = _STRING.finditer(source.text, *statement.span("strings"))
        runs = [source.run(*string.span(1)) for string in strings if string[1]]
        piece = Piece(source, runs, language, _escape).read(_ESCAPE, _unescaped)
        if not is_header:
            piece.number = source.place(entry).line
            yield piece
        elif named := _LANGUAGE.search(piece.text):
            language = named[1]
            yield Tag(piece.cut(*named.span(1)), "_")


def _unescaped(piece: Piece, match: re.Match[str]) -> Escape | Piece:
    if match["byte"]:
        return piece.cut(*match.span()).fixed()
    return Escape({**CONTROLS, "a": "\a", "v": "\v"}.get(match["sign"], match["sign"]))
