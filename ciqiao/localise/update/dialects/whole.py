"""A file that is one entry, because its own cannot be merged safely."""

import hashlib

from ciqiao.formats.pieces import Source
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node, whole

KEY = "(file)"


class Whole(Dialect):
    """Its text is a digest of the file."""

    @staticmethod
    def text_of(data: bytes | None) -> str | None:
        if data is None:
            return None
        # git may change the line ends of text.
        return hashlib.sha256(data if b"\0" in data else data.replace(b"\r\n", b"\n")).hexdigest()

    def outline(self, source: Source) -> Node:
        text = source.text
        return whole(text, [Node(KEY, 0, len(text), text)] if text else [])

    def check(self, text: str) -> None:
        """`convert` has proved the file."""
