"""SubRip and WebVTT: what is said, without timings, notes, styles or speakers' names."""

import re
from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.cues import Cue, spoken
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.japanese import has_kana
from ciqiao.formats.languages import is_other_han
from ciqiao.formats.pieces import LINE_END, Escape, Found, Kept, Piece, Source, Tag

_TIMING = re.compile(r"[\s\ufeff]*(\d[\d:.,]+)\s*-->\s*([\d:.,]*)")
_LANGUAGE = re.compile(r"Language: *([\w-]+)")
_MARKUP = re.compile(
    r"<rt>[^<]*+|</?[A-Za-z0-9][^<>]*+>|\{(?:\\|[A-Za-z]:)[^{}]*+\}|(?P<stop>\\N)"
    rf"|(?P<reference>{REFERENCE.pattern})"
)
_TAGGED = re.compile(
    r"<lang(?:\.[\w.-]*+)?\s++(?P<language>[\w-]++)\s*+>(?s:.*?)(?:</lang>|\Z)"
    r"|<c\.(?P<name>[\w-]++)>(?s:.*?)(?:</c\b|\Z)|(?P<ruby><ruby>[^<]*+<rt>[^<]*+)"
)


def scan(source: Source) -> Iterator[Found]:
    is_vtt = source.text.lstrip().startswith("WEBVTT") or ".vtt" in source.path.name.lower()
    escape = xml.escape if is_vtt else refusing("<{")
    cues: list[Cue] = []
    in_cue = in_note = False
    for start, line in source.lines():
        end = start + len(line)
        if timing := _TIMING.match(line):
            cues.append(Cue(f"{timing[1]}-{timing[2]}", "", (start, end), []))
            in_cue = True
        elif not line:
            # SubRip has nothing but text between its cues, and players show it.
            in_cue, in_note = in_cue and not is_vtt, False
        elif in_cue:
            if line.strip() and not line.strip().lstrip("\ufeff").isdecimal():
                cues[-1].lines.append(source.piece(start, end, escape))
                cues[-1].extent = cues[-1].extent[0], end
        elif not cues and (language := _LANGUAGE.match(line)):
            yield Tag(source.piece(start + language.start(1), start + language.end(1)))
        elif in_note := in_note or line.startswith("NOTE"):
            yield Kept(source, start, end, "a comment")
    if not cues and source.text.strip() and not source.text.lstrip().startswith("WEBVTT"):
        raise source.error(0, "has no subtitle timings, such as 00:00:01,000 --> 00:00:02,000")
    for cue in cues:
        for tagged in _TAGGED.finditer(source.text, *cue.extent):
            label = tagged["language"] or tagged["name"]
            if is_other_han(label) or has_kana(tagged["ruby"] or ""):
                yield Kept(source, *tagged.span(), "another language")
                cue.lines = [_fixed(line, *tagged.span()) for line in cue.lines]
        cue.lines = [line.read(_MARKUP, _meaning) for line in cue.lines]
    yield from spoken(cues)


def _fixed(line: Piece, start: int, end: int) -> Piece:
    size, at = len(line.text), line.runs[0].start
    first, last = (min(max(edge - at, 0), size) for edge in (start, end))
    within = line.cut(first, last).fixed().runs
    return line.with_runs([*line.runs_of(0, first), *within, *line.runs_of(last, size)])


def _meaning(piece: Piece, match: re.Match[str]) -> Escape | Piece | None:
    if match["reference"]:
        return reference(piece, match)
    return Escape("\n") if match["stop"] else None


def skeleton(source: Source) -> Iterator[object]:
    """Players part cues by empty lines, numbers and arrows, and read the tags in the rest."""
    for line in LINE_END.split(source.text):
        is_frame = "-->" in line[:40] and line.lstrip("\ufeff ")[:1].isdecimal()
        is_frame = is_frame or not line.strip() or line.strip().isdecimal()
        yield line if is_frame else ("-->" in line, *re.findall(r"<[/ -z]*>|\{\\[^{}]*\}", line))
