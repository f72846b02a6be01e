"""A file that is one entry, because its own cannot be merged safely."""

import hashlib

from ciqiao.formats import registry
from ciqiao.formats.contents import Reviser
from ciqiao.formats.links import Site
from ciqiao.formats.pieces import Source
from ciqiao.localise.update.carriers.carrier import Carrier, Files
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.merging import Merged
from ciqiao.localise.update.outline import Node, whole

KEY = "(file)"


class _Digest(Dialect):
    converts_all = True

    def outline(self, source: Source) -> Node:
        text = source.text
        return whole(text, [Node(KEY, 0, len(text), text)] if text else [])

    def check(self, text: str) -> None:
        """`convert` has proved the file."""


class WholeFile(Carrier):
    """Its text is a digest. A file of no format, such as an image, is copied."""

    def __init__(self, files: Files, form: registry.Format | None) -> None:
        dialect = files.dialect(_Digest, form or registry.PLAIN)
        super().__init__(files, dialect, _digest(files.source_bytes), _digest(files.old))
        self._converts, self._new = bool(form), files.source_bytes

    def converted(self, text: str, revise: Reviser, site: Site) -> str:
        self._new = self.files.converted(revise) if self._converts else self._new
        return _digest(self._new) or ""

    def bytes_of(self, merged: Merged) -> bytes | None:
        if merged.result.text == self.target:
            return self.files.old
        return self._new if merged.result.text else None


def _digest(data: bytes | None) -> str | None:
    if data is None:
        return None
    # git may change the line ends of text.
    return hashlib.sha256(data if b"\0" in data else data.replace(b"\r\n", b"\n")).hexdigest()
