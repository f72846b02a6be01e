"""Bytes to text, as a stream."""

import codecs
import io
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.bounds import narrow_lines
from ciqiao.formats.encodings.charsets import (
    CHINESE_CODECS,
    detect_encoding,
    marked_encoding,
    title,
)
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.encodings.unpacking import byte_blocks, byte_size, format_suffix, gathered
from ciqiao.regions import Region
from ciqiao.runtime.notices import counted, warn

# Controls and characters of no width, as the inside of a class for `re` and for Polars.
INVISIBLE = "\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff"
_DELIMITERS = {".csv": ",;\t", ".tsv": "\t", ".tab": "\t"}


def read_text(path: Path, encoding: str | None = None) -> str:
    """The whole text of a small file."""
    return "".join(gathered(path, decode_blocks(path, byte_blocks(path), encoding)))


def decode_blocks(
    path: Path,
    blocks: Iterable[bytes],
    encoding: str | None,
    *,
    lenient: bool = False,
    region: Region | None = None,
) -> Iterator[str]:
    """Decode a file's blocks. Every kind of line end becomes a line feed."""
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    for block in chain(ExactText(path, blocks, encoding, lenient=lenient, region=region), [""]):
        if text := line_ends.decode(block, final=not block):
            yield text


class ExactText:
    """A file's text in blocks, with its own line ends and without its byte-order mark.

    `encoding` can write back every block that has been yielded. It is UTF-8 for as long as the
    file is plain ASCII, and is settled at the first block that is not.
    """

    def __init__(
        self,
        path: Path,
        blocks: Iterable[bytes],
        named: str | None,
        *,
        lenient: bool = False,
        region: Region | None = None,
    ) -> None:
        self.encoding = Encoding("utf-8")
        self._path, self._blocks, self._named, self._lenient = path, blocks, named, lenient
        self._region = region
        self._is_start, self._has_changed, self._replaced = True, False, 0
        self._line, self._ends_in_return = 1, False

    def __iter__(self) -> Iterator[str]:
        decoder = None
        for number, block in enumerate(chain(self._blocks, [b""])):
            is_last = not block
            if not decoder and (encoding := self._encoding_of(block, is_first=number == 0)):
                self.encoding, block = encoding, block.removeprefix(encoding.mark)
                decoder = encoding.decoder(lenient=self._lenient)
            text = self._decode(decoder, block, is_last) if decoder else block.decode()
            if text:
                self._pass(text)
                yield text
        if self._replaced:
            places = counted(self._replaced, "place")
            warn(f"{self._path}: not valid {title(self.encoding.codec)} in {places}")

    def _encoding_of(self, block: bytes, *, is_first: bool) -> Encoding | None:
        if is_first and (marked := marked_encoding(self._path, block)):
            return marked
        codec = detect_encoding(self._path, block, self._named, self._region, lenient=self._lenient)
        return Encoding(codec) if codec else None

    def _decode(self, decoder: codecs.IncrementalDecoder, block: bytes, is_last: bool) -> str:
        held, _ = decoder.getstate()
        if self.encoding.codec in CHINESE_CODECS and not self._has_changed:
            self._check_unchanged(held + block)
        try:
            text = decoder.decode(block, final=is_last)
        except UnicodeDecodeError as error:
            self._pass(error.object[: error.start].decode(self.encoding.codec, "replace"))
            raise InputError(
                f"{self._path}, line {self._line}: not valid {error.encoding}. The file is damaged "
                "or mixes encodings: mend it, give --encoding, or for a corpus "
                "--set read.lenient=true."
            ) from None
        except UnicodeError as error:
            raise InputError(f"{self._path}: not valid {self.encoding.codec}: {error}") from None
        if self._lenient and (marks := text.count("\ufffd")):
            own = "\ufffd".encode(self.encoding.codec, "ignore")
            self._replaced += max(0, marks - (held + block).count(own)) if own else marks
        self.encoding = self.encoding.with_spellings(held + block, text)
        return text

    def _check_unchanged(self, data: bytes) -> None:
        # Imported late, so that reading Unicode loads no NumPy.
        from ciqiao.formats.encodings.mixing import find_change

        data = data.removeprefix(b"\n") if self._ends_in_return else data
        change = find_change(data, self.encoding.codec, is_start=self._is_start)
        self._is_start = False
        if change:
            finding = (
                f"{self._path}, line {self._line + change.lines_above}: the encoding changes from "
                f"{title(change.before)} to {title(change.after)}"
            )
            if not self._lenient:
                raise InputError(f"{finding}. Save each part as a file of its own.")
            warn(f"{finding}. Only the lines in {title(self.encoding.codec)} are read rightly.")
            self._has_changed = True

    def _pass(self, text: str) -> None:
        """Count the lines that end in `text`."""
        self._line += text.count("\n") - (self._ends_in_return and text.startswith("\n"))
        if "\r" in text:
            self._line += text.count("\r") - text.count("\r\n")
        self._ends_in_return = text.endswith("\r")


def numbered_lines(path: Path, blocks: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Whole lines, for formats in which a line is a record. None is past a limit."""
    lines, delimiters = _whole_lines(path, blocks), _DELIMITERS.get(format_suffix(path))
    return narrow_lines(path, lines, delimiters) if delimiters else lines


def _whole_lines(path: Path, blocks: Iterable[str]) -> Iterator[tuple[int, str]]:
    number, size = 1, 0
    unfinished: list[str] = []
    for block in blocks:
        *lines, last = block.split("\n")
        if lines:
            lines[0] = "".join([*unfinished, lines[0]])
            unfinished, size = [], 0
            yield from enumerate(lines, number)
            number += len(lines)
        unfinished.append(last)
        size += byte_size(last)
        if size > limits.LARGEST_RECORD:
            raise InputError(f"{path}, line {number}: longer than {limits.LARGEST_RECORD:,} bytes")
    yield number, "".join(unfinished)
