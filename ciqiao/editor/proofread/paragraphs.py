"""A document as paragraphs, each with a key that edits elsewhere do not change."""

import re
from collections import Counter
from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

from ciqiao.formats.pieces import Piece

# A line or, of a very long one, as far as the first end of a sentence after 1,000 characters.
_PARAGRAPH = re.compile(r"[^\r\n]{1,1000}[^\r\n。！？]*[。！？]*[”’」』）]*")


class Paragraph(NamedTuple):
    key: str  # a digest of its text, and how many of the same came before it
    piece: int
    start: int  # in the piece's text
    text: str
    label: str  # its line, cell or the like


def paragraphs_of(pieces: Sequence[Piece]) -> list[Paragraph]:
    paragraphs, seen = [], Counter[str]()
    for number, piece in enumerate(pieces):
        for found in _PARAGRAPH.finditer(piece.text):
            if not (text := found[0]).isspace():
                digest = blake2b(text.encode(errors="surrogatepass"), digest_size=8).hexdigest()
                label = piece.part or str(piece.place(found.start()).line)
                key = f"{digest}.{seen[digest]}"
                paragraphs.append(Paragraph(key, number, found.start(), text, label))
                seen[digest] += 1
    return paragraphs
