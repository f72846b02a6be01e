"""XML elements that know where they stand, from the tokens into which Expat cuts a file."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple
from xml.parsers import expat

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.pieces import Kept, Piece, Reason, Run, Source, Tag

_BLOCK = 1 << 20
_NAME = re.compile(r"<(?:[^\s/>:]++:)?([^\s/>]++)")
_ATTRIBUTE = re.compile(r"""\s(?:[^\s=:]++:)?([^\s=]++)\s*=\s*("[^"]*+"|'[^']*+')""")
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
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
    """Elements and attributes are named without their prefixes.

    Its opening tag lies from `start` to `inside`, and its closing tag from `closing` to `end`.
    For `<empty/>`, the last three are the same.
    """

    __slots__ = ("closing", "content", "end", "inside", "name", "parent", "source", "start")

    def __init__(self, source: Source, start: int, tag: str, parent: "Element | None") -> None:
        name = _NAME.match(tag)
        self.source, self.name, self.parent = source, name[1] if name else "", parent
        self.start = start
        self.inside = self.closing = self.end = start + len(tag)
        self.content: list[Element | Text] = []

    def _values(self) -> Iterator[re.Match[str]]:
        return _ATTRIBUTE.finditer(self.source.text, self.start, self.inside)

    def _value(self, attribute: str) -> re.Match[str] | None:
        if self.source.text.find(attribute, self.start, self.inside) < 0:
            return None
        return next((match for match in self._values() if match[1] == attribute), None)

    def _piece_of(self, value: re.Match[str]) -> Piece:
        piece = self.source.piece(value.start(2) + 1, value.end(2) - 1, escape_in_attribute)
        return piece.read(REFERENCE, reference)

    def attribute(self, name: str) -> Piece | None:
        return self._piece_of(match) if (match := self._value(name)) else None

    def attributes(self) -> Iterator[tuple[str, Piece]]:
        return ((match[1], self._piece_of(match)) for match in self._values())

    def get(self, name: str) -> str:
        if not (match := self._value(name)):
            return ""
        return self._piece_of(match).text if "&" in match[2] else match[2][1:-1]

    def inherited(self, name: str) -> str:
        return self.get(name) or (self.parent.inherited(name) if self.parent else "")

    def tags(self, *names: str) -> list[Tag]:
        return [Tag(piece) for name in names if (piece := self.attribute(name))]

    def kept(self, reason: Reason) -> Kept:
        return Kept(self.source, self.start, self.end, reason)

    def children(self, *names: str) -> list["Element"]:
        return [
            child
            for child in self.content
            if isinstance(child, Element) and (not names or child.name in names)
        ]

    def descendants(self, *names: str) -> Iterator["Element"]:
        for child in self.children():
            if child.name in names:
                yield child
            yield from child.descendants(*names)

    def piece(self, role: Callable[["Element"], Role] = lambda _: "text") -> Piece:
        """The text within this element."""
        return self.piece_of(list(self._runs(role)))

    def piece_of(self, runs: list[Run]) -> Piece:
        has_cdata = self.source.text.find("<![CDATA[", self.inside, self.end) >= 0
        return Piece(self.source, runs, escape=refusing("&<>") if has_cdata else escape)

    def runs_of(self, text: Text) -> list[Run]:
        run = self.source.run(text.start, text.end)
        if text.is_cdata or "&" not in run.text:
            return [run]
        return list(Piece(self.source, [run], escape=escape).read(REFERENCE, reference).runs)

    def _runs(self, role: Callable[["Element"], Role]) -> Iterator[Run]:
        for child in self.content:
            if isinstance(child, Text):
                yield from self.runs_of(child)
            elif (kind := role(child)) == "text":
                yield from child._runs(role)
            elif kind == "fixed":
                yield from (run._replace(fixed=True) for run in child._runs(role))
            elif kind != "hidden":
                yield Run(" " if kind == "gap" else "\n", child.start, child.end, fixed=True)


def elements(source: Source, whole: Collection[str] = ()) -> Iterator[Element]:
    """The elements named in `whole` with their content, and those outside them without any."""
    return _elements(source, whole.__contains__)


def comments(source: Source) -> Iterator[Kept]:
    found = () if source.for_corpus else _COMMENT.finditer(source.text)
    return (Kept(source, *one.span(), "a comment") for one in found if not one[0].isascii())


def tree(source: Source) -> Element:
    """The root, with all its content."""
    return next(_elements(source, lambda _: True))


def _elements(source: Source, is_whole: Callable[[str], bool]) -> Iterator[Element]:
    current: Element | None = None
    kept: Element | None = None
    depth, end, in_cdata = 0, int(source.text.startswith("\ufeff")), False
    for token in _tokens(source):
        start, end = end, end + len(token)
        if in_cdata and token == "]]>":
            in_cdata = False
        elif in_cdata or token[0] != "<":
            if kept and current:
                last = current.content[-1] if current.content else None
                if isinstance(last, Text) and last.end == start:
                    current.content[-1] = Text(last.start, end, in_cdata)
                else:
                    current.content.append(Text(start, end, in_cdata))
        elif token[1] in "!?":
            in_cdata = token == "<![CDATA["
        else:
            if token[1] != "/":
                element = Element(source, start, token, current)
                if kept and current:
                    current.content.append(element)
                elif is_whole(element.name):
                    kept = element
                else:
                    yield element
                current, depth = element, depth + 1
                if depth > limits.DEEPEST_NESTING:
                    raise source.error(start, f"nested more than {limits.DEEPEST_NESTING} deep")
                if token[-2] != "/":
                    continue
                start = end
            assert current
            current.closing, current.end = start, end
            if current is kept:
                yield current
                kept = None
            current, depth = current.parent, depth - 1


def _tokens(source: Source) -> Iterator[str]:
    """Expat gives its default handler all that has no other, exactly as the file writes it."""
    parse(source.name, new_parser(source.name), source.text, is_last=True)
    parser = expat.ParserCreate()
    parser.UseForeignDTD(True)
    tokens: list[str] = []
    parser.DefaultHandler = tokens.append
    for _ in _fed(source, parser):
        yield from tokens
        tokens.clear()


def _fed(source: Source, parser: expat.XMLParserType) -> Iterator[None]:
    for start in range(0, len(source.text) + 1, _BLOCK):
        block = source.text[start : start + _BLOCK]
        parse(source.name, parser, block, is_last=len(block) < _BLOCK)
        yield


def skeleton(
    source: Source, texts: Collection[str] | None = (), free: Collection[str] = ()
) -> Iterator[object]:
    """All but the text within the elements `texts` (None: all), and the attributes `free`.

    Those are written `attribute`, `element/attribute`, `element/*` or `*`.
    """
    parser = new_parser(source.name)
    parser.buffer_text = True
    found: list[object] = []
    held: list[str] = []
    in_text = [texts is None]

    def add(*event: object) -> None:
        found.append(("".join(held), *event))
        held.clear()

    @cache
    def is_free(element: str, attribute: str) -> bool:
        element, attribute = element.rpartition(":")[2], attribute.rpartition(":")[2]
        return any(n in free for n in (attribute, f"{element}/{attribute}", f"{element}/*", "*"))

    def start(name: str, attributes: dict[str, str]) -> None:
        add(name, [(key, is_free(name, key) or value) for key, value in attributes.items()])
        in_text.append(in_text[-1] or name.rpartition(":")[2] in (texts or ()))

    def end(name: str) -> None:
        add(f"/{name}")
        in_text.pop()

    def text(data: str) -> None:
        if not in_text[-1]:
            held.append(data)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    # With a default handler, entities are reported as they are written, and not expanded.
    parser.DefaultHandler = add
    for _ in _fed(source, parser):
        yield from found
        found.clear()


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
