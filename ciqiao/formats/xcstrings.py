"""Xcode's string catalogues, which hold every language of an app."""

from collections.abc import Iterator

from ciqiao.formats import json
from ciqiao.formats.pieces import Found, Kept, Piece, Source, Tag
from ciqiao.formats.trees import LIST, MAPPING, STRING, Tree

OUTSIDE = "a comment"
skeleton = json.skeleton


def scan(source: Source) -> Iterator[Found]:
    tree = json.tree(source)
    if not (strings := tree.get(1, "strings")) or tree.kinds[strings] != MAPPING:
        raise source.error(0, 'not a string catalogue: it has no "strings"')
    original = tree.text(named) if (named := tree.get(1, "sourceLanguage")) else "source"
    for key, entry in tree.entries(strings):
        yield Kept(source, tree.starts[key], tree.ends[key], "a key")
        localizations = tree.get(entry, "localizations") or entry
        has_any = localizations != entry and tree.kinds[localizations] == MAPPING
        by_language = list(tree.entries(localizations)) if has_any else []
        stays = (flag := tree.get(entry, "shouldTranslate")) and tree.text(flag) == "false"
        # A key is its own text in the source language, unless another is given.
        if all(tree.text(language) != original for language, _ in by_language):
            piece = tree.piece(key)
            piece.language, piece.is_original, piece.key = original, True, piece.text
            yield piece
        for language, localization in by_language:
            tag = tree.piece(language)
            tag.is_original = tag.text == original
            yield Tag(tag)
            if stays:
                yield Kept(source, tree.starts[language], tree.ends[localization], "marked to stay")
                continue
            for piece in _values(tree, localization, tree.text(key)):
                piece.language, piece.is_original = tag.text, tag.is_original
                piece.extent = tree.starts[language], tree.ends[localization]
                yield piece


def _values(tree: Tree, mapping: int, key: str) -> Iterator[Piece]:
    """Plurals, devices and substitutions all end in a `value`."""
    state = tree.get(mapping, "state")
    for name, value in tree.entries(mapping) if tree.kinds[mapping] == MAPPING else ():
        step = tree.text(name)
        if step not in ("value", "values"):
            is_variant = step not in ("stringUnit", "stringSet", "variations", "substitutions")
            yield from _values(tree, value, f"{key}[{step}]" if is_variant else key)
            continue
        for index, item in enumerate(tree.items(value) if tree.kinds[value] == LIST else [value]):
            if tree.kinds[item] == STRING:
                piece = tree.piece(item)
                piece.key = key if item == value else f"{key}[{index}]"
                piece.is_unreviewed = bool(state and tree.text(state) != "translated")
                yield piece
