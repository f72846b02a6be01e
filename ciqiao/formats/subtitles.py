"""SubRip and WebVTT: what is said, without timings, notes, styles or speakers' names."""

import re
from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.pieces import Escape, Found, Piece, Source, Tag

_TIMING = re.compile(r"[\s\ufeff]*\d[\d:.,]+\s*-->")
_LANGUAGE = re.compile(r"Language: *([\w-]+)")
_MARKUP = re.compile(
    r"<rt>[^<]*+|</?[A-Za-z0-9][^<>]*+>|\{(?:\\|[A-Za-z]:)[^{}]*+\}|(?P<stop>\\N)"
    rf"|(?P<reference>{REFERENCE.pattern})"
)


def scan(source: Source) -> Iterator[Found]:
    is_vtt = source.text.lstrip().startswith("WEBVTT") or ".vtt" in source.path.name.lower()
    escape = xml.escape if is_vtt else refusing("<{")
    has_cues = in_cue = False
    for start, line in source.lines():
        if _TIMING.match(line):
            has_cues = in_cue = True
        elif not line.strip():
            # SubRip has nothing but text between its cues, and players show it.
            in_cue = in_cue and not is_vtt
        elif in_cue and not line.strip().lstrip("\ufeff").isdecimal():
            yield source.piece(start, start + len(line), escape).read(_MARKUP, _meaning)
        elif not has_cues and (language := _LANGUAGE.match(line)):
            yield Tag(source.piece(start + language.start(1), start + language.end(1)))
    if not has_cues and source.text.strip() and not source.text.lstrip().startswith("WEBVTT"):
        raise source.error(0, "has no subtitle timings, such as 00:00:01,000 --> 00:00:02,000")


def _meaning(piece: Piece, match: re.Match[str]) -> Escape | Piece | None:
    if match["reference"]:
        return reference(piece, match)
    return Escape("\n") if match["stop"] else None
