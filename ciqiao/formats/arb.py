"""Flutter's Application Resource Bundles. Keys that start with `@` hold notes."""

from collections.abc import Iterator

from ciqiao.formats.json import tree
from ciqiao.formats.pieces import Found, Source, Tag
from ciqiao.formats.trees import Mapping, Scalar


def scan(source: Source) -> Iterator[Found]:
    root = tree(source)
    if not isinstance(root, Mapping):
        raise source.error(0, "not an ARB file: it should hold one JSON object")
    locale = root.get("@@locale")
    for key, value in root.entries:
        if isinstance(value, Scalar) and value is locale:
            yield Tag(value.piece(), "_")
        elif isinstance(value, Scalar) and not key.text.startswith("@"):
            piece = value.piece()
            piece.language = locale.text if isinstance(locale, Scalar) else None
            yield piece
