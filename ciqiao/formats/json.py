"""JSON, with the comments and last commas that editors' own files have."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings.unpacking import gathered
from ciqiao.formats.escapes import BACKSLASH, backslash
from ciqiao.formats.languages import CHINESE, is_chinese, languages_among
from ciqiao.formats.messages import tree_stream
from ciqiao.formats.pieces import Found, Labelled, Piece, Run, Source, Stream
from ciqiao.formats.placeholders import Span
from ciqiao.formats.records import flattened, record_passages, too_deep
from ciqiao.formats.trees import LIST, MAPPING, OTHER, ROOTS, STRING, Tree

OUTSIDE = "a comment"
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_COMMENT = r"//[^\r\n]*+|/\*(?s:.*?)(?:\*/|\Z)"
# The groups are numbered as the kinds of value are, from one. The fifth closes a value.
_TOKEN = re.compile(
    rf'(?:[\s,:\ufeff]++|{_COMMENT})*+(?:({_STRING})|(\{{)|(\[)|([^\s,:\[\]{{}}"/]++)|([\]}}])|\Z)'
)
_EXTRAS = re.compile(rf'({_STRING}|"(?s:.*))|{_COMMENT}|,(?=(?:\s|{_COMMENT})*+[\]}}])')
_ESCAPE = re.compile(r"\\(?:u(....)|.)")
_WRITER = json.JSONEncoder(ensure_ascii=False)
_DECODER = json.JSONDecoder(strict=False, parse_int=float)
# Of a larger file, the skeleton holds only a hash for each object.
_LARGEST_SHOWN = 1 << 20


def parsed(path: Path, line: int, text: str, decoder: json.JSONDecoder = _DECODER) -> object:
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError:
            return decoder.decode(_EXTRAS.sub(lambda m: m[1] or "\n" * m[0].count("\n"), text))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {line + error.lineno - 1}: not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise too_deep(path, line) from None


def decoder(on_object: Callable[[list[tuple[str, Any]]], object]) -> json.JSONDecoder:
    return json.JSONDecoder(strict=False, parse_int=float, object_pairs_hook=on_object)


class JsonTree(Tree):
    """Of the values that follow one another in text that is known to be valid."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        kinds, starts, ends, nexts = self.kinds, self.starts, self.ends, self.nexts
        opened: list[int] = []
        for token in _TOKEN.finditer(source.text):
            if not (group := token.lastindex):
                continue
            start, end = token.span(group)
            if (kind := group - 1) > OTHER:
                value = opened.pop()
                ends[value], nexts[value] = end, len(kinds)
                continue
            if kind in (MAPPING, LIST):
                opened.append(len(kinds))
                if len(opened) > limits.DEEPEST_NESTING:
                    raise too_deep(source.path, source.place(start).line)
            kinds.append(kind)
            starts.append(start)
            ends.append(end)
            nexts.append(len(kinds))
        nexts[ROOTS] = len(kinds)

    def text(self, value: int) -> str:
        if self.kinds[value] != STRING:
            is_word = self.kinds[value] == OTHER
            return self.source.text[self.starts[value] : self.ends[value]] if is_word else ""
        text = self.source.text[self.starts[value] + 1 : self.ends[value] - 1]
        return _DECODER.raw_decode(f'"{text}"')[0] if "\\" in text else text

    def piece(self, value: int, text: str | None = None) -> Piece:
        piece = object.__new__(_String)
        piece.source, piece.text = self.source, text or self.text(value)
        piece.inside, piece.tree = (self.starts[value] + 1, self.ends[value] - 1), self
        return piece

    @cached_property
    def writers(self) -> list[Callable[[str], str]]:
        """The ways in which programs write a whole string, the likelier first."""
        lettered = re.search(r"\\u\d{0,3}([A-Fa-f])", self.source.text)
        in_ascii = _in_capitals if lettered and lettered[1].isupper() else _in_ascii
        return [escape, in_ascii, lambda text: in_ascii(text).replace("/", "\\/")]


def escape(text: str) -> str:
    return _WRITER.encode(text)[1:-1]


def _in_ascii(text: str) -> str:
    return json.dumps(text)[1:-1]


def _in_capitals(text: str) -> str:
    return _ESCAPE.sub(lambda m: f"\\u{m[1].upper()}" if m[1] else m[0], _in_ascii(text))


class _String(Piece):
    """Its runs, one for each escape, are found only if they are asked for."""

    inside: Span | None = None
    tree: JsonTree
    escape = staticmethod(escape)

    @cached_property
    def runs(self) -> list[Run]:  # type: ignore[override]
        assert self.inside
        return list(self.source.piece(*self.inside, escape).read(BACKSLASH, backslash).runs)

    def with_runs(self, runs: Iterable[Run]) -> Piece:
        piece = super().with_runs(runs)
        piece.__dict__["inside"] = None
        return piece

    def fixed_spans(self) -> list[Span]:
        return [] if self.inside else super().fixed_spans()

    def source_spans(self) -> list[Span]:
        return [self.inside] if self.inside else super().source_spans()

    def rewritten(self, new: str) -> tuple[int, int, str] | None:
        if self.inside:
            start, end = self.inside
            if end - start == len(self.text):
                return start, end, new
            for write in self.tree.writers:
                if write(self.text) == self.source.text[start:end]:
                    return start, end, write(new)
        return None


def tree(source: Source) -> JsonTree:
    """Its one root is the value 1."""
    parsed(source.path, 1, source.text, decoder(len))
    return JsonTree(source)


def stream(source: Source, named: str | None = None) -> Stream:
    return tree_stream(tree(source), [1], named)


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    return stream(source, named).found(bool)


def skeleton(source: Source) -> Iterator[object]:
    return shapes(source, [(1, source.text)])


def shapes(source: Source, texts: Iterable[tuple[int, str]]) -> Iterator[object]:
    """Each object's keys, and all its values but the strings. Only a language's key may change."""
    found: list[object] = []

    def shape(value: object) -> object:
        if isinstance(value, list):
            return tuple(["text" if type(item) is str else shape(item) for item in value])
        return "text" if isinstance(value, str) else repr(value)

    def on_object(pairs: list[tuple[str, Any]]) -> None:
        keys = tuple([key for key, _ in pairs])
        values = tuple(["text" if type(value) is str else shape(value) for _, value in pairs])
        own = (_named_alike if len(keys) < 64 else _named_alike.__wrapped__)(keys), values
        found.append(own if len(source.text) <= _LARGEST_SHOWN else hash(own))

    reader = decoder(on_object)
    for line, text in texts:
        found.append(shape(parsed(source.path, line, text, reader)))
        yield from found
        found.clear()


@lru_cache(maxsize=256)
def _named_alike(keys: tuple[str, ...]) -> tuple[str, ...]:
    chinese = set(filter(is_chinese, languages_among(keys)))
    return (
        *(CHINESE if key in chinese else key for key in keys),
        f"{len(set(keys))} different keys",
    )


def passages(path: Path, texts: Iterable[str], named: str | None) -> Iterator[Labelled]:
    """Of an array of records, the text field. Of an object, every message."""
    source = Source(path, "".join(gathered(path, texts)))
    document = parsed(path, 1, source.text)
    if isinstance(document, list) or named:
        items = enumerate(document if isinstance(document, list) else [document], 1)
        return record_passages(path, ((n, flattened(path, n, item)) for n, item in items), named)
    pieces = (
        p for p in tree_stream(JsonTree(source), [1], None).found(bool) if isinstance(p, Piece)
    )
    return ((source.place(p.source_spans()[0][0]).line, p.text, p.language) for p in pieces)
