"""A model as one file: a zip archive of a JSON header, lists of words and NumPy arrays.

A released format never changes its meaning. Nothing in a file is run, and every index is checked
on loading, since the kernels check none.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ciqiao.convert.characters import Characters
from ciqiao.convert.chooser import WIDTH, Chooser
from ciqiao.convert.field import Field
from ciqiao.convert.model import Direction, Model
from ciqiao.convert.reading import Reader
from ciqiao.convert.rules import Rules
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.errors import InputError
from ciqiao.regions import REGIONS
from ciqiao.text.codes import CODE_POINTS, LINE_END
from ciqiao.text.tokens import CLASSES

FORMAT = 1
HEADER = "ciqiao-model.json"
MOST_BYTES = 1 << 30

_CHARACTERS = ("written", "forms", "odds", "native")
_RULES = ("partners", "odds", "validity", "lean", "telling", "stand_ins")


def model_bytes(model: Model) -> bytes:
    """The same model always gives the same bytes."""
    header = {
        "format": FORMAT,
        "regions": [region.name for region in model.regions],
        "known": model.known,
        "rejected": model.rejected,
    }
    reader = model.reader
    parts: dict[str, Any] = {
        "words": reader.lexicon.words.to_list(),
        "counts": reader.lexicon.counts.astype(np.float32),
        "joints": reader.joints,
        "folds": reader.folds,
    }
    for target, region in enumerate(model.regions):
        characters, rules = model.direction(target)
        parts |= {
            f"{region.name}/rules/{name}": each for name, each in rules.field._asdict().items()
        }
        for folder, owner, names in (
            (f"{region.name}/characters", characters, _CHARACTERS),
            (f"{region.name}/rules", rules, (*_RULES, "terms", "spellings")),
        ):
            parts |= {f"{folder}/{name}": getattr(owner, name) for name in names}
            # Steps between sorted keys are small, and so compress well.
            parts[f"{folder}/key_steps"] = np.diff(owner.chooser.keys, prepend=0)
            parts[f"{folder}/weights"] = owner.chooser.weights

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        members = dict(map(_member, parts, parts.values()))
        for name, data in {HEADER: json.dumps(header, indent=1).encode(), **members}.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            archive.writestr(member, data, zipfile.ZIP_DEFLATED, compresslevel=4)
    return content.getvalue()


def _member(name: str, part: list[str] | np.ndarray) -> tuple[str, bytes]:
    if isinstance(part, list):
        return f"{name}.txt", "".join(f"{word}\n" for word in part).encode()
    content = io.BytesIO()
    np.save(content, part, allow_pickle=False)
    return f"{name}.npy", content.getvalue()


def read_model(path: Path) -> Model:
    """Each direction is read when it is first used."""
    try:
        with path.open("rb") as file:
            is_zip = zipfile.is_zipfile(file) and path.stat().st_size <= MOST_BYTES
        archive = zipfile.ZipFile(io.BytesIO(path.read_bytes())) if is_zip else None
        if not archive or HEADER not in archive.namelist():
            raise InputError(
                f"{path}: neither a workspace nor a whole model file. "
                "`ciqiao export DIR --format model` writes one."
            )
        return _Members(path, archive).model()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except _DAMAGE as error:
        raise _damaged(path, error) from None


_DAMAGE = (
    *(ValueError, KeyError, TypeError, EOFError, MemoryError, RuntimeError, SyntaxError),
    *(zipfile.BadZipFile, zlib.error),
)


def _damaged(path: Path, error: Exception) -> InputError:
    return InputError(f"{path}: the model file is damaged ({error}). Export it again.")


class _Members:
    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self.archive = path, archive

    def model(self) -> Model:
        if sum(member.file_size for member in self.archive.infolist()) > MOST_BYTES:
            raise ValueError("it unpacks to more than 1 GB")
        header = json.loads(self.archive.read(HEADER))
        if header["format"] > FORMAT or not REGIONS.keys() >= set(header["regions"]):
            raise InputError(f"{self.path}: a later release wrote this model. Upgrade ciqiao.")
        first, second = (REGIONS[name] for name in header["regions"])
        known, rejected = (
            [(str(one), str(other)) for one, other in header[name]]
            for name in ("known", "rejected")
        )
        # For so long a list, making Python's strings would double the time.
        words = pl.Series([self.archive.read("words.txt").decode()]).str.split("\n")[0][:-1]
        if tuple(words[: len(CLASSES)]) != CLASSES:
            raise ValueError("words")
        counts = self.array("counts", np.float32, (len(words),), 0, np.inf).astype(np.float64)
        folds = self.array("folds", np.uint32, (2, None), 0, CODE_POINTS)
        if LINE_END in folds:
            raise ValueError("folds")
        reader = Reader(
            folds,
            Lexicon(pl.DataFrame({"word": words, "count": counts})),
            self.array("joints", np.uint16, (len(words),)),
        )
        return Model(
            (first, second),
            reader,
            lambda target: self.direction((first, second)[target].name, len(words)),
            known,
            rejected,
        )

    def direction(self, name: str, words: int) -> Direction:
        try:
            return Direction(
                self.characters(f"{name}/characters"), self.rules(f"{name}/rules", words)
            )
        except _DAMAGE as error:
            raise _damaged(self.path, error) from None

    def characters(self, folder: str) -> Characters:
        written = self.array(f"{folder}/written", np.uint32, (None,), 128, CODE_POINTS)
        return Characters(
            written,
            self.array(f"{folder}/forms", np.uint32, (len(written), WIDTH), 0, CODE_POINTS),
            self.array(f"{folder}/odds", np.float32, (len(written), WIDTH)),
            self.array(f"{folder}/native", np.uint32, (None,), 0, CODE_POINTS),
            self.chooser(folder),
        )

    def rules(self, folder: str, words: int) -> Rules:
        terms, spellings = self.words(f"{folder}/terms"), self.words(f"{folder}/spellings")
        if len(spellings) != len(terms):
            raise ValueError("spellings")
        rows, table = (len(terms),), (len(terms), WIDTH)
        return Rules(
            terms=terms,
            spellings=spellings,
            partners=self.array(f"{folder}/partners", np.int32, table, -1, len(terms)),
            odds=self.array(f"{folder}/odds", np.float32, table),
            validity=self.array(f"{folder}/validity", np.float32, table),
            lean=self.array(f"{folder}/lean", np.float32, rows),
            telling=self.array(f"{folder}/telling", np.float32, rows),
            is_known=np.zeros(rows, np.bool_),
            stand_ins=self.array(f"{folder}/stand_ins", np.int32, (words,), 0, words),
            field=Field(
                self.array(f"{folder}/typicality", np.int8, (words,)),
                self.array(f"{folder}/limits", np.float32, rows),
            ),
            chooser=self.chooser(folder),
        )

    def chooser(self, folder: str) -> Chooser:
        keys = np.cumsum(self.array(f"{folder}/key_steps", np.int64, (None,), 0, 1 << 48))
        return Chooser(keys, self.array(f"{folder}/weights", np.int8, (len(keys), WIDTH)))

    def words(self, name: str) -> list[str]:
        return self.archive.read(f"{name}.txt").decode().split("\n")[:-1]

    def array(
        self,
        name: str,
        kind: type,
        shape: Sequence[int | None],
        least: float = -np.inf,
        limit: float = np.inf,
    ) -> np.ndarray:
        array = np.load(io.BytesIO(self.archive.read(f"{name}.npy")), allow_pickle=False)
        fits = all(want in (None, size) for want, size in zip(shape, array.shape, strict=True))
        is_within = not array.size or least <= array.min() <= array.max() < limit
        if not (array.dtype == kind and fits and is_within):
            raise ValueError(name)
        return np.ascontiguousarray(array)
