"""Compiling the inner loops."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numba import njit


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Numba's `njit`, free of the GIL, and cached on disk if any folder can hold the cache."""
    if function is None:
        return partial(kernel, **options)
    try:
        return njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:
        # A read-only installation and no home, as in many containers.
        return njit(nogil=True, **options)(function)
