"""Saving a dataclass or named tuple of arrays, in files that are named for its class and fields."""

from collections.abc import Sequence
from dataclasses import dataclass
from inspect import signature
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from ciqiao.workspace.tables import Output

T = TypeVar("T")


@dataclass(frozen=True)
class ArrayFiles(Generic[T]):
    kind: type[T]
    paths: dict[str, Path]

    def read(self) -> T:
        arrays = {name: np.load(path) for name, path in self.paths.items()}
        return self.kind(**{name: a if a.ndim else a.item() for name, a in arrays.items()})

    def write(self, value: T) -> None:
        for name, path in self.paths.items():
            np.save(path, getattr(value, name), allow_pickle=False)


@dataclass(frozen=True)
class Arrays(Generic[T]):
    """Declares a record of arrays in an `Output`, as `Table` does a table."""

    kind: type[T]

    def __get__(self, output: Output, owner: type) -> ArrayFiles[T]:
        prefix, names = self.kind.__name__, signature(self.kind).parameters
        return ArrayFiles(self.kind, {n: output.folder / f"{prefix}.{n}.npy" for n in names})


def save_joined(file: Path, pieces: Sequence[np.ndarray]) -> None:
    """Save flat arrays as one, without the memory that joining them would take."""
    kind = pieces[0].dtype
    header = {"descr": kind.str, "fortran_order": False, "shape": (sum(map(len, pieces)),)}
    with file.open("wb") as stream:
        np.lib.format.write_array_header_1_0(stream, header)
        for piece in pieces:
            stream.write(np.ascontiguousarray(piece, kind).data)
