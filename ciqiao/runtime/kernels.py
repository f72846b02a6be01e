"""Compiling the inner loops."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from numba import njit, version_info

# The newest numba whose cache is known to work as `_load_quickly` expects.
NEWEST_TRIED = (0, 68)


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Numba's `njit`, free of the GIL, and cached on disk if any folder can hold the cache."""
    if function is None:
        return partial(kernel, **options)
    try:
        compiled = njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:
        # A read-only installation and no home, as in many containers.
        return njit(nogil=True, **options)(function)
    if version_info.short <= NEWEST_TRIED:
        # NUMBA_DISABLE_JIT leaves a plain function, with no cache.
        with suppress(AttributeError):
            compiled._cache.load_overload = partial(_load_quickly, compiled._cache.load_overload)
    return compiled


def _load_quickly(load: Callable[..., Any], signature: Any, context: Any) -> Any:
    """Before reading its cache, numba imports its whole compiler and SciPy, for 0.4 s."""
    return load(signature, _RuntimeOnly(context))


class _RuntimeOnly:
    """A context that readies only what cached code links to. Compiling uses the real one."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def refresh(self) -> None:
        import numba.cpython.hashing  # noqa: F401  (defines the symbols of string hashes)
        from numba.core.runtime import rtsys

        rtsys.initialize(self._context)
