"""gettext catalogues. Only translations are text: no ids, comments or obsolete entries."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ciqiao.formats.escapes import CONTROLS, with_backslashes
from ciqiao.formats.pieces import Escape, Found, Kept, Piece, Source, Tag, has_han
from ciqiao.formats.placeholders import Span

OUTSIDE = "a comment"
_STRING = re.compile(r'"((?:[^"\\\r\n]++|\\.)*+)"')
_STATEMENT = re.compile(
    r"[\s\ufeff]*+(?:(?P<comment>#[^\r\n]*+)|(?P<keyword>msgctxt|msgid_plural|msgid|domain"
    rf"|msgstr(?:\s*\[\s*\d+\s*\])?)(?P<strings>(?:\s*+{_STRING.pattern})++)|(?P<end>\Z))?"
)
_ESCAPE = re.compile(r"\\(?:(?P<byte>[0-7]{1,3}|x[0-9A-Fa-f]+)|(?P<sign>.))")
_LANGUAGE = re.compile(r"^Language: *([\w-]+)", re.MULTILINE)
_FUZZY = re.compile(r"#,.*\bfuzzy\b")
escape = with_backslashes('"')


@dataclass
class Entry:
    source: Source
    start: int
    end: int = 0
    comments: list[Span] = field(default_factory=list)
    # Where the quoted strings of each keyword stand: `msgid`, `msgstr[0]`.
    strings: dict[str, Span] = field(default_factory=dict)

    def piece(self, keyword: str) -> Piece:
        strings = _STRING.finditer(self.source.text, *self.strings.get(keyword, (0, 0)))
        runs = [self.source.run(*string.span(1)) for string in strings if string[1]]
        return Piece(self.source, runs, escape=escape).read(_ESCAPE, _unescaped)

    @property
    def key(self) -> str:
        """As gettext joins the two. That of the header is empty."""
        context = f"{self.piece('msgctxt').text}\x04" if "msgctxt" in self.strings else ""
        return context + self.piece("msgid").text

    @property
    def is_fuzzy(self) -> bool:
        return any(_FUZZY.match(self.source.text, *comment) for comment in self.comments)


def entries(source: Source) -> Iterator[Entry]:
    """Obsolete entries are comments, and one that ends the file is no entry."""
    position, entry, is_translated = 0, None, False
    while (statement := _STATEMENT.match(source.text, position)) and statement["end"] is None:
        position = statement.end()
        keyword = "".join((statement["keyword"] or "").split())
        if not keyword and not statement["comment"]:
            raise source.error(position, "not valid gettext")
        is_translation = keyword.startswith("msgstr")
        if entry and is_translated and (not is_translation or keyword in entry.strings):
            yield entry
            entry = None
        entry = entry or Entry(source, statement.start("keyword" if keyword else "comment"))
        entry.end, is_translated = position, is_translation
        if keyword:
            entry.strings[keyword] = statement.span("strings")
        elif statement["comment"].startswith("#~"):
            entry = None
        else:
            entry.comments.append(statement.span("comment"))
    if entry and is_translated:
        yield entry


def scan(source: Source) -> Iterator[Found]:
    language = None
    for entry in entries(source):
        key = entry.key
        for keyword, span in entry.strings.items():
            if not keyword.startswith("msgstr"):
                if has_han(source.text, *span):
                    yield Kept(source, *span, "a source string")
                continue
            piece = entry.piece(keyword)
            if key or "msgid" not in entry.strings:
                piece.language, piece.number = language, source.place(entry.start).line
                piece.key, piece.extent = key + keyword[6:], (entry.start, entry.end)
                piece.is_unreviewed = entry.is_fuzzy
                yield piece
            elif named := _LANGUAGE.search(piece.text):
                language = named[1]
                yield Tag(piece.cut(*named.span(1)), "_")


def _unescaped(piece: Piece, match: re.Match[str]) -> Escape | Piece:
    if match["byte"]:
        return piece.cut(*match.span()).fixed()
    return Escape({**CONTROLS, "a": "\a", "v": "\v"}.get(match["sign"], match["sign"]))


def skeleton(source: Source) -> Iterator[object]:
    import polib

    try:
        # The line end keeps polib from taking a short text for a file's name.
        catalogue = polib.pofile(f"{source.text}\n", encoding="utf-8")
    except (OSError, ValueError, IndexError):
        # polib refuses some of what gettext takes.
        yield from ((entry.key, *entry.strings) for entry in entries(source))
        return
    yield from (field for field in catalogue.metadata.items() if field[0] != "Language")
    for one in catalogue:
        # msgfmt refuses a translation that gains or loses its first or last line end.
        texts = (one.msgstr, *one.msgstr_plural.values())
        edges = [(bool(text), text.startswith("\n"), text.endswith("\n")) for text in texts]
        yield one.msgid, one.msgctxt, one.msgid_plural, one.flags, one.comment, one.tcomment, edges
