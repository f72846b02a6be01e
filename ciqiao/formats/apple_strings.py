"""Apple's `.strings` files, and the property lists (`.stringsdict`) that hold their plurals."""

import re
from collections.abc import Iterator

from ciqiao.formats import limits, xml
from ciqiao.formats.escapes import BACKSLASH, backslash, with_backslashes
from ciqiao.formats.pieces import Found, Kept, Piece, Source
from ciqiao.formats.xml import Element

_TOKEN = re.compile(
    r"(?P<gap>(?:[\s\ufeff]++|/\*.*?\*/|//[^\r\n]*+)*+)"
    r"""(?:(?P<quoted>"(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+')"""
    r"|(?P<bare>[\w.$:/-]++|<[0-9A-Fa-f\s]*+>)|(?P<sign>.|\Z))",
    re.DOTALL,
)
_IS_XML = re.compile(r"\s*<")
# In a property list, these hold what the system looks up, not what it shows.
_NAMING_KEY = re.compile(r"(?:Identifier|Executable|File(?:Name)?|Path|URL|Class|Font(?:Name)?)$")
_ESCAPES = {quote: with_backslashes(quote) for quote in "\"'"}


def scan(source: Source) -> Iterator[Found]:
    if _IS_XML.match(source.text):
        return _strings(xml.tree(source), ())
    return _OldStyle(source).file()


def skeleton(source: Source) -> Iterator[object]:
    if _IS_XML.match(source.text):
        yield from xml.skeleton(source, ("string",))
        return
    is_value = False
    for token in _TOKEN.finditer(source.text):
        yield token["gap"] if is_value and token["quoted"] else token[0]
        is_value = token["sign"] in ("=", "(", ",")


def _strings(element: Element, keys: tuple[str, ...]) -> Iterator[Found]:
    key = ""
    for index, child in enumerate(element.children()):
        if element.name == "array":
            key = str(index)
        if child.name == "key":
            key = child.piece().text
            yield child.kept("a key")
        elif child.name != "string":
            yield from _strings(child, (*keys, key) if key else keys)
        elif _NAMING_KEY.search(key) and key.startswith(("CF", "NS", "UI", "LS")):
            yield child.kept("a name")
        else:
            piece = child.piece()
            piece.key = "/".join([*keys, key])
            yield piece


class _OldStyle:
    """A `.strings` file is an old-style property list, whose outer braces may be left out."""

    def __init__(self, source: Source) -> None:
        self._source, self._tokens = source, _TOKEN.finditer(source.text)
        self._token = next(self._tokens)
        self._entry_start = 0

    def file(self) -> Iterator[Found]:
        if self._token["sign"] == "{":
            yield from self._value(())
            self._takes(";")
        yield from self._entries((), "")

    def _entries(self, keys: tuple[str, ...], closer: str) -> Iterator[Found]:
        while True:
            if not self._token["gap"].isascii():
                yield Kept(self._source, *self._token.span("gap"), "a comment")
            if self._takes(closer):
                return
            self._entry_start = self._token.end("gap")
            key = self._string()
            if not key.text.isascii():
                yield Kept(self._source, key.runs[0].start, key.runs[-1].end, "a key")
            if self._takes("="):
                yield from self._value((*keys, key.text))
            self._check(self._takes(";") or self._token["sign"] == "}")

    def _value(self, keys: tuple[str, ...]) -> Iterator[Found]:
        self._check(len(keys) < limits.DEEPEST_NESTING)
        if self._takes("{"):
            yield from self._entries(keys, "}")
        elif self._takes("("):
            index = 0
            while not self._takes(")"):
                yield from self._value((*keys, str(index)))
                self._check(self._takes(",") or self._token["sign"] == ")")
                index += 1
        else:
            is_quoted, piece = self._token["quoted"], self._string()
            piece.key = "/".join(keys)
            if is_quoted:
                yield piece

    def _string(self) -> Piece:
        token = self._token
        self._check(token["sign"] is None)
        self._token = next(self._tokens)
        if token["bare"]:
            return self._source.piece(*token.span("bare"))
        start, end = token.span("quoted")
        escape = _ESCAPES[token["quoted"][0]]
        return self._source.piece(start + 1, end - 1, escape).read(BACKSLASH, backslash)

    def _takes(self, sign: str) -> bool:
        if is_next := self._token["sign"] == sign:
            self._token = next(self._tokens, self._token)
        return is_next

    def _check(self, is_valid: bool) -> None:
        if not is_valid:
            cause = 'not a valid entry. It should be "key" = "value";'
            raise self._source.error(self._entry_start, cause)
