"""Finding phrases in text by their hashes, with whole arrays at a time.

Model files hold these keys, so the hash never changes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.text.codes import Codes, encode

Ints = NDArray[np.intp]
Floats = NDArray[np.float32]
Flags = NDArray[np.bool_]
Keys = NDArray[np.uint64]

MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
# For fewer look-ups than this, a binary search is quicker than building a directory.
MANY = 20_000
WHOLE, PREFIX = 1, 2


class Places(NamedTuple):
    """Stretches of a text, each with the number of what stands there."""

    items: Ints
    starts: Ints
    ends: Ints

    def where(self, chosen: Flags | Ints) -> "Places":
        return Places(self.items[chosen], self.starts[chosen], self.ends[chosen])

    def is_within(self, is_outer: Flags | bool = True) -> Flags:
        """Whether each lies in a longer one of the `is_outer`. They must be in order."""
        is_within = np.zeros(len(self.ends), np.bool_)
        is_within[1:] = np.maximum.accumulate(self.ends * is_outer)[:-1] >= self.ends[1:]
        return is_within


def _prefix_keys(phrases: Sequence[str]) -> Iterator[tuple[Ints, Keys, Flags]]:
    """For each length: the phrases that reach it, their keys so far, and which of them end."""
    codes, lengths = encode("".join(phrases)), np.fromiter(map(len, phrases), np.intp)
    rows: NDArray = np.flatnonzero(lengths)
    at, ends = (np.cumsum(lengths) - lengths)[rows], np.cumsum(lengths)[rows]
    keys = np.zeros(len(rows), np.uint64)
    while len(rows):
        keys, at = (keys + codes[at]) * MULTIPLIER, at + 1
        yield rows, keys, at == ends
        rows, keys, at, ends = (each[at < ends] for each in (rows, keys, at, ends))


def keys_of(phrases: Sequence[str]) -> Keys:
    found = np.zeros(len(phrases), np.uint64)
    for rows, keys, _ in _prefix_keys(phrases):
        found[rows] = keys
    return found


@dataclass(frozen=True, eq=False)
class Index:
    """Sorted keys that are spread evenly, as hashes are."""

    keys: NDArray[np.unsignedinteger]

    @cached_property
    def _directory(self) -> tuple[int, NDArray[np.int32]]:
        """For each value of the top bits, the first key that is no less."""
        bits = len(self.keys).bit_length() + 1
        shift = 8 * self.keys.itemsize - bits
        sizes = np.bincount((self.keys >> shift).astype(np.intp), minlength=1 << bits)
        return shift, (np.cumsum(sizes) - sizes).astype(np.int32)

    def find(self, wanted: NDArray) -> tuple[Ints, Ints]:
        """The positions in `wanted` of the keys that are here, and their positions here."""
        if not len(self.keys):
            return np.empty(0, np.intp), np.empty(0, np.intp)
        if len(wanted) < MANY:
            slots = self.keys.searchsorted(wanted)
            held = self.keys.take(slots, mode="clip")
        else:
            shift, directory = self._directory
            slots = directory.take((wanted >> shift).astype(np.intp)).astype(np.intp)
            held = self.keys.take(slots, mode="clip")
            behind = np.flatnonzero((held < wanted) & (wanted <= self.keys[-1]))
            while len(behind):
                slots[behind] += 1
                held[behind] = self.keys[slots[behind]]
                behind = behind[held[behind] < wanted[behind]]
        found = (held == wanted).nonzero()[0]
        return found, slots[found]


@dataclass(frozen=True, eq=False)
class Phrases(Index):
    """Phrases and their prefixes, as a trie would hold them. They are numbered in order of key."""

    kinds: NDArray[np.uint8]  # WHOLE, PREFIX or both

    @classmethod
    def of(cls, phrases: Sequence[str]) -> "Phrases":
        levels = list(_prefix_keys(phrases))
        every = np.concatenate([np.empty(0, np.uint64), *(keys for _, keys, _ in levels)])
        is_whole = np.concatenate([np.empty(0, np.bool_), *(ends for *_, ends in levels)])
        keys, slots = np.unique(every, return_inverse=True)
        kinds = np.zeros(len(keys), np.uint8)
        kinds[slots[is_whole]] = WHOLE
        kinds[slots[~is_whole]] |= PREFIX
        return cls(keys, kinds)

    @cached_property
    def whole_keys(self) -> Keys:
        return self.keys[self.kinds & WHOLE > 0]

    @cached_property
    def _numbers(self) -> NDArray[np.int32]:
        return np.cumsum(self.kinds & WHOLE, dtype=np.int32) - 1

    def __len__(self) -> int:
        return len(self.whole_keys)

    def numbers(self, phrases: Sequence[str]) -> Ints:
        """Each phrase's number, or -1."""
        numbers = np.full(len(phrases), -1)
        found, slots = Index(self.whole_keys).find(keys_of(phrases))
        numbers[found] = slots
        return numbers

    def by_length(self, text: Codes, starts: Ints) -> Iterator[tuple[int, NDArray, Ints]]:
        """The numbers and starts of the phrases at these starts. The text ends in a line end."""
        keys, length = np.zeros(len(starts), np.uint64), 0
        while len(starts):
            keys, length = (keys + text.take(starts + length)) * MULTIPLIER, length + 1
            found, slots = self.find(keys)
            kinds = self.kinds.take(slots)
            whole, going = (kinds & WHOLE).nonzero()[0], found[kinds >= PREFIX]
            yield length, self._numbers.take(slots[whole]), starts[found[whole]]
            keys, starts = keys[going], starts[going]

    def places(self, text: Codes, starts: Ints) -> Places:
        """Every phrase at these starts, in order of start, and then the longest first."""
        levels = [np.empty((3, 0), np.intp)]
        levels += [np.array([items, at, at + n]) for n, items, at in self.by_length(text, starts)]
        columns = np.concatenate(levels[::-1], axis=1)
        return Places(*columns[:, columns[1].argsort(kind="stable")])


def expanded(bounds: Ints, items: Ints) -> tuple[Ints, Ints]:
    """Item k has the rows from `bounds[k]` to `bounds[k + 1]`: each with its item's position."""
    sizes = bounds[items + 1] - bounds[items]
    owners = np.arange(len(items)).repeat(sizes)
    return owners, np.arange(len(owners)) + (bounds[items] + sizes - sizes.cumsum())[owners]
