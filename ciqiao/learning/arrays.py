"""Saving a dataclass or named tuple of arrays, in files that are named for its class and fields."""

from collections.abc import Sequence
from inspect import signature
from pathlib import Path
from typing import TypeVar

import numpy as np

T = TypeVar("T")


def save_arrays(folder: Path, value: object) -> None:
    for name, file in _files(folder, type(value)).items():
        np.save(file, getattr(value, name), allow_pickle=False)


def load_arrays(folder: Path, kind: type[T]) -> T:
    arrays = {name: np.load(file) for name, file in _files(folder, kind).items()}
    return kind(**{name: array if array.ndim else array.item() for name, array in arrays.items()})


def save_joined(file: Path, pieces: Sequence[np.ndarray]) -> None:
    """Save flat arrays as one, without the memory that joining them would take."""
    kind = pieces[0].dtype
    header = {"descr": kind.str, "fortran_order": False, "shape": (sum(map(len, pieces)),)}
    with file.open("wb") as stream:
        np.lib.format.write_array_header_1_0(stream, header)
        for piece in pieces:
            stream.write(np.ascontiguousarray(piece, kind).data)


def _files(folder: Path, kind: type) -> dict[str, Path]:
    return {name: folder / f"{kind.__name__}.{name}.npy" for name in signature(kind).parameters}
