"""The values of a JSON or YAML file, with where each stands.

A value is a number: its place among the file's keys and values, in their order. They are held in
arrays, since a large file has millions. `Tree.node` gives the same as objects.
"""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ciqiao.formats.pieces import Piece, Source

STRING, MAPPING, LIST, OTHER = range(4)
# The list of a file's documents, or of its lines.
ROOTS = 0


class Scalar(NamedTuple):
    text: str
    piece: Callable[[], Piece]  # made only for the few strings that matter


class Mapping(NamedTuple):
    entries: list[tuple[Scalar, "Node"]]

    def get(self, key: str) -> "Node":
        return next((value for name, value in self.entries if name.text == key), None)


Node = Scalar | Mapping | list["Node"] | None


class Tree(ABC):
    def __init__(self, source: Source) -> None:
        self.source = source
        self.kinds = bytearray([LIST])
        # Each value's extent, with its quotation marks or brackets.
        self.starts, self.ends = array("i", [0]), array("i", [len(source.text)])
        # The first value after each that is not within it.
        self.nexts = array("i", [1])

    @abstractmethod
    def text(self, value: int) -> str:
        """What a string says, or how a number is written."""

    @abstractmethod
    def piece(self, value: int, text: str | None = None) -> Piece:
        """`text` spares the work of finding it again."""

    def items(self, value: int) -> Iterator[int]:
        """Of a mapping, its keys and values by turns."""
        item, nexts = value + 1, self.nexts
        while item < nexts[value]:
            yield item
            item = nexts[item]

    def entries(self, mapping: int) -> Iterator[tuple[int, int]]:
        key, nexts = mapping + 1, self.nexts
        while key < nexts[mapping]:
            value = nexts[key]
            yield key, value
            key = nexts[value]

    def names(self, mapping: int) -> tuple[str, ...]:
        names, key, nexts, text = [], mapping + 1, self.nexts, self.text
        while key < nexts[mapping]:
            names.append(text(key))
            key = nexts[nexts[key]]
        return tuple(names)

    def value_at(self, mapping: int, place: int) -> int:
        value = self.nexts[mapping + 1]
        for _ in range(place):
            value = self.nexts[self.nexts[value]]
        return value

    def get(self, mapping: int | None, name: str) -> int | None:
        if mapping is None or self.kinds[mapping] != MAPPING:
            return None
        return next((value for key, value in self.entries(mapping) if self.text(key) == name), None)

    def node(self, value: int) -> Node:
        kind = self.kinds[value]
        if kind == MAPPING:
            return Mapping([(self._scalar(k), self.node(v)) for k, v in self.entries(value)])
        if kind == LIST:
            return [self.node(item) for item in self.items(value)]
        return self._scalar(value) if kind == STRING else None

    def _scalar(self, value: int) -> Scalar:
        return Scalar(self.text(value), partial(self.piece, value))
