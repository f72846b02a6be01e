"""Saving a dataclass or named tuple of arrays, in a file that is named for its class."""

from inspect import signature
from pathlib import Path
from typing import TypeVar

import numpy as np

T = TypeVar("T")


def save_arrays(folder: Path, value: object) -> None:
    fields = {name: getattr(value, name) for name in signature(type(value)).parameters}
    np.savez(_file(folder, type(value)), allow_pickle=False, **fields)


def load_arrays(folder: Path, kind: type[T]) -> T:
    with np.load(_file(folder, kind)) as saved:
        return kind(
            **{name: array if array.ndim else array.item() for name, array in saved.items()}
        )


def _file(folder: Path, kind: type) -> Path:
    return folder / f"{kind.__name__.lower()}.npz"
