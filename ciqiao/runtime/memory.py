"""Sharing what the shards of a step all load, and giving its memory back when the step ends."""

import ctypes
import gc
import mmap
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

ALLOCATIONS_BETWEEN_COLLECTIONS = 20_000
# M_TRIM_THRESHOLD, M_TOP_PAD, M_MMAP_THRESHOLD and M_ARENA_MAX.
_GLIBC_OPTIONS = {-1: 256 << 20, -2: 16 << 20, -3: 32 << 20, -8: 1}

_owns_process = False
_forgetters: list[Callable[[], None]] = []


def shared_until_released(load: Callable[[Path], T]) -> Callable[[Path], T]:
    """Keep what was loaded from the last two checkpoints, one a side. Checkpoints never change."""
    cached = lru_cache(maxsize=2)(load)
    _forgetters.append(cached.cache_clear)
    return cached


def release_memory() -> None:
    for forget in _forgetters:
        forget()
    # glibc keeps what threads have freed, so each step would start from the last one's peak.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def release_mapped(*arrays: object) -> None:
    """Give back the pages of arrays that were mapped from files, and have not been changed."""
    for owner in arrays:
        while hasattr(owner, "base"):
            owner = owner.base
        if isinstance(owner, mmap.mmap) and sys.platform != "win32":
            owner.madvise(mmap.MADV_DONTNEED)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For large imports, which make no garbage, but spend a quarter of their time seeking it."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if _owns_process:
            # Else every full collection would search the libraries again.
            gc.freeze()
        if was_on:
            gc.enable()


def own_process() -> None:
    """Tune the allocator and the collector of a process that runs nothing but ciqiao.

    Fresh pages are slow to get, so a step keeps those that it frees, in one heap for all threads.
    """
    global _owns_process
    _owns_process = True
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        for option, value in _GLIBC_OPTIONS.items():
            set_option(option, value)
