"""The review of the built-in model's changes. It applies on loading, so one line mends one word."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ciqiao.convert.layer import Layer, Pair, Uses
from ciqiao.convert.model import Direction
from ciqiao.convert.reading import Reader

FILE = Path(__file__).with_name("data") / "review.tsv"
ALWAYS, DEPENDS, TECHNICAL, NEVER = VERDICTS = "always", "depends", "technical", "never"
TECHNICAL_FIELDS = ("software", "technical")
# The uses that a verdict of `always` counts as.
ALWAYS_USES = 20.0


def rows(direction: Direction) -> list[list[str]]:
    """The term, partner and verdict of each of the review's rows for one direction."""
    opening = "\t".join(direction) + "\t"
    lines = FILE.read_text("utf-8").splitlines()
    return [line.split("\t")[2:5] for line in lines if line.startswith(opening)]


def verdicts(direction: Direction, reader: Reader) -> dict[Pair, str]:
    """By folded pair. A pair that holds one way may hold the other, unless a row says otherwise."""
    found = {}
    for step in (-1, 1):
        own = [row for row in rows(direction[::step]) if step > 0 or row[2] != NEVER]  # type: ignore[arg-type]
        pairs = reader.fold_pairs([row[:2][::step] for row in own])
        for pair, (*_, verdict) in zip(pairs, own, strict=True):
            found[pair] = DEPENDS if step < 0 and verdict == ALWAYS else verdict
    return found


def reviewed(layers: Sequence[Layer], direction: Direction, reader: Reader) -> list[Layer]:
    """The layers less the pairs that do not hold, and above them those that always do."""
    found = verdicts(direction, reader)

    def sound(layer: Layer) -> Layer:
        is_technical = sum(layer.fields.get(name, 0) for name in TECHNICAL_FIELDS) > 0.5
        refused = (NEVER,) if is_technical else (NEVER, TECHNICAL)
        terms = [layer.terms[row] for row in layer.owners.tolist()]
        pairs = zip(terms, reader.fold_all(layer.partners), strict=True)
        return layer.with_pairs([found.get(pair) not in refused for pair in pairs])

    sure = [row for row in rows(direction) if row[2] == ALWAYS]
    chosen: dict[str, dict[str, float]] = defaultdict(dict)
    for term, (_, partner, _) in zip(reader.fold_all([row[0] for row in sure]), sure, strict=True):
        chosen[term][partner] = ALWAYS_USES
    uses = {term: Uses(sum(own.values()), 0, 0, own) for term, own in chosen.items()}
    return [*map(sound, layers), Layer.of("built-in review", "reviewed", {}, uses)]
