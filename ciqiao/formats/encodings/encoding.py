"""An encoding as one file uses it, so that its text can be written back byte for byte."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product

# Files in either kind of Big5 borrow from the other: Hong Kong's characters, and Windows's euro.
_BORROWS_FROM = {"cp950": "big5hkscs", "big5hkscs": "cp950"}
_WINDOWS_EURO = b"\x80"


@dataclass(frozen=True)
class Encoding:
    codec: str  # Python's name, of a codec that neither reads nor writes a byte-order mark
    mark: bytes = b""
    # The file's bytes for characters that the codec would write otherwise, or not at all.
    spellings: Mapping[str, bytes] = field(default_factory=dict)

    def decoder(self, *, lenient: bool = False) -> codecs.IncrementalDecoder:
        errors = "ciqiao-replace" if lenient else "ciqiao-strict"
        return codecs.getincrementaldecoder(self.codec)(errors)

    def encode(self, text: str) -> bytes:
        """The bytes of `text`, without the mark. Raises UnicodeEncodeError if it has none."""
        if not self.spellings:
            return text.encode(self.codec)
        pieces = re.split(f"({'|'.join(map(re.escape, self.spellings))})", text)
        return b"".join(self.spellings.get(piece) or piece.encode(self.codec) for piece in pieces)

    def with_spellings(self, data: bytes, text: str) -> "Encoding":
        """This encoding, and the irregular spellings by which `data` says `text`."""
        irregular = _irregular_spellings(self.codec)
        if not irregular:
            return self
        found = {
            character: irregular[character]
            for character in irregular.keys() & set(text) - self.spellings.keys()
            if not character.encode(self.codec, "ignore")
            or data.count(irregular[character]) >= text.count(character)
        }
        return replace(self, spellings={**self.spellings, **found})


@cache
def _irregular_spellings(codec: str) -> dict[str, bytes]:
    """What reads as a character, but is not how the codec writes it. Big5 has 十 twice."""
    if codec not in _BORROWS_FROM:
        return {"€": _WINDOWS_EURO} if codec == "gb18030" else {}
    pairs = map(bytes, product(range(0x81, 0xFF), range(0x40, 0xFF)))
    readings = {pair: pair.decode(codec, "ciqiao-replace") for pair in pairs}
    return {
        text: pair
        for pair, text in readings.items()
        if len(text) == 1 and text.encode(codec, "ignore") != pair
    }


def _extension(error: UnicodeError) -> tuple[str, int] | None:
    """What Hong Kong and Windows add to Big5, and Windows to GBK."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    if error.encoding == "gb18030" and pair.startswith(_WINDOWS_EURO):
        return "€", error.start + 1
    lender = _BORROWS_FROM.get(error.encoding)
    if lender and "\ufffd" not in (text := pair.decode(lender, "replace")):
        return text, error.start + 2
    return None


codecs.register_error("ciqiao-strict", lambda e: _extension(e) or codecs.strict_errors(e))
codecs.register_error("ciqiao-replace", lambda e: _extension(e) or codecs.replace_errors(e))
