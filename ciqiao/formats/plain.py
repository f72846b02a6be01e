"""Plain text, in blocks of whole lines, with no step of Python for a line."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.silence import Silencer

# In characters. The converter needs some 400 bytes for each, and is slower on larger blocks.
LONGEST_BLOCK = 1 << 17


def block_pieces(path: Path, texts: Iterable[str], *, is_live: bool = False) -> Iterator[Piece]:
    """Lines that are live pass as they come. Any others make blocks as large as can be."""
    line = column = 1
    silencer = Silencer()
    for text in _blocks(texts, is_live):
        piece = Source(path, text, "", line, column).piece(0, len(text))
        piece.silenced = silencer.lines(text)
        yield piece
        line += text.count("\n")
        if "\r" in text:
            line += text.count("\r") - text.count("\r\n")
        last_end = max(text.rfind("\n"), text.rfind("\r"))
        column = len(text) - last_end if last_end >= 0 else column + len(text)


def _blocks(texts: Iterable[str], is_live: bool) -> Iterator[str]:
    held = ""
    for text in texts:
        held, start = held + text, 0
        while (is_live or len(held) - start > LONGEST_BLOCK) and (end := _block_end(held, start)):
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
