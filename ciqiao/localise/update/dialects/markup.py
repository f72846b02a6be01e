"""HTML, and XML of no known kind. An element that has text of its own is one entry."""

import re
from dataclasses import dataclass, field
from html import unescape
from html.parser import HTMLParser

from ciqiao.errors import InputError
from ciqiao.formats import limits, xml
from ciqiao.formats.html import names
from ciqiao.formats.pieces import Source
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node, whole

_ONLY_ONCE = ("html", "head", "title", "body", "main")
_NAME = re.compile(r"""\s(?:id|key|name|property)\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)""")
_MARKUP = re.compile(r"<!--(?s:.*?)-->|<!\[CDATA\[|\]\]>|<[^<>]*>")
_BARE = re.compile(rf"<[^\s<>]+(?:{_NAME.pattern})?\s*(?:/>|>\s*</[^<>]+>)")


@dataclass
class _Box:
    name: str
    start: int
    inside: int
    closing: int
    end: int
    has_text: bool = False
    children: list["_Box"] = field(default_factory=list)


class Html(Dialect):
    comment, has_header, keeps_remains = r"<!--(?s:.*?)-->", False, True

    def boxes(self, source: Source) -> _Box:
        return _Boxes(source).top

    def outline(self, source: Source) -> Node:
        top, text = self.boxes(source), source.text
        if top.has_text:
            return whole(text, [Node("page", 0, len(text), text)], is_ordered=True)
        return whole(text, [self._node(box, text) for box in top.children], is_ordered=True)

    def is_group(self, box: _Box) -> bool:
        is_structure = box.name in ("html", "head", "body")
        has_blocks = any(child.name not in names.INLINE for child in box.children)
        return not box.has_text and box.name != "pre" and (is_structure or has_blocks)

    def _node(self, box: _Box, text: str) -> Node:
        named = _NAME.search(text, box.start, box.inside)
        key = f"{box.name} {named[1].strip(chr(34) + chr(39))}" if named else ""
        node = Node(
            key or box.name * (box.name in _ONLY_ONCE), box.start, box.end, kind=key or box.name
        )
        if self.is_group(box):
            # Its opening tag may have text too, in an attribute.
            tag = Node(
                "<", box.start, box.inside, text[box.start : box.inside], role="fixed", kind="<"
            )
            node.children = [tag, *(self._node(child, text) for child in box.children)]
            node.inside, node.is_ordered = (box.start, box.closing), True
        elif not (
            named and _BARE.fullmatch(text, box.start, box.end) and box.name not in names.VOID
        ):
            node.text = text[box.start : box.end]
            if box.name not in names.PROGRAMS | names.CODE:
                node.strings = [" ".join(unescape(_MARKUP.sub("", node.text)).split())]
        return node


class Xml(Html):
    def boxes(self, source: Source) -> _Box:
        try:
            return _Box("", 0, 0, 0, 0, children=[_box(xml.tree(source))])
        except InputError:
            return super().boxes(source)

    def is_group(self, box: _Box) -> bool:
        return not box.has_text and bool(box.children)


def _box(element: xml.Element) -> _Box:
    text = element.source.text
    texts = (part for part in element.content if isinstance(part, xml.Text))
    has_text = any(text[part.start : part.end].strip() for part in texts)
    edges = element.start, element.inside, element.closing, element.end
    return _Box(element.name, *edges, has_text, [_box(child) for child in element.children()])


class _Boxes(HTMLParser):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self._text, self.top = source.text, _Box("", 0, 0, 0, 0)
        self._source, self._open = source, [self.top]
        self._lines = [0, *(end.end() for end in re.finditer("\n", source.text))]
        self.feed(source.text)
        self.close()
        self._end_from(1, len(source.text))

    def _at(self) -> int:
        line, column = self.getpos()
        return self._lines[line - 1] + column

    def _end_from(self, depth: int, at: int) -> None:
        """Elements whose closing tags were left out."""
        for box in self._open[depth:]:
            box.closing = box.end = box.start + len(self._text[box.start : at].rstrip())
        del self._open[depth:]

    def handle_starttag(self, tag: str, attrs: object) -> None:
        for ended, walls in names.ENDED_BY.get(tag, ()):
            for depth in reversed(range(1, len(self._open))):
                if self._open[depth].name in ended:
                    self._end_from(depth, self._at())
                elif self._open[depth].name in walls:
                    break
        self.handle_startendtag(tag, attrs)
        if tag not in names.VOID:
            self._open.append(self._open[-1].children[-1])
        if len(self._open) > limits.DEEPEST_NESTING:
            raise self._source.error(self._at(), f"nested more than {limits.DEEPEST_NESTING} deep")

    def handle_startendtag(self, tag: str, attrs: object) -> None:
        end = self._at() + len(self.get_starttag_text() or "")
        self._open[-1].children.append(_Box(tag, self._at(), end, end, end))

    def handle_endtag(self, tag: str) -> None:
        depths = [depth for depth, box in enumerate(self._open) if box.name == tag]
        if depths:
            self._end_from(depths[-1] + 1, self._at())
            box = self._open.pop()
            box.closing, box.end = self._at(), self._text.index(">", self._at()) + 1

    def handle_data(self, data: str) -> None:
        self._open[-1].has_text |= bool(data.strip())

    def unknown_decl(self, data: str) -> None:
        self._open[-1].has_text = True
