"""Formats that are a list of named messages: Java properties, Fluent and Apple's strings."""

import re

from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.placeholders import Span
from ciqiao.formats.revisions import Edit
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node, whole

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_C_COMMENT = r"/\*(?s:.*?)\*/|//[^\r\n]*+"
_APPLE_ENTRY = re.compile(
    rf"{_C_COMMENT}|(?P<name>{_STRING}|[\w.$:/-]++)"
    rf"(?:(?P<joint>\s*=\s*)(?P<value>{_STRING}|[\w.$:/-]++))?\s*;|(?P<other>\S)",
    re.DOTALL,
)
_PROPERTY = re.compile(r"(?:[^\s=:\\]|\\\r?\n[ \t]*|\\.)*+([ \t\f]*[=:]?[ \t\f]*)")


def _pieces(dialect: Dialect, source: Source) -> list[Piece]:
    return [each for each in dialect.form.scan(source) if isinstance(each, Piece)]


class Properties(Dialect):
    comment, has_escapes = r"(?<![^\s])[#!][^\r\n]*+", True

    def outline(self, source: Source) -> Node:
        nodes = []
        for piece in _pieces(self, source):
            name = piece.extent and _PROPERTY.match(source.text, *piece.extent)
            assert name and piece.extent
            value, joint = (name.end(), piece.extent[1]), name.span(1)
            nodes.append(Node(piece.key, *piece.extent, piece.text, [piece.text], value, joint))
        return whole(source.text, nodes)

    def filled(self, old: Node, text: str, value: Edit, new: Node, newline: str) -> str:
        is_bare = old.joint and old.joint[0] == old.joint[1]
        return text[old.start : value[0]] + "=" * bool(is_bare) + value[2]


class AppleStrings(Dialect):
    comment, has_header = _C_COMMENT, False

    def outline(self, source: Source) -> Node:
        pieces = _pieces(self, source)
        texts = {piece.runs[0].start: piece for piece in pieces if piece.runs}
        nodes = []
        for entry in _APPLE_ENTRY.finditer(source.text):
            if entry["other"]:
                raise source.error(
                    entry.start(), 'only entries such as "key" = "value"; can be merged'
                )
            if entry["name"]:
                node = Node(entry["name"].removeprefix('"').removesuffix('"'), *entry.span())
                if entry["value"]:
                    node.value, node.joint = entry.span("value"), entry.span("joint")
                piece = texts.get(entry.start("value") + 1)
                node.text = piece.text if piece else (entry["value"] or entry[0]).strip('"')
                node.strings = [node.text]
                nodes.append(node)
        return whole(source.text, nodes)


class Fluent(Dialect):
    """A message is one entry, with its attributes and variants."""

    comment, has_header = r"(?<![^\n])#(?!#)[^\r\n]*+", False

    def outline(self, source: Source) -> Node:
        nodes: dict[Span, Node] = {}
        for piece in _pieces(self, source):
            assert piece.extent
            if piece.extent not in nodes:
                own = source.text[slice(*piece.extent)].rstrip()
                start = len(own) - len(text := re.sub(r"\A(?:#.*\n)*", "", own)) + piece.extent[0]
                name = text.partition("=")[0].strip()
                nodes[piece.extent] = Node(name, start, start + len(text), text)
            nodes[piece.extent].strings = [*nodes[piece.extent].strings, piece.text]
        return whole(source.text, [*nodes.values()])
