"""Xcode's string catalogues, which hold every language of an app."""

from collections.abc import Iterator
from dataclasses import replace

from ciqiao.formats.json import tree
from ciqiao.formats.pieces import Found, Source, Tag
from ciqiao.formats.trees import Mapping, Node, Scalar


def scan(source: Source) -> Iterator[Found]:
    root = tree(source)
    if not isinstance(root, Mapping) or not isinstance(strings := root.get("strings"), Mapping):
        raise source.error(0, 'not a string catalogue: it has no "strings"')
    named = root.get("sourceLanguage")
    original = named.text if isinstance(named, Scalar) else "source"
    for key, entry in strings.entries:
        localizations = entry.get("localizations") if isinstance(entry, Mapping) else None
        by_language = localizations.entries if isinstance(localizations, Mapping) else []
        # A key is its own text in the source language, unless another is given.
        if all(language.text != original for language, _ in by_language):
            piece = key.piece()
            piece.language, piece.is_original = original, True
            yield piece
        for language, localization in by_language:
            yield Tag(replace(language.piece(), is_original=language.text == original))
            for value in _values(localization):
                piece = value.piece()
                piece.language, piece.is_original = language.text, language.text == original
                yield piece


def _values(node: Node, name: str = "") -> Iterator[Scalar]:
    """Plurals, devices and substitutions all end in a `value`."""
    if isinstance(node, Mapping):
        for key, value in node.entries:
            yield from _values(value, key.text)
    elif isinstance(node, list):
        for item in node:
            yield from _values(item, name)
    elif node and name in ("value", "values"):
        yield node
