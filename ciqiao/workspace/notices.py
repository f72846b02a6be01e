"""What the workspace has to tell the user: on standard error, or in a job's log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
