"""Which strings of a JSON or YAML document are text, and in what language. Keys never are."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from ciqiao.formats import columns
from ciqiao.formats.languages import is_chinese, language_of
from ciqiao.formats.pieces import Found, Piece, Tag, has_han
from ciqiao.formats.tables import name_key


class Scalar(NamedTuple):
    text: str
    piece: Callable[[], Piece]  # made only for the few strings that matter


class Mapping(NamedTuple):
    entries: list[tuple[Scalar, "Node"]]

    def get(self, key: str) -> "Node":
        return next((value for name, value in self.entries if name.text == key), None)


Node = Scalar | Mapping | list["Node"] | None


class _Leaf(NamedTuple):
    keys: tuple[Scalar, ...]
    value: Scalar
    label: Scalar | None  # the value of a `language` field beside it or above it


def tree_pieces(path: Path, root: Node, named: str | None) -> Iterator[Found]:
    """An array holds records, whose fields are like a table's columns. An object holds messages."""
    leaves = list(_leaves(root, (), None))
    if named or isinstance(root, list):
        return _record_pieces(path, leaves, named)
    return _message_pieces(leaves)


def _leaves(node: Node, keys: tuple[Scalar, ...], label: Scalar | None) -> Iterator[_Leaf]:
    if isinstance(node, Scalar):
        yield _Leaf(keys, node, label)
    elif isinstance(node, Mapping):
        for key, value in node.entries:
            if isinstance(value, Scalar) and _says_language(key, value):
                label = value
        notes = _notes(node)
        for key, value in node.entries:
            if key.text not in notes:
                yield from _leaves(value, (*keys, key), label)
    elif node:
        for item in node:
            # Messages in an array carry their keys as fields.
            if keys and isinstance(item, Mapping):
                item = Mapping(
                    [entry for entry in item.entries if not columns.is_key(entry[0].text)]
                )
            yield from _leaves(item, keys, label)


def _says_language(key: Scalar, value: Scalar) -> bool:
    """`"language": "简体中文"` is a message for a menu, not a tag."""
    is_tag = value.text.isascii() and " " not in value.text and columns.row_language(value.text)
    return bool(is_tag) and name_key(key.text) in columns.LANGUAGE_FIELDS


def _notes(node: Mapping) -> set[str]:
    """Browser extensions and FormatJS keep a note for the translator beside each message."""
    if len(node.entries) > 4:
        return set()
    names = {key.text for key, _ in node.entries}
    notes = {"id", "description", "placeholders"}
    return notes if names - notes in ({"message"}, {"defaultMessage"}) else set()


def _record_pieces(path: Path, leaves: list[_Leaf], named: str | None) -> Iterator[Found]:
    names = [".".join(key.text for key in leaf.keys) or "text" for leaf in leaves]
    chinese = {name for name, leaf in zip(names, leaves, strict=True) if has_han(leaf.value.text)}
    chosen = columns.to_convert(path, list(dict.fromkeys(names)), chinese, named) if names else {}
    for name, leaf in zip(names, leaves, strict=True):
        if name in chosen:
            key = next((key for key in leaf.keys if key.text == chosen[name]), None)
            yield from _found(leaf, key or leaf.label)


def _message_pieces(leaves: list[_Leaf]) -> Iterator[Found]:
    keys = [next((key for key in leaf.keys if language_of(key.text)), None) for leaf in leaves]
    # A catalogue in one language may list languages, or regions, by their tags.
    texts = [
        key
        for key, leaf in zip(keys, leaves, strict=True)
        if has_han(leaf.value.text) and not language_of(leaf.value.text)
    ]
    keyed = sum(is_chinese(key.text) for key in texts if key)
    is_by_language = keyed > 0 and keyed >= texts.count(None)
    for key, leaf in zip(keys, leaves, strict=True):
        if is_by_language:
            yield from _found(leaf, key) if key else ()
        elif not (key and language_of(leaf.value.text)):
            yield from _found(leaf, leaf.label)


def _found(leaf: _Leaf, label: Scalar | None) -> Iterator[Found]:
    if label and is_chinese(label.text):
        yield Tag(label.piece())
    if leaf.value.text and leaf.value is not label:
        piece = leaf.value.piece()
        piece.language = label.text if label else None
        yield piece
