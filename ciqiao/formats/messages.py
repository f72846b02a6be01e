"""Which strings of a JSON or YAML file are text, and in what language. Keys never are.

An array holds records, whose fields are like a table's columns. An object holds messages.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from ciqiao.formats import columns
from ciqiao.formats.language_keys import Grade
from ciqiao.formats.languages import is_chinese, is_plain_name, language_of
from ciqiao.formats.leaves import KEY, LABEL, LANGUAGE, TEXT, Context, Walk
from ciqiao.formats.paths import is_file_name
from ciqiao.formats.pieces import Found, Kept, Piece, Reason, Stream, Tag, has_han
from ciqiao.formats.trees import LIST, Tree


def tree_stream(tree: Tree, roots: Sequence[int], named: str | None) -> Stream:
    documents = [_Document(tree, root, named) for root in roots]

    def found(is_wanted: Callable[[str], object]) -> Iterator[Found]:
        for number, document in enumerate(documents):
            is_first = not number or document.walk.is_by_language
            yield from document.found(is_wanted, "" if is_first else f"{number}:")

    return Stream([one for document in documents for one in document.samples()], found)


class _Document:
    def __init__(self, tree: Tree, root: int, named: str | None) -> None:
        self.tree, self.root = tree, root
        self.walk = Walk(tree, has_records=bool(named) or tree.kinds[root] == LIST)
        # A Chinese string for each context, and a tag for each way of naming a language.
        self._texts: dict[Context, int] = {}
        self._tags: dict[tuple[int, str], tuple[int, Context]] = {}
        counts: Counter[Context] = Counter()
        fields: dict[str, None] = {}
        is_plain = not (self.walk.has_records or self.walk.may_name_languages(root))
        for value, role, text, _, _, context in () if is_plain else self.walk.leaves(root):
            if role in (TEXT, LABEL) and not context.reason:
                fields[context.field or "text"] = None
                if not text.isascii() and has_han(text):
                    self._texts.setdefault(context, value)
                    counts[context] += 1
            if role in (LANGUAGE, LABEL):
                self._tags.setdefault((role, text), (value, context))
        self._chosen: dict[str, str | None] = {}
        if self.walk.has_records:
            chinese = {context.field or "text" for context in counts}
            if fields:
                self._chosen = columns.to_convert(tree.source.path, [*fields], chinese, named)
            self._renamed = set(filter(None, self._chosen.values()))
            self.walk.is_by_language = bool(self._renamed)
            if len(self._renamed) == 1:
                self._renamed = set(filter(is_plain_name, self._renamed))
        else:
            sizes: Counter[str | None] = Counter()
            for context, count in counts.items():
                sizes[context.language and language_of(context.language)] += count
            keyed = max((size for name, size in sizes.items() if is_chinese(name)), default=0)
            self.walk.is_by_language = keyed > 0 and keyed >= sizes[None]
            self._renamed = {text for role, text in self._tags if role == LANGUAGE}
            if self.walk.is_by_language:
                self.walk.languages = set(filter(is_chinese, self._renamed))
        self._chinese = {language_of(c.language or "") for c in counts if is_chinese(c.language)}

    def samples(self) -> Iterator[Piece | Tag]:
        for context, value in self._texts.items():
            language, reason = self._language(context)
            if not reason:
                piece = self.tree.piece(value)
                piece.language = language
                yield piece
        for (role, text), (value, _) in self._tags.items():
            if self._is_tag(role, text):
                yield Tag(self.tree.piece(value))

    def found(self, is_wanted: Callable[[str], object], prefix: str) -> Iterator[Found]:
        tree = self.tree
        is_tag, language_in = cache(self._is_tag), cache(self._language)
        for value, role, text, key, start, context in self.walk.leaves(self.root, prefix):
            reason: Reason | None = "a key"
            if role > KEY and is_tag(role, text):
                yield Tag(tree.piece(value, text))
                continue
            if not is_wanted(text):
                continue
            if role == TEXT:
                language, reason = language_in(context)
                if not reason and not is_file_name(text):
                    piece = tree.piece(value, text)
                    piece.language, piece.key = language, key
                    piece.extent = start, tree.ends[value]
                    yield piece
                    continue
            yield Kept(tree.source, tree.starts[value], tree.ends[value], reason or "a path")

    def _is_tag(self, role: int, text: str) -> bool:
        if role == LABEL:
            return not self.walk.is_by_language and is_chinese(text)
        return self.walk.is_by_language and text in self._renamed and is_chinese(text)

    def _language(self, context: Context) -> tuple[str | None, Reason | None]:
        """The language of text that stands here, or why it is no text."""
        if context.reason:
            return None, context.reason
        if self.walk.has_records:
            field = context.field or "text"
            if field not in self._chosen:
                return None, columns.why_not(field)
            return self._chosen[field] or context.label, None
        if self.walk.is_by_language:
            return context.language, None if context.language else "another field"
        # A catalogue in one language may hold a few texts in several.
        is_foreign = len(self._chinese) > 1 or not is_chinese(context.language)
        if context.grade == Grade.SURE and is_foreign:
            return None, "another language"
        return context.label, None
