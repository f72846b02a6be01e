"""YAML. It is parsed but never loaded, so tags run nothing and aliases do not swell."""

import re
from collections.abc import Iterator
from functools import partial

import yaml

from ciqiao.formats import json, limits
from ciqiao.formats.escapes import BACKSLASH, backslash, code_point, refusing
from ciqiao.formats.pieces import Escape, Found, Piece, Source
from ciqiao.formats.records import too_deep
from ciqiao.formats.trees import Mapping, Node, Scalar, tree_pieces

_PROPERTIES = re.compile(r"(?:[&!]\S*+(?:\s|#[^\r\n]*+)*+)*+")
_HEADER = re.compile(r"[^\r\n]*")
_DOUBLED = re.compile("''")
_ESCAPE = re.compile(
    r"(?P<continued>\\\r?\n[ \t]*+)|\\(?P<point>U[0-9A-Fa-f]{8}|x[0-9A-Fa-f]{2})|"
    + BACKSLASH.pattern
)


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    roots = documents(source)
    if named:
        return tree_pieces(source.path, roots, named)
    return (found for root in roots for found in tree_pieces(source.path, root, None))


def documents(source: Source) -> list[Node]:
    stack: list[list[Node]] = [[]]
    for event in _events(source):
        if isinstance(event, yaml.ScalarEvent):
            stack[-1].append(Scalar(event.value, partial(_piece, source, event)))
        elif isinstance(event, yaml.AliasEvent):
            stack[-1].append(None)
        elif isinstance(event, yaml.CollectionStartEvent):
            stack.append([])
            if len(stack) > limits.DEEPEST_NESTING + 1:
                raise too_deep(source.path, event.start_mark.line + 1 if event.start_mark else 1)
        elif isinstance(event, yaml.SequenceEndEvent):
            items = stack.pop()
            stack[-1].append(items)
        elif isinstance(event, yaml.MappingEndEvent):
            items = stack.pop()
            nameless = Scalar("", partial(source.piece, 0, 0))
            keys = [key if isinstance(key, Scalar) else nameless for key in items[::2]]
            stack[-1].append(Mapping(list(zip(keys, items[1::2], strict=True))))
    return stack[0]


def _events(source: Source) -> Iterator[yaml.Event]:
    try:
        # The C parser is faster, but its offsets are not always those of the text.
        yield from yaml.parse(source.text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        offset = error.problem_mark.index if error.problem_mark else 0
        raise source.error(offset, f"not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        cause = getattr(error, "reason", error)
        raise source.error(getattr(error, "position", 0), f"not valid YAML: {cause}") from None


def _piece(source: Source, event: yaml.ScalarEvent) -> Piece:
    assert event.start_mark and event.end_mark
    start, end = event.start_mark.index, event.end_mark.index
    if (event.anchor or event.tag) and (properties := _PROPERTIES.match(source.text, start, end)):
        start = properties.end()
    if event.style == '"':
        return source.piece(start + 1, end - 1, json.escape).read(_ESCAPE, _unescaped)
    if event.style == "'":
        piece = source.piece(start + 1, end - 1, lambda text: text.replace("'", "''"))
        return piece.read(_DOUBLED, lambda *_: Escape("'"))
    if event.style and (header := _HEADER.match(source.text, start)):
        return source.piece(header.end(), end, refusing(""))
    piece = source.piece(start, end, refusing(":#,[]{}\"'&*!|>%@`"))
    # Rails writes a reference to another message as a symbol.
    return piece.fixed() if piece.text.startswith(":") else piece


def _unescaped(piece: Piece, match: re.Match[str]) -> Escape | None:
    if match["point"]:
        return code_point(piece, match["point"][1:])
    if match["units"] and len(match["units"]) == len("\\u0000"):
        return code_point(piece, match["units"][2:])
    return None if match["continued"] else backslash(piece, match)
