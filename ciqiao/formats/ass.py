"""SubStation Alpha: the text of dialogue, without styles, fonts, actors or comments."""

import re
from collections.abc import Iterator

from ciqiao.formats.escapes import refusing
from ciqiao.formats.pieces import Escape, Found, Piece, Source, Tag

_MARKUP = re.compile(r"\{[^{}]*+\}|\\(?P<space>[Nnh])")
_LANGUAGE = re.compile(r"Language: *([\w-]+)")
_escape = refusing("{}\\")


def scan(source: Source) -> Iterator[Found]:
    commas, section = 9, ""
    for start, line in source.lines():
        kind = line.partition(":")[0].strip().lower()
        if kind.startswith("["):
            section = kind
        elif kind == "format" and section == "[events]":
            commas = line.count(",")
        elif kind == "dialogue":
            *before, text = line.partition(":")[2].split(",", commas)
            if len(before) < commas:
                raise source.error(start, f"has {len(before) + 1} fields, not {commas + 1}")
            end = start + len(line)
            yield source.piece(end - len(text), end, _escape).read(_MARKUP, _meaning)
        elif language := _LANGUAGE.match(line):
            yield Tag(source.piece(start + language.start(1), start + language.end(1)))
    if not section and source.text.strip():
        raise source.error(0, "not SubStation Alpha subtitles: it has no [Events]")


def _meaning(piece: Piece, match: re.Match[str]) -> Escape | None:
    return Escape("\n" if match["space"] == "N" else " ") if match["space"] else None
