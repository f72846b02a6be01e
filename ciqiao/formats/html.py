"""HTML, and XML of no known kind, as leniently as a browser reads it."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ciqiao.formats import xml
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.languages import is_chinese, is_other_han
from ciqiao.formats.pieces import Found, Piece, Run, Source, Tag

_VALUE = r""""[^"]*+"?|'[^']*+'?"""
_MARKUP = re.compile(
    rf"<(?:(?P<slash>/?)(?P<name>[A-Za-z][^\s/>]*+)(?P<rest>(?:[^>=]++|=\s*+(?:{_VALUE})?)*+)>?"
    r"|!--(?:-?>|.*?(?:--!?>|\Z))|!\[CDATA\[(?P<cdata>.*?)(?:\]\]>|\Z)"
    r"|\?(?:php|=).*?(?:\?>|\Z)|%[^<]*?%>|[!?][^>]*+>?)",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rf"([^\s=/]++)(?:\s*=\s*({_VALUE}|\S++))?")
_TELLING = re.compile(r"lang|translate|locale|[^\0-\x7f]|&#", re.IGNORECASE)
_TAG_IN_CDATA = re.compile(r"<[^<>]*>")


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Tags that may stand inside a sentence. Any other tag ends the line.
_INLINE = _names(
    "a abbr b bdi bdo big cite code del dfn em font i img ins kbd mark nobr q rb rp rt ruby s samp "
    "small span strike strong sub sup time tt u var wbr"
)
_VOID = _names("area base br col embed hr img input link meta param source track wbr")
_ENDS_ITS_LIKE = _names("p li dd dt td th tr option rt rp")
_PROGRAMS = {name: re.compile(f"</{name}", re.IGNORECASE) for name in ("script", "style")}
_CODE = _names("code pre kbd samp var tt")
_UNSEEN = _names("template noscript svg")
_RUBY_NOTES = _names("rt rp")
_SHOWN_ATTRIBUTES = _names("alt title placeholder aria-label label")
_SHOWN_META = re.compile(r"((og|twitter):)?(title|description|keywords|site_name)")


class _Scope(NamedTuple):
    name: str = ""
    language: str | None = None
    is_fixed: bool = False
    is_unseen: bool = False


def scan(source: Source) -> Iterator[Found]:
    page, position = _Page(source), 0
    while markup := _MARKUP.search(source.text, position):
        page.add_text(position, markup.start())
        position = markup.end()
        name = (markup["name"] or "").lower()
        if markup["slash"]:
            page.close(name)
        elif name in _PROGRAMS and not markup["rest"].endswith("/"):
            end = _PROGRAMS[name].search(source.text, position)
            position = end.start() if end else len(source.text)
        elif name:
            page.open(name, markup)
        elif markup["cdata"]:
            # Feeds wrap each article's HTML in a CDATA section.
            position = markup.start("cdata")
            for tag in _TAG_IN_CDATA.finditer(source.text, *markup.span("cdata")):
                page.add_text(position, tag.start())
                page.end_line()
                position = tag.end()
            page.add_text(position, markup.end("cdata"))
            position = markup.end()
        if page.found:
            yield from page.found
            page.found = []
    page.add_text(position, len(source.text))
    page.end_line()
    yield from page.found


class _Page:
    def __init__(self, source: Source) -> None:
        self.found: list[Found] = []
        self._source = source
        self._runs: list[Run] = []
        self._scopes = [_Scope()]
        self._open: Counter[str] = Counter()

    def add_text(self, start: int, end: int) -> None:
        scope = self._scopes[-1]
        if start < end and scope.name not in _RUBY_NOTES:
            run = self._source.run(start, end, fixed=scope.is_fixed)
            if self._runs or not run.text.isspace():
                self._runs.append(run)

    def end_line(self) -> None:
        if self._runs:
            scope = self._scopes[-1]
            piece = Piece(self._source, self._runs, scope.language, xml.escape)
            piece.is_aside = scope.is_unseen
            self.found += (line.read(REFERENCE, reference) for line in piece.lines())
            self._runs = []

    def open(self, name: str, tag: re.Match[str]) -> None:
        if name in _ENDS_ITS_LIKE and self._scopes[-1].name == name:
            self.close(name)
        outer = self._scopes[-1]
        is_fixed, is_unseen = outer.is_fixed or name in _CODE, outer.is_unseen or name in _UNSEEN
        scope = _Scope(name, outer.language, is_fixed, is_unseen)
        if _TELLING.search(tag["rest"]):
            scope = self._with_attributes(scope, tag)
        if name not in _INLINE or scope.language != outer.language:
            self.end_line()
        if name not in _VOID and not tag["rest"].endswith("/"):
            self._scopes.append(scope)
            self._open[name] += 1

    def close(self, name: str) -> None:
        if name not in _INLINE:
            self.end_line()
        while self._open[name]:
            if self._scopes[-1].language != self._scopes[-2].language:
                self.end_line()
            closed = self._scopes.pop().name
            self._open[closed] -= 1
            if closed == name:
                break

    def _with_attributes(self, scope: _Scope, tag: re.Match[str]) -> _Scope:
        values = {
            match[1].lower(): self._value(match)
            for match in _ATTRIBUTE.finditer(self._source.text, *tag.span("rest"))
            if match[2]
        }
        texts = {name: piece.text.lower() for name, piece in values.items()}
        shown, languages = set(_SHOWN_ATTRIBUTES), {"lang", "xml:lang"}
        if scope.name == "meta":
            kind = texts.get("name") or texts.get("property") or texts.get("http-equiv", "")
            if _SHOWN_META.fullmatch(kind):
                shown.add("content")
            elif kind in ("content-language", "og:locale"):
                languages.add("content")
        elif scope.name == "input" and texts.get("type") in ("submit", "button", "reset"):
            shown.add("value")
        if texts.get("translate") == "no" or "notranslate" in texts.get("class", "").split():
            scope = scope._replace(is_fixed=True)
        for name, piece in values.items():
            # Templates say lang="en" whatever is written in them, so that says nothing.
            if name in languages and (is_chinese(piece.text) or is_other_han(piece.text)):
                scope = scope._replace(language=piece.text)
                self.found.append(Tag(piece, covers_page=scope.name in ("html", "body", "meta")))
        for name, piece in values.items():
            if name in shown and not scope.is_fixed:
                piece.language, piece.is_aside = scope.language, True
                self.found.append(piece)
        return scope

    def _value(self, attribute: re.Match[str]) -> Piece:
        start, end = attribute.span(2)
        if attribute[2][0] in "\"'":
            piece = self._source.piece(start + 1, end - 1, xml.escape_in_attribute)
        else:
            piece = self._source.piece(start, end, refusing(" =", xml.escape_in_attribute))
        return piece.read(REFERENCE, reference)
