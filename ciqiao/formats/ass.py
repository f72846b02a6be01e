"""SubStation Alpha: the text of dialogue, without styles, fonts, actors or comments."""

import re
from collections.abc import Iterator

from ciqiao.formats.cues import Cue, spoken
from ciqiao.formats.escapes import refusing
from ciqiao.formats.japanese import shows_chinese
from ciqiao.formats.pieces import LINE_END, Escape, Found, Kept, Piece, Source, Tag

OUTSIDE = "a name"
_MARKUP = re.compile(r"\{[^{}]*+\}|\\(?P<space>[Nnh])")
_LANGUAGE = re.compile(r"Language: *([\w-]+)")
_USUAL_FIELDS = "layer,start,end,style,name,marginl,marginr,marginv,effect,text"
_JAPANESE_STYLE = re.compile(
    r"(?<![A-Za-z])(?i:jpn?|jap?|japanese)(?![a-z])|(?<!C[NH])JPN?(?![a-z])"
    r"|(?<!中)日(?:[文语語字]|本[语語])|(?<![^-_ 白词詞幕A-Z])日$"
)
_escape = refusing("{}\\")


def scan(source: Source) -> Iterator[Found]:
    names, section = _USUAL_FIELDS.split(","), ""
    cues: list[Cue] = []
    for start, line in source.lines():
        kind, end = line.partition(":")[0].strip().lower(), start + len(line)
        if kind.startswith("["):
            section = kind
        elif kind == "format" and section == "[events]":
            names = [name.strip() for name in line.partition(":")[2].lower().split(",")]
        elif kind == "dialogue":
            values = line.partition(":")[2].split(",", len(names) - 1)
            if len(values) < len(names):
                raise source.error(start, f"has {len(values)} fields, not {len(names)}")
            said = source.piece(end - len(values[-1]), end, _escape).read(_MARKUP, _meaning)
            fields = dict(zip(names, map(str.strip, values), strict=True))
            style = fields.get("style", "")
            if _JAPANESE_STYLE.search(style) and not shows_chinese(said.text):
                said.language = "ja"
            key = f"{fields.get('start')}-{fields.get('end')} {style}"
            cues.append(Cue(key, style, (start, end), list(said.lines())))
        elif kind == "comment" or kind.startswith(";"):
            yield Kept(source, start, end, "a comment")
        elif language := _LANGUAGE.match(line):
            yield Tag(source.piece(start + language.start(1), start + language.end(1)))
    if not section and source.text.strip():
        raise source.error(0, "not SubStation Alpha subtitles: it has no [Events]")
    yield from spoken(cues)


def _meaning(piece: Piece, match: re.Match[str]) -> Escape | None:
    if match["space"]:
        return Escape(" " if match["space"] == "h" else "\n")
    return None


def skeleton(source: Source) -> Iterator[object]:
    commas = 9
    for line in LINE_END.split(source.text):
        kind = line.lower().replace(" ", "").partition(":")[0].strip()
        if kind == "format" and line.lower().rstrip().endswith("text"):
            commas = line.count(",")
        if kind == "dialogue":
            *fields, text = line.split(",", commas)
            yield *fields, *re.findall(r"\{[^{}]*\}|\\[Nnh]", text)
        elif kind != "language":
            yield line
