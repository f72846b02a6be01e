"""Telling the user what a reader passed over, or had to guess."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ciqiao.workspace.notices import notices_to, notify

NAMED_AT_MOST = 5


def warn(message: str) -> None:
    notify(f"Warning: {message}")


@contextmanager
def held_notices() -> Iterator[list[str]]:
    """Keep notices back, so that they can be stored with a result and given whenever it is used."""
    held: list[str] = []
    with notices_to(held.append):
        yield held


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def first_few(names: Sequence[str]) -> str:
    return ", ".join(names[:NAMED_AT_MOST]) + ", …" * (len(names) > NAMED_AT_MOST)
