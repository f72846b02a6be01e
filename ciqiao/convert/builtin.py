"""The model in the package: the language, the layers of words, and the review of their changes."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ciqiao.convert.archive import Archive
from ciqiao.convert.language_file import read_language
from ciqiao.convert.layer import Layer, Pair
from ciqiao.convert.model import Direction, Language, Model
from ciqiao.convert.model_file import model_in
from ciqiao.convert.review import reviewed
from ciqiao.convert.scoring import Scorer

FOLDER = Path(__file__).with_name("data")
LANGUAGE, WORDS, SCORER = "language.zip", "words.model", "scorer.json"


@cache
def language() -> Language:
    return read_language(FOLDER / LANGUAGE)


@cache
def scorer() -> Scorer:
    return Scorer.checked(json.loads((FOLDER / SCORER).read_bytes()))


@cache
def model() -> Model:
    stored = model_in(Archive(FOLDER / WORDS))
    return replace(stored, layers=_Reviewed(stored.layers))


class _Reviewed(Mapping[Direction, Sequence[Layer]]):
    def __init__(self, stored: Mapping[Direction, Sequence[Layer]]) -> None:
        self._stored = stored
        self._read = cache(lambda way: reviewed(stored[way], way, language().reader))

    def __getitem__(self, direction: Direction) -> Sequence[Layer]:
        return self._read(direction)

    def __iter__(self) -> Iterator[Direction]:
        return iter(self._stored)

    def __len__(self) -> int:
        return len(self._stored)


def knows(regions: Sequence[str], pairs: Sequence[Pair]) -> list[bool]:
    """For each pair, in the order of the two regions, whether the built-in model has it."""
    fold, (first, second) = language().reader.fold_pairs, regions
    forth, back = (
        {pair for layer in model().layers.get(way, ()) for pair in fold(layer.pairs())}
        for way in ((first, second), (second, first))
    )
    return [pair in forth or pair[::-1] in back for pair in fold(pairs)]
