"""All that a converter has learned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ciqiao.convert.characters import Characters
from ciqiao.convert.reading import Reader
from ciqiao.convert.rules import Rules
from ciqiao.regions import Regions


class Direction(NamedTuple):
    characters: Characters
    rules: Rules


@dataclass(frozen=True, eq=False)
class Model:
    regions: Regions
    reader: Reader
    direction: Callable[[int], Direction]  # into the first region or the second
    # The pairs that the user gave when mining, in the order of the regions.
    known: Sequence[tuple[str, str]]
    rejected: Sequence[tuple[str, str]]
