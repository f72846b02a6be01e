"""XML elements that know where they stand. Expat checks the file, but gives no offsets."""

import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Literal, NamedTuple
from xml.parsers import expat

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.pieces import Piece, Run, Source, Tag

_QUOTED = r""""[^"]*+"|'[^']*+'"""
_TOKEN = re.compile(
    r"(?P<text>[^<]++)|<(?:(?P<closing>/[^>]*+)"
    rf"""|(?P<opening>(?:[^\s/>!?:]++:)?(?P<name>[^\s/>!?]++)(?:[^"'>]++|{_QUOTED})*+)"""
    r"|!--.*?--|\?.*?\?|!\[CDATA\[(?P<cdata>.*?)\]\]"
    rf"""|!(?:[^"'>\[]++|{_QUOTED}|\[(?:<!--.*?-->|<\?.*?\?>|{_QUOTED}|[^"'\]])*+\])*+)>""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rf"\s(?:[^\s=:]++:)?([^\s=]++)\s*=\s*({_QUOTED})")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})

# What an element within a message is: more text, text that stays, a thing between words, or none.
Role = Literal["text", "fixed", "gap", "break", "hidden"]


def escape(text: str) -> str:
    return text.translate(_ENTITIES)


def escape_in_attribute(text: str) -> str:
    return escape(text).replace('"', "&quot;").replace("'", "&#39;")


class Text(NamedTuple):
    start: int
    end: int
    is_cdata: bool


class Element:
    """Elements and attributes are named without their prefixes."""

    __slots__ = ("content", "end", "inside", "name", "parent", "source", "start")

    def __init__(self, source: Source, tag: re.Match[str], parent: "Element | None") -> None:
        self.source, self.name, self.parent = source, tag["name"], parent
        self.start, self.inside, self.end = tag.start(), tag.end(), tag.end()
        self.content: list[Element | Text] = []

    def _value(self, attribute: str) -> re.Match[str] | None:
        found = _ATTRIBUTE.finditer(self.source.text, self.start, self.inside)
        return next((match for match in found if match[1] == attribute), None)

    def attribute(self, name: str) -> Piece | None:
        if not (match := self._value(name)):
            return None
        piece = self.source.piece(match.start(2) + 1, match.end(2) - 1, escape_in_attribute)
        return piece.read(REFERENCE, reference)

    def get(self, name: str) -> str:
        value = match[2][1:-1] if (match := self._value(name)) else ""
        return piece.text if "&" in value and (piece := self.attribute(name)) else value

    def inherited(self, name: str) -> str:
        return self.get(name) or (self.parent.inherited(name) if self.parent else "")

    def tags(self, *names: str) -> list[Tag]:
        return [Tag(piece) for name in names if (piece := self.attribute(name))]

    def children(self, *names: str) -> list["Element"]:
        elements = (child for child in self.content if isinstance(child, Element))
        return [child for child in elements if not names or child.name in names]

    def descendants(self, *names: str) -> Iterator["Element"]:
        for child in self.children():
            if child.name in names:
                yield child
            yield from child.descendants(*names)

    def piece(self, role: Callable[["Element"], Role] = lambda _: "text") -> Piece:
        """The text within this element."""
        has_cdata = self.source.text.find("<![CDATA[", self.inside, self.end) >= 0
        safe = refusing("&<>") if has_cdata else escape
        return Piece(self.source, list(self._runs(role)), escape=safe)

    def _runs(self, role: Callable[["Element"], Role]) -> Iterator[Run]:
        for child in self.content:
            if isinstance(child, Text):
                run = self.source.run(child.start, child.end)
                if child.is_cdata or "&" not in run.text:
                    yield run
                else:
                    piece = Piece(self.source, [run], escape=escape)
                    yield from piece.read(REFERENCE, reference).runs
            elif (kind := role(child)) == "text":
                yield from child._runs(role)
            elif kind == "fixed":
                yield from (run._replace(fixed=True) for run in child._runs(role))
            elif kind != "hidden":
                yield Run(" " if kind == "gap" else "\n", child.start, child.end, fixed=True)


def elements(source: Source, whole: Collection[str] = ()) -> Iterator[Element]:
    """The elements named in `whole` with their content, and those outside them without any."""
    parse(source.name, new_parser(source.name), source.text, is_last=True)
    current: Element | None = None
    kept: Element | None = None
    depth = 0
    for token in _TOKEN.finditer(source.text):
        kind = token.lastgroup
        if kind == "opening":
            element = Element(source, token, current)
            if kept and current:
                current.content.append(element)
            elif element.name in whole:
                kept = element
            else:
                yield element
            current, depth = element, depth + 1
            if depth > limits.DEEPEST_NESTING:
                raise source.error(token.start(), f"nested more than {limits.DEEPEST_NESTING} deep")
        elif kind in ("text", "cdata") and kept and current and token[kind]:
            current.content.append(Text(*token.span(kind), kind == "cdata"))
        if current and (kind == "closing" or (kind == "opening" and token[0].endswith("/>"))):
            current.end = token.end()
            if current is kept:
                yield current
                kept = None
            current, depth = current.parent, depth - 1


def new_parser(path: Path) -> expat.XMLParserType:
    """It opens no other file, and lets no entity swell."""
    parser = expat.ParserCreate()
    # An entity that is not defined here, such as &nbsp;, is then no error.
    parser.UseForeignDTD(True)

    def check_entity(name: str, is_parameter: bool, value: str | None, *rest: object) -> None:
        if value is None or re.search("&(?!#|amp;|lt;|gt;|quot;|apos;)", value):
            raise InputError(
                f"{path}, line {parser.CurrentLineNumber}: the entity {name!r} refers to another "
                "file or entity, which is not allowed"
            )

    parser.EntityDeclHandler = check_entity
    return parser


def parse(path: Path, parser: expat.XMLParserType, text: str, *, is_last: bool) -> None:
    try:
        parser.Parse(text, is_last)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{path}, line {error.lineno}: not valid XML: {cause}") from None
