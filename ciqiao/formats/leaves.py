"""A walk over the strings of a JSON or YAML file, with what the keys above each say of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ciqiao.formats import columns
from ciqiao.formats.language_keys import Grade, autonyms, grade
from ciqiao.formats.languages import languages_among, without_language
from ciqiao.formats.pieces import Reason, has_han
from ciqiao.formats.tables import name_key
from ciqiao.formats.trees import LIST, MAPPING, STRING, Tree

_NOTES = frozenset(["id", "description", "placeholders"])
_MOST_FIELDS = 64
# After so many mappings with the same languages, the rest are taken to be like them.
_ENOUGH_ALIKE = 50
_LONGEST_FIELD = len("string_id")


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
    """What the names of one mapping's keys say. The first two are places among its entries."""

    key: int | None
    labels: list[int]
    languages: frozenset[str]
    stays: dict[str, Reason]


def _fields(names: Sequence[str]) -> _Fields:
    short = [(place, name) for place, name in enumerate(names) if len(name) <= _LONGEST_FIELD]
    # Browser extensions and FormatJS keep a note for the translator beside each message.
    has_notes = len(names) <= 4 and set(names) - _NOTES in ({"message"}, {"defaultMessage"})
    stays: dict[str, Reason] = dict.fromkeys(_NOTES if has_notes else (), "a comment")
    # A JSON Schema lists the keys that must be there.
    if "properties" in names and "type" in names:
        stays["required"] = "a key"
    return _Fields(
        next((place for place, name in short if columns.is_key(name)), None),
        [place for place, name in short if name_key(name) in columns.LANGUAGE_FIELDS],
        frozenset(languages_among(names)),
        stays,
    )


# The records of a file have few shapes among them.
_few_fields = lru_cache(maxsize=256)(_fields)


class Walk:
    def __init__(self, tree: Tree, *, has_records: bool) -> None:
        self.tree, self.has_records = tree, has_records
        # Whether keys name languages, and so are no part of an entry's own key.
        self.is_by_language = False
        # Then, the keys that do so somewhere in the file do so everywhere.
        self.languages: set[str] = set()
        self._grades: Counter[tuple[frozenset[str], Grade]] = Counter()
        self._large: dict[int, _Fields] = {}
        self._within = lru_cache(maxsize=1024)(self._context_within)

    def may_name_languages(self, root: int) -> bool:
        """Much quicker than a walk."""
        kinds, node = self.tree.kinds, root - 1
        while (node := kinds.find(MAPPING, node + 1, self.tree.nexts[root])) >= 0:
            fields = self._fields(node, self.tree.names(node))
            if fields.labels or fields.languages:
                return True
        return False

    def leaves(self, value: int, key: str = "") -> Iterator[Leaf]:
        """In the order of the file."""
        kind = self.tree.kinds[value]
        if kind == STRING:
            return iter([(value, TEXT, self.tree.text(value), key, 0, Context())])
        if kind == MAPPING:
            return self._mapping(value, key, Context())
        return self._list(value, key, Context())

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
        tree, text, kinds, nexts = self.tree, self.tree.text, self.tree.kinds, self.tree.nexts
        names = tree.names(node)
        fields = self._fields(node, names)
        stays = fields.stays.copy()
        if index is not None:
            named = "" if fields.key is None else text(tree.value_at(node, fields.key))
            path += f"/id={_step(named)}" if named else f"/{index}"
            # Messages in an array carry their keys as fields.
            if fields.key is not None and (context.field or not self.has_records):
                stays |= dict.fromkeys(filter(columns.is_key, names), "a key")
        label, tag = self._label(node, fields, context.label)
        sureness = Grade.NONE
        if fields.languages and not context.language:
            sureness = self._grade(node, fields.languages)
            if not sureness:
                stays |= dict.fromkeys(autonyms(tree, node), "another language")
        is_alike, key = not (self.has_records or stays or sureness or label), node + 1
        for name in names:
            value, own = nexts[key], context
            entry = f"{path}/{_step(name) if '/' in name or '~' in name else name}"
            level = sureness if name in fields.languages else Grade.NONE
            if not is_alike:
                own = self._within(context, name, level, tag, stays.get(name))
            if level:
                if self.is_by_language:
                    entry = f"{path}/{without_language(name)}".rstrip("/")
                yield key, LANGUAGE, name, entry, 0, own
            elif not name.isascii() and has_han(name):
                yield key, KEY, name, entry, 0, own
            if (kind := kinds[value]) == STRING:
                role = LABEL if value == label else TEXT
                yield value, role, text(value), entry, tree.starts[key], own
            elif kind == MAPPING:
                yield from self._mapping(value, entry, own)
            elif kind == LIST:
                yield from self._list(value, entry, own)
            key = nexts[value]

    def _grade(self, node: int, names: frozenset[str]) -> Grade:
        if self.has_records or not self.languages.isdisjoint(names):
            return Grade.LIKELY
        for usual in (Grade.SURE, Grade.LIKELY):
            if self._grades[names, usual] >= _ENOUGH_ALIKE:
                return usual
        own = grade(self.tree, node)
        self._grades[names, own] += 1
        return own

    def _context_within(
        self, outer: Context, name: str, level: Grade, label: str | None, reason: Reason | None
    ) -> Context:
        field = f"{outer.field}.{name}" if outer.field else name * self.has_records
        language = name if level else outer.language
        return Context(field, language, level or outer.grade, label, outer.reason or reason)

    def _fields(self, node: int, names: tuple[str, ...]) -> _Fields:
        if len(names) < _MOST_FIELDS:
            return _few_fields(names)
        if node not in self._large:
            self._large[node] = _fields(names)
        return self._large[node]

    def _label(
        self, node: int, fields: _Fields, outer: str | None
    ) -> tuple[int | None, str | None]:
        for place in fields.labels:
            value = self.tree.value_at(node, place)
            if self.tree.kinds[value] == STRING and _is_tag(text := self.tree.text(value)):
                return value, text
        return None, outer


@lru_cache(maxsize=256)
def _is_tag(text: str) -> bool:
    """`"language": "简体中文"` is a message for a menu."""
    return text.isascii() and " " not in text and bool(columns.row_language(text))


def _step(name: str) -> str:
    """As a JSON Pointer writes it."""
    return name.replace("~", "~0").replace("/", "~1")
