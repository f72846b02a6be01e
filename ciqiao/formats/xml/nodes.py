"""XML elements that know where they stand, from the tokens into which Expat cuts a file."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import Literal, NamedTuple

from ciqiao.formats import limits
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.pieces import Kept, Piece, Reason, Run, Source, Tag
from ciqiao.formats.xml.parsing import tokens_of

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
    for token in tokens_of(source):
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
