"""The model in the package: the language, the layers of words, and the review of their changes."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ciqiao.convert.archive import Archive
from ciqiao.convert.language_file import read_language
from ciqiao.convert.layer import Layer, Pair, Uses
from ciqiao.convert.model import Direction, Language, Model
from ciqiao.convert.model_file import model_in
from ciqiao.convert.scoring import Scorer

FOLDER = Path(__file__).with_name("data")
LANGUAGE, WORDS, SCORER, REVIEW = "language.zip", "words.model", "scorer.json", "review.tsv"
# The uses that a verdict counts as. `depends` vouches for a pair, and leaves it to the counts.
VERDICT_USES = {"always": 20.0, "depends": 0.01}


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


class _Reviewed(dict[Direction, Sequence[Layer]]):
    """Verdicts apply on loading, so that one line of the review mends a word with no rebuilding."""

    def __init__(self, stored: Mapping[Direction, Sequence[Layer]]) -> None:
        self._stored = stored

    def get(self, direction: Direction, default: object = None) -> Sequence[Layer]:  # type: ignore[override]
        if direction not in self:
            self[direction] = reviewed(self._stored[direction], direction)
        return self[direction]


def verdicts(direction: Direction) -> Iterator[tuple[str, str, str]]:
    """The term, partner and verdict of each of the review's rows for one direction."""
    opening = "\t".join(direction) + "\t"
    for line in (FOLDER / REVIEW).read_text("utf-8").splitlines():
        if line.startswith(opening):
            term, partner, verdict = line.split("\t")[2:5]
            yield term, partner, verdict


def reviewed(layers: Sequence[Layer], direction: Direction) -> list[Layer]:
    """The layers less the pairs that are wrong, and above them a layer of those that are right."""
    rows, reader = list(verdicts(direction)), language().reader
    terms, keys = (reader.fold_all([row[column] for row in rows]) for column in (0, 1))
    wrong, right = defaultdict(set), defaultdict(dict)
    for term, key, (_, partner, verdict) in zip(terms, keys, rows, strict=True):
        if verdict == "wrong":
            wrong[term].add(key)
        else:
            right[term][partner] = VERDICT_USES[verdict]
    uses = {term: Uses(sum(chosen.values()), 0, 0, chosen) for term, chosen in right.items()}

    def sound(layer: Layer) -> Layer:
        pairs = zip(layer.owners.tolist(), reader.fold_all(layer.partners), strict=True)
        return layer.with_pairs([key not in wrong.get(layer.terms[row], ()) for row, key in pairs])

    return [*map(sound, layers), Layer.of("built-in review", "reviewed", {}, uses)]


def knows(regions: Sequence[str], pairs: Sequence[Pair]) -> list[bool]:
    """For each pair, in the order of the two regions, whether the built-in model has it."""
    fold, (first, second) = language().reader.fold_all, regions
    known = {
        pair[::step]
        for step, direction in ((1, (first, second)), (-1, (second, first)))
        for layer in model().layers.get(direction, ())
        for pair in zip([term for term, _ in layer.pairs()], fold(layer.partners), strict=True)
    }
    keys = fold([term for pair in pairs for term in pair])
    return [pair in known for pair in zip(keys[::2], keys[1::2], strict=True)]
