"""What every format takes and gives."""

from collections.abc import Iterable
from typing import Any

Row = dict[str, Any]
Pair = tuple[str, str]
# Each file's contents, by its name within the folder of exports.
Files = dict[str, bytes]

SIDES = ("cn", "tw")


def text_lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
