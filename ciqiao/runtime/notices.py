"""What to tell the user: on standard error, or in a job's log."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

NAMED_AT_MOST = 5

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def notify(message: str) -> None:
    if listener := _listener.get():
        listener(message)
    else:
        print(message, file=sys.stderr)


@contextmanager
def notices_to(listener: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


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
