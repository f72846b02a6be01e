"""An editor's text, and its positions, which count in the units that the editor chose."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lsprotocol import types

from ciqiao.formats.pieces import LINE_END, Place

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Buffer:
    """pygls has one too, but it ends lines at form feeds and U+2028, as editors do not."""

    path: Path
    text: str
    version: int
    encoding: str = "utf-16"

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(end.end() for end in LINE_END.finditer(self.text))]

    def _line(self, number: int) -> str:
        start, end, *_ = *self._line_starts[number : number + 2], None, None
        return "" if start is None else self.text[start:end].rstrip("\r\n")

    def changed(self, change: types.TextDocumentContentChangeEvent, version: int) -> "Buffer":
        text = change.text
        if isinstance(change, types.TextDocumentContentChangePartial):
            start, end = self._offset(change.range.start), self._offset(change.range.end)
            text = self.text[:start] + text + self.text[end:]
        return Buffer(self.path, text, version, self.encoding)

    def _offset(self, position: types.Position) -> int:
        if position.line >= len(self._line_starts):
            return len(self.text)
        codec, width = _CODECS[self.encoding]
        before = self._line(position.line).encode(codec, "replace")[: position.character * width]
        return self._line_starts[position.line] + len(before.decode(codec, "ignore"))

    def range(self, start: Place, end: Place) -> types.Range:
        return types.Range(self._position(start), self._position(end))

    def _position(self, place: Place) -> types.Position:
        # A place does not count the byte-order mark, which some editors leave in the text.
        column = place.column - 1 + (place.line == 1 and self.text.startswith("\ufeff"))
        codec, width = _CODECS[self.encoding]
        before = self._line(place.line - 1)[:column].encode(codec, "replace")
        return types.Position(place.line - 1, len(before) // width)
