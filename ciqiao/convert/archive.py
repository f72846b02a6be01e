"""A zip archive of a JSON header, text and NumPy arrays. Nothing in one is run."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ciqiao.errors import InputError

HEADER = "ciqiao-model.json"
MOST_BYTES = 1 << 30
_DAMAGE = (
    *(ValueError, LookupError, TypeError, AttributeError, EOFError, MemoryError, RuntimeError),
    *(SyntaxError, OSError, zipfile.BadZipFile, zlib.error),
)


def archive_bytes(header: Mapping[str, Any], parts: Mapping[str, str | np.ndarray]) -> bytes:
    """The same parts always give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in {
            HEADER: json.dumps(header, ensure_ascii=False, indent=1),
            **parts,
        }.items():
            data = io.BytesIO()
            if isinstance(part, str):
                data.write(part.encode())
            else:
                np.save(data, part, allow_pickle=False)
            member = zipfile.ZipInfo(name if isinstance(part, str) else f"{name}.npy")
            member.create_system = 0
            # Hashes do not shrink, and are quicker to read as they are.
            how = zipfile.ZIP_STORED if name.endswith("keys") else zipfile.ZIP_DEFLATED
            archive.writestr(member, data.getvalue(), how)
    return content.getvalue()


@dataclass(frozen=True)
class Archive:
    """It holds no open file, and so can be pickled and forked."""

    path: Path
    content: bytes | None = None  # of a file that may be replaced while it is in use

    @classmethod
    def read(cls, path: Path) -> "Archive":
        try:
            content = path.read_bytes() if path.stat().st_size <= MOST_BYTES else b""
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        if zipfile.is_zipfile(io.BytesIO(content)):
            with cls(path, content).opened() as members:
                if sum(each.file_size for each in members.zipped.infolist()) > MOST_BYTES:
                    raise ValueError("it unpacks to more than 1 GB")
                if HEADER in members.zipped.namelist():
                    return cls(path, content)
        raise InputError(
            f"{path}: neither a workspace nor a whole model file. "
            "`ciqiao export DIR --format model` writes one."
        )

    @contextmanager
    def opened(self) -> Iterator["Members"]:
        """Whatever goes wrong within is the file's fault."""
        try:
            file = self.path if self.content is None else io.BytesIO(self.content)
            with zipfile.ZipFile(file) as zipped:
                yield Members(zipped)
        except InputError:
            raise
        except _DAMAGE as error:
            cause = f"the model file is damaged ({error}). Export it again."
            raise InputError(f"{self.path}: {cause}") from None


@dataclass(frozen=True)
class Members:
    zipped: zipfile.ZipFile

    def header(self) -> dict[str, Any]:
        return dict(json.loads(self.zipped.read(HEADER)))

    def text(self, name: str) -> str:
        return self.zipped.read(name).decode()

    def lines(self, name: str) -> list[str]:
        return self.text(name).split("\n")[:-1]

    def array(
        self,
        name: str,
        kind: type,
        shape: Sequence[int | None] = (None,),
        within: tuple[float, float] | None = None,
    ) -> np.ndarray:
        """Its values are from the first of `within`, and less than the second."""
        array = np.load(io.BytesIO(self.zipped.read(f"{name}.npy")), allow_pickle=False)
        fits = all(want in (None, size) for want, size in zip(shape, array.shape, strict=True))
        if not (array.dtype == kind and fits):
            raise ValueError(name)
        if within and array.size and not within[0] <= array.min() <= array.max() < within[1]:
            raise ValueError(name)
        return array
