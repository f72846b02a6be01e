"""Using the other cores within one task or flow, for work that frees the GIL."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_room: ContextVar[int | None] = ContextVar("room", default=None)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[T], R], items: Iterable[T], threads: int | None = None) -> list[R]:
    """`map`, with a thread for each core unless `threads` says otherwise."""
    if (threads := cores() if threads is None else threads) < 2:
        return list(map(work, items))
    pool = ThreadPoolExecutor(threads)
    try:
        # The context ties a thread's tasks to their flow run and its runner.
        futures = [pool.submit(copy_context().run, work, item) for item in items]
        return [future.result() for future in futures]
    finally:
        # After Ctrl-C or a failure, what has not begun is dropped, and the rest is not waited for.
        pool.shutdown(wait=False, cancel_futures=True)


def side_by_side(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`in_threads`, for work that takes so much memory that there may be room for only one."""
    return in_threads(work, items, _room.get())


def at_once(one: Callable[[], T], other: Callable[[], R]) -> tuple[T, R]:
    """The results of two independent pieces of work, done `side_by_side`."""
    first, second = side_by_side(lambda work: work(), [one, other])
    return first, second  # type: ignore[return-value]


@contextmanager
def room_for(pieces: int) -> Iterator[None]:
    """Say how many pieces of work the memory can hold at once."""
    token = _room.set(pieces)
    try:
        yield
    finally:
        _room.reset(token)
