"""The fields above a page, in YAML, TOML or JSON. Those that a site shows are text."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.formats.escapes import BACKSLASH, backslash, refusing, with_backslashes
from ciqiao.formats.html.names import SHOWN_META, SHOWN_NAME
from ciqiao.formats.languages import is_chinese, is_other_han
from ciqiao.formats.pieces import Found, Kept, Piece, Source, Tag, has_han
from ciqiao.formats.trees import Mapping, Node, Scalar

_FRONT = re.compile(
    r"(?:---|\+\+\+)[ \t]*\r?\n(?:[ \t]*+(?:#.*+)?\r?\n)*+"
    r"""(?:["']?[\w .-]++["']?(?::\s| *=)|\[[\w.]+\]\r?\n)(?s:.*?)"""
    r"(?<=\n)(?P<closer>---|\+\+\+|\.\.\.)[ \t]*+(?=[\r\n]|\Z)"
    r'|\{[ \t]*\r?\n\s*+"[\w-]+" *:(?s:.*?)(?<=\n)\}[ \t]*+(?=[\r\n]|\Z)'
)
_LANGUAGE_KEYS = ("lang", "language", "locale")
_SHOWN_KEY = re.compile(
    r"(?i)excerpt|abstract|keywords|intro|lead|footer|copyright|titleTemplate|linktitle|badge"
    r"|question|answer|bio|quote|note|prev|next|(?:grand_)?parent|[标標][题題]|描述|摘要|[简簡]介"
)
_IS_ADDRESS = re.compile(r"\.{0,2}/\S*|\S+\.(?:md|html|png|jpe?g|gif|svg|webp)").fullmatch
# Elsewhere, a name is a person's, or one by which other pages find a menu.
_NAMED_LISTS = ("hero", "features", "actions")
_TOML_STRING = (
    r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"""' + r"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
)
_TOML = re.compile(
    r"^[ \t]*+(?:\[++(?P<table>[\w. -]++)\]|(?P<key>[\w.\"'-]++)[ \t]*+=)|#.*+"
    rf"|[{{,][ \t]*+(?P<inner>[\w-]++)[ \t]*+=|(?P<string>{_TOML_STRING})",
    re.MULTILINE,
)
_LOOSE_FIELD = re.compile(r"""^([\w-]++) *+[:=] *+["']?+([^\r\n]*+)""", re.MULTILINE)
Fields = list[tuple[tuple[str, ...], Scalar]]


class Front(NamedTuple):
    body_end: int
    end: int


def find(source: Source) -> Front | None:
    found = _FRONT.match(source.text) if source.first_line == 1 else None
    return found and Front(found.start("closer") if found["closer"] else found.end(), found.end())


def scan(source: Source, front: Front) -> Iterator[Found]:
    if source.for_corpus:
        return
    fields = _fields(source, front)
    yield Kept(source, 0, front.end, "another field")
    language = None
    for keys, value in fields:
        is_tag = len(keys) == 1 and keys[0].lower() in _LANGUAGE_KEYS
        if is_tag and not language and (is_chinese(value.text) or is_other_han(value.text)):
            language = value.text
            yield Tag(_within(source, value), covers_page=True)
    for keys, value in fields:
        if _is_shown(keys) and has_han(value.text) and not _IS_ADDRESS(value.text):
            piece = replace(_within(source, value), language=language, is_aside=True)
            yield from piece.lines()


def skeleton(source: Source, front: Front) -> Iterator[object]:
    """Its keys, and the values that are not text, less the anchors of those that are links."""
    if source.text.startswith("+"):
        try:
            yield bool(tomllib.loads(source.text[3 : front.body_end]))
        except tomllib.TOMLDecodeError:
            yield None
    for keys, value in _fields(source, front):
        may_change = _is_shown(keys) or keys[-1].lower() in _LANGUAGE_KEYS
        yield keys, None if may_change else value.text.partition("#")[0]


def _is_shown(keys: tuple[str, ...]) -> bool:
    key = keys[-1]
    if key == "name":
        return keys[0] in _NAMED_LISTS and not {"author", "authors"} & {*keys}
    if key == "parent":
        return len(keys) == 1  # another page's title, which is converted too
    return bool(SHOWN_NAME.search(key) or _SHOWN_KEY.fullmatch(key))


def _within(source: Source, value: Scalar) -> Piece:
    return replace(value.piece(), source=source)


def _fields(source: Source, front: Front) -> Fields:
    """Front matter that does not parse is read line by line, as lenient generators do."""
    head = replace(source, text=source.text[: front.body_end])
    if source.text.startswith("+"):
        return list(_toml_fields(head))
    from ciqiao.formats import yaml

    with suppress(InputError):
        roots = yaml.documents(head)
        if roots and isinstance(roots[0], Mapping):
            return list(_leaves(roots[0], ()))
    fields: Fields = []
    for line in _LOOSE_FIELD.finditer(head.text):
        text = line[2].partition(" #")[0].rstrip("\"' ")
        piece = partial(head.piece, line.start(2), line.start(2) + len(text), refusing("\"'\\:#"))
        fields.append(((line[1],), Scalar(text, piece)))
    return fields


def _leaves(node: Node, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Scalar]]:
    if isinstance(node, Scalar):
        yield keys, node
    elif isinstance(node, Mapping):
        # head: [[meta, {name: description, content: …}]]
        kind = node.get("name") or node.get("property")
        is_shown_meta = isinstance(kind, Scalar) and SHOWN_META.fullmatch(kind.text)
        for key, value in node.entries:
            name = "text" if is_shown_meta and key.text == "content" else key.text
            yield from _leaves(value, (*keys, name))
    elif node:
        for item in node:
            yield from _leaves(item, keys)


def _toml_fields(head: Source) -> Iterator[tuple[tuple[str, ...], Scalar]]:
    table, key, inner = "", "", ""
    for token in _TOML.finditer(head.text):
        if written := token["string"]:
            quotes = 3 if len(written) >= 6 and written[:3] in ('"""', "'''") else 1
            piece = head.piece(token.start() + quotes, token.end() - quotes, refusing("'"))
            if written[0] == '"':
                piece.escape = with_backslashes('"')
                piece = piece.read(BACKSLASH, backslash)
            keys = tuple(re.findall(r"[\w-]+", f"{table}.{key}.{inner}")) or ("",)
            yield keys, Scalar(piece.text, partial(replace, piece))
        elif token["table"]:
            table = token["table"]
        elif token["key"] or token["inner"]:
            key, inner = token["key"] or key, token["inner"] or ""
