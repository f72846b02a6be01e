"""Spans of text: finding those that are terms, and telling them apart without making strings."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import LINE_END, Codes, decode
from ciqiao.text.prefetch import prefetch
from ciqiao.text.trie import LOOK_AHEAD, NONE, SEARCHES_AT_ONCE, Trie, words_at

Ints = NDArray[np.integer]
Floats = NDArray[np.floating]
Flags = NDArray[np.bool_]

_HASH_BASE = 0x9E3779B97F4A7C15


def find_terms(codes: Codes, ends: Ints, trie: Trie) -> NDArray[np.int32]:
    """Every run of whole tokens that spells a term, as three rows: term, first and last token.

    `ends` are the tokens' end offsets. Runs come in order of their first token, then their last.
    """
    codes = codes.view()
    codes.flags.writeable = False
    ends, room = ends.astype(np.int32, copy=False), 3 * len(ends) + 1
    while True:
        found = np.empty((3, room), np.int32)
        needed = _find_terms(codes, ends, trie, found)
        if needed < room:
            return found[:, :needed]
        room = needed + 1


@kernel
def _find_terms(codes: Codes, ends: Ints, trie: Trie, found: NDArray[np.int32]) -> int:
    # For each offset, the token that ends there.
    closed = np.full(len(codes) + 1, NONE, np.int32)
    starts = np.zeros(len(ends), np.int32)
    for token, end in enumerate(ends):
        closed[end] = token
    starts[1:] = ends[:-1]
    total = 0
    for block in range(0, len(ends), SEARCHES_AT_ONCE):
        words = words_at(codes, starts[block : block + SEARCHES_AT_ONCE], trie)
        for row in range(len(words)):
            at, last = np.uint32(min(total, found.shape[1] - 1)), closed[np.uint32(words[row, 1])]
            found[0, at], found[1, at], found[2, at] = words[row, 2], block + words[row, 0], last
            total += last != NONE
    return total


def find_strings(codes: Codes, trie: Trie) -> NDArray[np.int32]:
    """Every place where a term is spelled, as three rows: term, first and last character."""
    return find_terms(codes, np.arange(1, len(codes) + 1, dtype=np.int32), trie)


@kernel
def count_strings(codes: Codes, trie: Trie, terms: int) -> NDArray[np.int32]:
    """How often each term is spelled, wherever the cuts fall."""
    counts = np.zeros(terms, np.int32)
    for block in range(0, len(codes), SEARCHES_AT_ONCE):
        starts = np.arange(block, min(block + SEARCHES_AT_ONCE, len(codes))).astype(np.int32)
        for word in words_at(codes, starts, trie)[:, 2]:
            counts[np.uint32(word)] += 1
    return counts


@kernel
def follow(ends: NDArray[np.int32]) -> Flags:
    """The places that are reached from the first, when each leads to its end."""
    reached, at = np.zeros(len(ends), np.bool_), 0
    while at < len(ends):
        reached[at], at = True, ends[at]
    return reached


@kernel
def _repeats(keys: NDArray[np.uint64], bits: int) -> tuple[Ints, Flags]:
    slots, firsts = np.full(1 << bits, NONE, np.int32), np.empty(len(keys), np.uint32)
    counts, is_first = np.zeros(len(keys), np.uint32), np.empty(len(keys), np.bool_)
    shift, base = np.uint64(64 - bits), np.uint64(_HASH_BASE)
    for at, key in enumerate(keys):
        later = keys[min(at + LOOK_AHEAD, len(keys) - 1)]
        prefetch(np.int64(slots.ctypes.data) + 4 * np.int64(later * base >> shift))
        slot = np.uint32(key * base >> shift)
        while slots[slot] != NONE and keys[np.uint32(slots[slot])] != key:
            slot = np.uint32((slot + 1) & (len(slots) - 1))
        if slots[slot] == NONE:
            slots[slot] = at
        firsts[at] = slots[slot]
    for first in firsts:
        counts[first] += 1
    for at, first in enumerate(firsts):
        counts[at], is_first[at] = counts[first], first == at
    return counts, is_first


def repeats(keys: NDArray[np.uint64]) -> tuple[Ints, Flags]:
    """For each key, how often it occurs, and whether this is the first time."""
    return _repeats(keys, (3 * len(keys) // 2 + 1).bit_length())


@kernel
def _running_hashes(codes: Codes, inverse: np.uint64) -> NDArray[np.uint64]:
    """The hash of each beginning of the text, and what moves one from each place to the start."""
    running = np.zeros((len(codes) + 1, 2), np.uint64)
    power = shift = np.uint64(1)
    for at, code in enumerate(codes):
        power, shift = power * np.uint64(_HASH_BASE), shift * inverse
        running[at + 1, 0], running[at, 1] = running[at, 0] + power * code, shift
    return running


@kernel
def _span_keys(running: NDArray[np.uint64], starts: Ints, ends: Ints) -> NDArray[np.uint64]:
    keys = np.empty(len(starts), np.uint64)
    for at, start in enumerate(starts):
        keys[at] = (running[ends[at], 0] - running[start, 0]) * running[start, 1]
    return keys


class SpanKeys:
    """A 64-bit polynomial hash of any span of a text, the same wherever the string stands."""

    def __init__(self, codes: Codes) -> None:
        self._running = _running_hashes(codes, np.uint64(pow(_HASH_BASE, -1, 1 << 64)))

    def __call__(self, starts: Ints, ends: Ints) -> NDArray[np.uint64]:
        places = (np.require(each, np.int32, ["C", "W"]) for each in (starts, ends))
        return _span_keys(self._running, *places)


def span_texts(codes: Codes, starts: Ints, ends: Ints) -> pl.Series:
    """The text of each span. None may hold a line end."""
    sizes = ends.astype(np.int64) - starts + 1
    stops = sizes.cumsum()
    lines = codes.take(
        np.arange(sizes.sum()) + np.repeat(starts - stops + sizes, sizes), mode="clip"
    )
    lines[stops - 1] = LINE_END
    return pl.Series([decode(lines)]).str.split("\n").explode().head(len(starts))


def excerpts(codes: Codes, starts: Ints, ends: Ints, margin: int) -> pl.Series:
    """Each span with up to `margin` characters of its line on either side."""
    breaks = np.insert(np.flatnonzero(codes == LINE_END), 0, -1)
    line = np.searchsorted(breaks, starts)
    opens = np.maximum(starts - margin, breaks[line - 1] + 1)
    return span_texts(codes, opens, np.minimum(ends + margin, breaks[line]))
