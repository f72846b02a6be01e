"""The sources of the built-in model, as its manifest names them."""

import hashlib
import lzma
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ciqiao.align.parallel import align_strings
from ciqiao.convert.layer import Pair
from ciqiao.convert.model import Direction
from ciqiao.errors import InputError
from ciqiao.regions import REGIONS
from ciqiao.training.aligned import Translations
from ciqiao.training.opencc_tables import through

# Every line of a corpus whose number this divides is held out from learning how to spell.
HELD_OUT = 50


@dataclass(frozen=True)
class Manifest:
    file: Path
    folder: Path  # of the sources
    work: Path  # of the workspaces, and of the alignments

    @cached_property
    def entries(self) -> dict[str, Any]:
        return tomllib.loads(self.file.read_text("utf-8"))

    def check(self) -> None:
        for name, about in self.entries["sources"].items():
            file = self.folder / name
            if (
                not file.is_file()
                or hashlib.sha256(file.read_bytes()).hexdigest() != about["sha256"]
            ):
                raise InputError(f"{file}: is missing, or is not the file that {self.file} names")

    def lines(self, name: str) -> list[str]:
        return lzma.decompress((self.folder / name).read_bytes()).decode().splitlines()

    def strings(self, name: str, direction: Direction) -> list[Pair]:
        """Those of a table of translations that both regions have."""
        header, *rows = (line.split("\t") for line in self.lines(name))
        tags = [REGIONS[region].tags[0] for region in direction]
        if not set(tags) <= set(header):
            return []
        first, second = map(header.index, tags)
        return [(row[first], row[second]) for row in rows if row[first] and row[second]]

    def translations(self, name: str, direction: Direction) -> Translations:
        """Aligned once, and then kept in the work folder."""
        first, second = sorted(direction, key=list(REGIONS).index)
        file = self.work / "aligned" / f"{Path(name).name}.{first}-{second}.npz"
        if not file.exists():
            strings = self.strings(name, (first, second))
            found = Translations.of(
                align_strings(*([pair[at] for pair in strings] for at in (0, 1)))
            )
            file.parent.mkdir(parents=True, exist_ok=True)
            texts = ["\n".join(side).encode() for side in found[:2]]
            np.savez(file, *(np.frombuffer(text, np.uint8) for text in texts), found.links)
        *texts, links = np.load(file).values()
        sides: list[list[str]] = [
            text.tobytes().decode().split("\n") if len(text) else [] for text in texts
        ]
        whole = Translations(sides[0], sides[1], links)
        return whole if direction[0] == first else whole.turned()

    def proposals(self, direction: Direction) -> list[Pair]:
        lines = self.file.with_name("proposals.tsv").read_text("utf-8").splitlines()
        header, *rows = (line.split("\t") for line in lines if not line.startswith("#"))
        columns = []
        for name in direction:
            plain = through([row[0] for row in rows], REGIONS[name].unfolding)
            columns.append(
                [row[header.index(name)] or same for row, same in zip(rows, plain, strict=True)]
            )
        return list(zip(*columns, strict=True))
