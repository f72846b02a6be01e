"""A file's bytes, unpacked on the way if it is compressed."""

import bz2
import gzip
import lzma
import os
import re
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, AnyStr

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.runtime.disk import user_path

BLOCK_BYTES = 8 << 20
# Real text seldom shrinks this much.
SUSPECT_RATIO = 30
PACKED_SUFFIXES = (".gz", ".xz", ".bz2")
# Told by content, since browsers unpack a download and leave its name as it was.
_UNPACKERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
}


def format_suffix(path: Path) -> str:
    """`.csv` for `Terms.CSV.gz`."""
    name = path.with_suffix("") if path.suffix.lower() in PACKED_SUFFIXES else path
    return name.suffix.lower()


def byte_blocks(path: Path) -> Iterator[bytes]:
    """A packed file that will swell past the limit is refused as soon as it starts to."""
    is_measured = False
    for block, ratio in _blocks_and_ratios(path):
        if ratio > SUSPECT_RATIO and not is_measured:
            # Unpacking alone is far quicker than the reading that each block would get.
            deque(_blocks_and_ratios(path), maxlen=0)
            is_measured = True
        yield block


def _blocks_and_ratios(path: Path) -> Iterator[tuple[bytes, float]]:
    """Each block, and how many times larger it is than it was in the file."""
    try:
        with user_path(path).open("rb") as file:
            head = file.peek(16)
            unpack = next((how for mark, how in _UNPACKERS.items() if re.match(mark, head)), None)
            stream = unpack(file) if unpack else file
            size = os.fstat(file.fileno()).st_size
            room, read = max(limits.ALWAYS_UNPACKED, limits.LARGEST_RATIO * size), 0
            while block := stream.read(BLOCK_BYTES):
                room -= len(block)
                if unpack and room < 0:
                    raise InputError(
                        f"{path}: unpacks to more than {limits.LARGEST_RATIO} times its size. "
                        "If it is real text, unpack it first."
                    )
                if unpack and file.seekable() and len(block) == BLOCK_BYTES:
                    before, read = read, file.tell()
                    yield block, len(block) / max(1, read - before)
                else:
                    yield block, 1
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"damaged or cut short ({error})"
        raise InputError(f"{path}: {cause}") from None


def gathered(path: Path, blocks: Iterable[AnyStr], largest: int | None = None) -> list[AnyStr]:
    """Every block of a file that cannot be read as a stream."""
    return list(within_limit(path, blocks, largest=largest))


def within_limit(
    path: Path,
    blocks: Iterable[AnyStr],
    is_lifted: Callable[[], bool] = bool,
    largest: int | None = None,
) -> Iterator[AnyStr]:
    size, largest = 0, largest or limits.LARGEST_RECORD
    for block in blocks:
        size += byte_size(block)
        if size > largest and not is_lifted():
            raise InputError(
                f"{path}: larger than {largest >> 20} MB, the limit for a file of this kind"
            )
        yield block


def byte_size(block: str | bytes) -> int:
    """Text that is decoded already counts as its UTF-8."""
    if isinstance(block, bytes) or block.isascii():
        return len(block)
    return len(block.encode(errors="surrogatepass"))
