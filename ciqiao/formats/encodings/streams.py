"""Bytes from a pipe, passed on soon enough for a caller that waits for each line's answer."""

import select
from collections.abc import Iterator
from typing import BinaryIO

LARGEST_BLOCK = 1 << 20
# How long to wait for more bytes by which to tell an encoding other than UTF-8.
PATIENCE_SECONDS = 1.0


def arriving(stream: BinaryIO, *, is_named: bool) -> Iterator[bytes]:
    """The first block that is not ASCII settles the encoding, so only that one is held back."""
    read = getattr(stream, "read1", stream.read)
    held, is_settled, may_be_utf8 = bytearray(), is_named, True
    while more := read(LARGEST_BLOCK):
        held += more
        end = len(held)
        if not is_settled and end < LARGEST_BLOCK:
            if b"\n" not in more:
                continue
            lines = held.rfind(b"\n") + 1
            may_be_utf8 = may_be_utf8 and _is_utf8(held[:lines])
            if may_be_utf8:
                end = lines
            elif _has_more(stream):
                continue
        block = bytes(held[:end])
        del held[:end]
        is_settled = is_settled or not block.isascii()
        yield block
    if held:
        yield bytes(held)


def _is_utf8(data: bytearray) -> bool:
    try:
        return "\0" not in data.decode()
    except UnicodeDecodeError:
        return False


def _has_more(stream: BinaryIO) -> bool:
    try:
        return bool(select.select([stream], [], [], PATIENCE_SECONDS)[0])
    except (OSError, TypeError, ValueError):  # Windows cannot wait on a pipe
        return True
