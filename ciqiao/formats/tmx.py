"""Translation memories, as a stream: they can be far larger than memory."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.pieces import Labelled
from ciqiao.formats.xml import new_parser, parse

# These hold the formatting codes of the document that a segment came from.
_CODES = frozenset(["bpt", "ept", "it", "ph", "ut"])


class _Segments:
    def __init__(self, path: Path) -> None:
        self.found: list[tuple[int, Labelled]] = []
        self.parser = new_parser(path)
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = self._close
        self.parser.CharacterDataHandler = self._add
        self._path = path
        self._names: list[str] = []
        self._texts: list[str] = []
        self._line, self._size, self._language = 0, 0, ""
        self._units = 0

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        self._names.append(name)
        if len(self._names) > limits.DEEPEST_NESTING:
            raise self._error(f"nested more than {limits.DEEPEST_NESTING} deep")
        if name == "tu":
            self._units += 1
        elif name == "tuv":
            self._language = attributes.get("xml:lang") or attributes.get("lang") or "unnamed"
        elif name == "seg":
            self._line, self._size, self._texts = self.parser.CurrentLineNumber, 0, []
        elif name == "ph":
            self._texts.append(" ")

    def _add(self, text: str) -> None:
        if "seg" in self._names and _CODES.isdisjoint(self._names):
            self._texts.append(text)
            self._size += len(text)
            if self._size > limits.LARGEST_RECORD:
                raise self._error(f"longer than {limits.LARGEST_RECORD:,} characters")

    def _close(self, name: str) -> None:
        if self._names.pop() == "seg":
            self.found.append((self._units, (self._line, "".join(self._texts), self._language)))

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._path}, line {self.parser.CurrentLineNumber}: {cause}")


def passages(path: Path, texts: Iterable[str], named: str | None) -> Iterator[Labelled]:
    return (passage for _, passage in segments(path, texts))


def segments(path: Path, texts: Iterable[str]) -> Iterator[tuple[int, Labelled]]:
    """Each with the number of its unit, which it shares with its translations."""
    reader = _Segments(path)
    for text in texts:
        parse(path, reader.parser, text, is_last=False)
        yield from reader.found
        reader.found = []
    parse(path, reader.parser, "", is_last=True)
    yield from reader.found
