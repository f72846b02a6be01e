"""A model as one file. Each layer is a TSV of its counts, with its context weights beside it.

A released format never changes its meaning.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import permutations
from pathlib import Path
from typing import Any, get_args

import numpy as np

from ciqiao.convert.archive import Archive, Members, archive_bytes
from ciqiao.convert.contexts import Weights
from ciqiao.convert.layer import Kind, Layer
from ciqiao.convert.model import Direction, Model, Pairs
from ciqiao.convert.scoring import Scorer
from ciqiao.errors import InputError
from ciqiao.regions import REGIONS

FORMAT = 2
COLUMNS = ("source", "target", "chosen", "seen", "kept", "own")
_LISTS = ("known", "rejected", "memory")


def model_bytes(model: Model) -> bytes:
    header: dict[str, Any] = {"format": FORMAT, "regions": model.regions, "layers": []}
    header["scorer"] = model.scorer and asdict(model.scorer)
    for name in _LISTS:
        header[name] = {
            "-".join(way): pairs for way, pairs in getattr(model, name).items() if pairs
        }
    parts: dict[str, str | np.ndarray] = {}
    for direction, layers in model.layers.items():
        for number, layer in enumerate(layers):
            folder = f"{'-'.join(direction)}/{number}"
            about = {"name": layer.name, "kind": layer.kind, "fields": layer.fields}
            header["layers"].append({"folder": folder, **about})
            parts[f"{folder}/counts.tsv"] = "".join(_lines(layer))
            parts[f"{folder}/keys"] = layer.contexts.keys
            parts[f"{folder}/weights"] = layer.contexts.steps
    return archive_bytes(header, parts)


def _lines(layer: Layer) -> Iterator[str]:
    """A term with no partner has a row with an empty target."""
    yield "\t".join(COLUMNS) + "\n"
    for term, uses in layer.uses().items():
        for partner, chosen in (uses.chosen or {"": 0}).items():
            counts = (f"{round(count, 2):.6g}" for count in (chosen, *uses[:3]))
            yield "\t".join([term, partner, *counts]) + "\n"


def read_model(path: Path) -> Model:
    return model_in(Archive.read(path))


def model_in(archive: Archive) -> Model:
    """Each direction is read when it is first used."""
    with archive.opened() as members:
        header = members.header()
        regions = [str(name) for name in header["regions"]]
        if header["format"] > FORMAT or not REGIONS.keys() >= set(regions):
            raise InputError(f"{archive.path}: a later release wrote this model. Upgrade ciqiao.")
        if len(set(regions)) < 2:
            raise ValueError("regions")
        if header["format"] == 1:
            from ciqiao.convert import format_1

            layers = StoredLayers(archive, regions, format_1.layers)
            lists: dict[str, Any] = format_1.lists(header)
            return Model(regions, layers, **lists)
        scorer = header["scorer"] and Scorer.checked(header["scorer"])
        lists = {name: _pairs(header[name]) for name in _LISTS}
        return Model(regions, StoredLayers(archive, regions, _layers), scorer, **lists)


def _pairs(stored: Mapping[str, Sequence[Sequence[str]]]) -> Pairs:
    return {
        (way.split("-")[0], way.split("-")[1]): [
            (" ".join(one.splitlines()), " ".join(other.splitlines())) for one, other in pairs
        ]
        for way, pairs in stored.items()
    }


class StoredLayers(Mapping[Direction, Sequence[Layer]]):
    def __init__(
        self,
        archive: Archive,
        regions: Sequence[str],
        read: Callable[[Members, Direction], list[Layer]],
    ) -> None:
        self._archive, self._read = archive, read
        self._layers: dict[Direction, list[Layer] | None] = dict.fromkeys(permutations(regions, 2))

    def __getitem__(self, direction: Direction) -> Sequence[Layer]:
        if (layers := self._layers[direction]) is None:
            with self._archive.opened() as members:
                layers = self._layers[direction] = self._read(members, direction)
        return layers

    def __iter__(self) -> Iterator[Direction]:
        return iter(self._layers)

    def __len__(self) -> int:
        return len(self._layers)


def _layers(members: Members, direction: Direction) -> list[Layer]:
    folder = "-".join(direction) + "/"
    own = [about for about in members.header()["layers"] if about["folder"].startswith(folder)]
    return [_layer(members, about) for about in own]


def _layer(members: Members, about: Mapping[str, Any]) -> Layer:
    folder, width = about["folder"], len(COLUMNS)
    cells = members.text(f"{folder}/counts.tsv").replace("\n", "\t").split("\t")[width:-1]
    terms, partners = (np.array(cells[column::width], object) for column in (0, 1))
    numbers = np.array([cells[column::width] for column in range(2, width)], np.float32).T
    is_sound = (numbers >= 0).all() and np.isfinite(numbers).all() and (terms != "").all()
    if len(cells) % width or not is_sound or about["kind"] not in get_args(Kind):
        raise ValueError(f"{folder}/counts.tsv")
    is_first, is_pair = np.append(True, terms[1:] != terms[:-1])[: len(terms)], partners != ""
    keys = members.array(f"{folder}/keys", np.uint32)
    if (keys[1:] <= keys[:-1]).any():
        raise ValueError(f"{folder}/keys")
    return Layer(
        str(about["name"]),
        about["kind"],
        {str(name): abs(float(share)) for name, share in about["fields"].items()},
        terms[is_first].tolist(),
        numbers[is_first, 1:],
        (is_first.cumsum() - 1)[is_pair],
        partners[is_pair].tolist(),
        numbers[is_pair, 0],
        Weights(keys, members.array(f"{folder}/weights", np.int8, (len(keys), 1))),
    )
