"""Flutter's Application Resource Bundles. Keys that start with `@` hold notes."""

from collections.abc import Iterator

from ciqiao.formats import json
from ciqiao.formats.pieces import Found, Kept, Source, Tag
from ciqiao.formats.trees import MAPPING, STRING

OUTSIDE = "a comment"
skeleton = json.skeleton


def scan(source: Source) -> Iterator[Found]:
    tree = json.tree(source)
    if tree.kinds[1] != MAPPING:
        raise source.error(0, "not an ARB file: it should hold one JSON object")
    locale = tree.get(1, "@@locale")
    language = tree.text(locale) if locale and tree.kinds[locale] == STRING else None
    for key, value in tree.entries(1):
        name = tree.text(key)
        if not name.isascii():
            yield Kept(source, tree.starts[key], tree.ends[key], "a key")
        if language and value == locale:
            yield Tag(tree.piece(value), "_")
        elif tree.kinds[value] == STRING and not name.startswith("@"):
            piece = tree.piece(value)
            piece.language, piece.key = language, name
            piece.extent = tree.starts[key], tree.ends[value]
            yield piece
