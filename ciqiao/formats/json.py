"""JSON and JSON Lines."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings.unpacking import gathered
from ciqiao.formats.escapes import BACKSLASH, backslash
from ciqiao.formats.pieces import Found, Labelled, Piece, Source
from ciqiao.formats.records import flattened, record_passages, too_deep
from ciqiao.formats.trees import Mapping, Node, Scalar, tree_pieces

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_COMMENT = r"//[^\r\n]*+|/\*(?s:.*?)(?:\*/|\Z)"
_TOKEN = re.compile(rf'{_STRING}|[\[\]{{}}]|{_COMMENT}|[^\s,:\[\]{{}}"/\ufeff]++')
# Editors' own JSON allows comments, and a comma after the last item.
_EXTRAS = re.compile(rf'({_STRING}|"(?s:.*))|{_COMMENT}|,(?=(?:\s|{_COMMENT})*+[\]}}])')


def parsed(path: Path, line: int, text: str) -> object:
    try:
        try:
            return json.loads(text, strict=False, parse_int=float)
        except json.JSONDecodeError:
            text = _EXTRAS.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
            return json.loads(text, strict=False, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {line + error.lineno - 1}: not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise too_deep(path, line) from None


def tree(source: Source) -> Node:
    parsed(source.path, 1, source.text)
    return values(source)[0]


def values(source: Source) -> list[Node]:
    """The values that follow one another in text that is known to be valid."""
    stack: list[list[Node]] = [[]]
    for token in _TOKEN.finditer(source.text):
        written = token[0]
        if written[0] == '"':
            text = json.loads(written, strict=False) if "\\" in written else written[1:-1]
            stack[-1].append(Scalar(text, partial(_piece, source, *token.span())))
        elif written in ("[", "{"):
            stack.append([])
            if len(stack) > limits.DEEPEST_NESTING + 1:
                raise too_deep(source.path, source.place(token.start()).line)
        elif written in ("]", "}"):
            items = stack.pop()
            keys = [key for key in items[::2] if isinstance(key, Scalar)]
            is_object = written == "}"
            stack[-1].append(
                Mapping(list(zip(keys, items[1::2], strict=True))) if is_object else items
            )
        elif written[0] != "/":
            stack[-1].append(None)
    return stack[0]


def _piece(source: Source, start: int, end: int) -> Piece:
    return source.piece(start + 1, end - 1, escape).read(BACKSLASH, backslash)


def escape(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)[1:-1]


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    return tree_pieces(source.path, tree(source), named)


def passages(path: Path, texts: Iterable[str], named: str | None) -> Iterator[Labelled]:
    """Of an array of records, the text field. Of an object, every message."""
    source = Source(path, "".join(gathered(path, texts)))
    document = parsed(path, 1, source.text)
    if isinstance(document, list) or named:
        items = enumerate(document if isinstance(document, list) else [document], 1)
        return record_passages(path, ((n, flattened(path, n, item)) for n, item in items), named)
    found = tree_pieces(path, values(source)[0], None)
    return ((p.place(0).line, p.text, p.language) for p in found if isinstance(p, Piece))
