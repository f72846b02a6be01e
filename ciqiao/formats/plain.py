"""Plain text, in blocks of whole lines, with no step of Python for a line."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.selection import silenced_lines

LONGEST_BLOCK = 1 << 20


def block_pieces(path: Path, texts: Iterable[str]) -> Iterator[Piece]:
    line = column = 1
    is_silenced = False
    for text in _blocks(texts):
        piece = Source(path, text, "", line, column).piece(0, len(text))
        piece.silenced, is_silenced = silenced_lines(text, from_before=is_silenced)
        yield piece
        line += text.count("\n")
        if "\r" in text:
            line += text.count("\r") - text.count("\r\n")
        last_end = max(text.rfind("\n"), text.rfind("\r"))
        column = len(text) - last_end if last_end >= 0 else column + len(text)


def _blocks(texts: Iterable[str]) -> Iterator[str]:
    held = ""
    for text in texts:
        held, start = held + text, 0
        while end := _block_end(held, start):
            yield held[start:end]
            start = end
        held = held[start:]
    if held:
        yield held


def _block_end(text: str, start: int) -> int:
    limit = start + LONGEST_BLOCK
    if end := text.rfind("\n", start, limit) + 1:
        return end
    if len(text) <= limit:
        return 0
    # An endless line is cut where no word is.
    ends = (text.rfind(mark, start, limit - 1) + 1 for mark in "\r。， ")
    return next(filter(None, ends), limit - (text[limit - 1] == "\r"))
