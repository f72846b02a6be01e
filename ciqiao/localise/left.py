"""Counting the places where a run leaves the other script, by their reasons."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.documents import open_stream
from ciqiao.formats.pieces import Place
from ciqiao.regions import Region, Script
from ciqiao.runtime.notices import counted
from ciqiao.text.script import converter, is_han

UNKNOWN_FORMAT = "a file of no known format"
LARGEST_SEARCHED = 16 << 20


@dataclass
class Leftovers:
    target: Region
    on_place: Callable[[Path, Place, str, str], None] | None = None
    counts: Counter[str] = field(default_factory=Counter)

    def add(self, path: Path, place: Place, text: str, reason: str) -> None:
        if any(is_foreign(character, self.target.script) for character in set(text)):
            self.counts[reason] += 1
            if self.on_place:
                self.on_place(path, place, text, reason)

    def add_unknown(self, path: Path) -> None:
        """Each line of a file that is skipped, if it is text at all."""
        try:
            for place, line in _lines(path):
                self.add(path, place, line.strip(), UNKNOWN_FORMAT)
        except (InputError, OSError):
            return

    def summary(self) -> str | None:
        if not self.counts:
            return None
        script = "Simplified" if self.target.script == "Traditional" else "Traditional"
        reasons = ", ".join(f"{reason} ({count:,})" for reason, count in self.counts.most_common())
        return f"Left {script} characters in {counted(self.counts.total(), 'place')}: {reasons}."


def _lines(path: Path) -> Iterator[tuple[Place, str]]:
    if path.stat().st_size > LARGEST_SEARCHED:
        return
    with path.open("rb") as file:
        for (block,) in open_stream(file).batches():
            for start, line in () if block.text.isascii() else block.source.lines():
                if not line.isascii():
                    yield block.place(start), line


@cache
def is_foreign(character: str, script: Script) -> bool:
    config, codec = ("s2t", "big5") if script == "Traditional" else ("t2s", "gb2312")
    # 后 and 台 have Traditional forms, but are Traditional characters too.
    is_unlisted = is_han(character) and not character.encode(codec, "ignore")
    return is_unlisted and converter(config).convert(character) != character
