"""A walk over the strings of a JSON or YAML file, with what the keys above each say of it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from ciqiao.formats import columns
from ciqiao.formats.language_keys import Grade, autonyms, grade
from ciqiao.formats.languages import language_of, without_language
from ciqiao.formats.pieces import Reason, has_han
from ciqiao.formats.tables import name_key
from ciqiao.formats.trees import LIST, MAPPING, STRING, Tree

_NOTES = frozenset(["id", "description", "placeholders"])
_MOST_FIELDS = 64


class Context(NamedTuple):
    field: str = ""  # the keys above, as in `article.body`; in records only
    language: str | None = None  # the key above that names a language
    grade: Grade = Grade.NONE  # how surely it does
    label: str | None = None  # the value of a `language` field beside or above
    reason: Reason | None = None


# What a string is: text, a key, a key that names a language, or a `language` field's value.
TEXT, KEY, LANGUAGE, LABEL = range(4)
# A string's number, what it is, its text, its entry's key and where that entry starts.
Leaf = tuple[int, int, str, str, int, Context]


class _Fields(NamedTuple):
    """What the names of one mapping's keys say."""

    keys: list[str]
    labels: list[str]
    languages: list[str]
    notes: frozenset[str]


def _fields(names: Iterable[str]) -> _Fields:
    telling = [name for name in names if len(name) <= 9 or language_of(name)]
    return _Fields(
        [name for name in telling if len(name) <= 9 and columns.is_key(name)],
        [name for name in telling if name_key(name) in columns.LANGUAGE_FIELDS],
        [name for name in telling if language_of(name)],
        frozenset(),
    )


@lru_cache(maxsize=256)
def _few_fields(names: tuple[str, ...]) -> _Fields:
    # Browser extensions and FormatJS keep a note for the translator beside each message.
    has_notes = set(names) - _NOTES in ({"message"}, {"defaultMessage"})
    return _fields(names)._replace(notes=_NOTES if has_notes else frozenset())


class Walk:
    def __init__(self, tree: Tree, *, has_records: bool) -> None:
        self.tree, self.has_records = tree, has_records
        # Whether keys name languages, and so are no part of an entry's own key.
        self.is_by_language = False
        self._large: dict[int, _Fields] = {}

    def leaves(self, value: int, key: str = "") -> Iterator[Leaf]:
        """In the order of the file."""
        kind = self.tree.kinds[value]
        if kind == STRING:
            yield value, TEXT, self.tree.text(value), key, self.tree.starts[value], Context()
        elif kind in (MAPPING, LIST):
            yield from (self._list if kind == LIST else self._mapping)(value, key, Context())

    def _list(self, node: int, path: str, context: Context) -> Iterator[Leaf]:
        tree = self.tree
        for index, item in enumerate(tree.items(node)):
            kind = tree.kinds[item]
            if kind == STRING:
                yield item, TEXT, tree.text(item), f"{path}/{index}", tree.starts[item], context
            elif kind == MAPPING:
                yield from self._mapping(item, path, context, index)
            elif kind == LIST:
                yield from self._list(item, f"{path}/{index}", context)

    def _mapping(
        self, node: int, path: str, context: Context, index: int | None = None
    ) -> Iterator[Leaf]:
        tree, text, kinds = self.tree, self.tree.text, self.tree.kinds
        fields = self._fields(node)
        stays: dict[str, Reason] = dict.fromkeys(fields.notes, "a comment")
        if index is not None:
            # Messages in an array carry their keys as fields.
            named = tree.get(node, fields.keys[0]) if fields.keys else None
            path += f"/id={_step(text(named))}" if named and text(named) else f"/{index}"
            if context.field or not self.has_records:
                stays |= dict.fromkeys(fields.keys, "a key")
        label = self._label(node, fields) if fields.labels else None
        if label:
            context = context._replace(label=text(label))
        sureness = Grade.NONE
        if fields.languages and not context.language:
            sureness = Grade.LIKELY if self.has_records else grade(tree, node)
            if not sureness:
                stays |= dict.fromkeys(autonyms(tree, node), "another language")
        for key, value in tree.entries(node):
            name, own, kind = text(key), context, kinds[value]
            entry = f"{path}/{_step(name) if '/' in name or '~' in name else name}"
            if self.has_records:
                own = Context(f"{own.field}.{name}" if own.field else name, *own[1:])
            if name in stays:
                own = own._replace(reason=stays[name])
            if sureness and name in fields.languages:
                own = own._replace(language=name, grade=sureness)
                if self.is_by_language:
                    entry = f"{path}/{without_language(name)}".rstrip("/")
                yield key, LANGUAGE, name, entry, 0, own
            elif not name.isascii() and has_han(name):
                yield key, KEY, name, entry, 0, own
            if kind == STRING:
                role = LABEL if value == label else TEXT
                yield value, role, text(value), entry, tree.starts[key], own
            elif kind == MAPPING:
                yield from self._mapping(value, entry, own)
            elif kind == LIST:
                yield from self._list(value, entry, own)

    def _fields(self, node: int) -> _Fields:
        names = (self.tree.text(key) for key, _ in self.tree.entries(node))
        if len(first := tuple(islice(names, _MOST_FIELDS))) < _MOST_FIELDS:
            return _few_fields(first)
        if node not in self._large:
            self._large[node] = _fields(self.tree.text(k) for k, _ in self.tree.entries(node))
        return self._large[node]

    def _label(self, node: int, fields: _Fields) -> int | None:
        """`"language": "简体中文"` is a message for a menu, not a tag."""
        for value in (self.tree.get(node, name) for name in fields.labels):
            text = self.tree.text(value) if value and self.tree.kinds[value] == STRING else ""
            if text.isascii() and " " not in text and columns.row_language(text):
                return value
        return None


def _step(name: str) -> str:
    """As a JSON Pointer writes it."""
    return name.replace("~", "~0").replace("/", "~1")
