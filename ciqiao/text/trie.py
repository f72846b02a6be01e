"""A compiled trie over code points, kept in one table whose slots are its nodes.

A word's first character is its own slot, which keeps the busiest nodes together. Deeper nodes are
hashed. Nearly all the time of a search goes to cache misses, so the layout is made to avoid them.

Kernels in other files inline these functions, and numba's cache does not notice an edit here.
After one, delete the `__pycache__` folders.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import LINE_END, Codes
from ciqiao.text.prefetch import prefetch

Trie = NDArray[np.int32]
# A node's fields, side by side so that one step reads one cache line. CHILDREN has the bit
# `code % 32` of each child set, which ends most searches without another read.
PARENT, CODE, WORD, CHILDREN = range(4)
ROOT, NONE = -2, -1
NODE_BYTES = 16
DIRECT_SLOTS = 0x10000
# How many searches ahead the slots are fetched.
LOOK_AHEAD = 24
# So many searches go side by side, and their state stays in the processor's nearest caches.
SEARCHES_AT_ONCE = 1024


@njit(inline="always")
def _hashed(trie: Trie, parent: int, code: int) -> int:
    mixed = ((np.int64(parent) << 21) + np.int64(code)) * 0x2545F4914F6CDD1D >> 32
    return int(DIRECT_SLOTS + (mixed & (len(trie) - DIRECT_SLOTS - 1)))


@njit(inline="always")
def _slot(trie: Trie, parent: int, code: int) -> int:
    """The slot that holds this child, or the free one where it belongs."""
    if parent == ROOT and code < DIRECT_SLOTS:
        return int(np.int64(code))
    slot = _hashed(trie, parent, code)
    while True:
        held, by = trie[np.uint32(slot), CODE], trie[np.uint32(slot), PARENT]
        if by == NONE or (by == parent and held == code):
            return slot
        slot = slot + 1 if slot + 1 < len(trie) else DIRECT_SLOTS


@njit(inline="always")
def look_ahead(trie: Trie, codes: Codes, at: int) -> None:
    """Fetch the likely slots of the second and third characters of a later search from `at`."""
    if at + 2 < len(codes):
        second = _hashed(trie, codes[at], codes[at + 1])
        table = np.int64(trie.ctypes.data)
        prefetch(table + NODE_BYTES * second)
        prefetch(table + NODE_BYTES * _hashed(trie, second, codes[at + 2]))


@njit(inline="always")
def child(trie: Trie, parent: int, code: int) -> int:
    """The node that `code` leads to, or NONE."""
    if parent != ROOT and not (trie[np.uint32(parent), CHILDREN] >> (code & 31)) & 1:
        return NONE
    slot = _slot(trie, parent, code)
    return NONE if trie[np.uint32(slot), PARENT] == NONE else slot


@njit(nogil=True)
def words_at(codes: Codes, starts: NDArray[np.int32], trie: Trie) -> NDArray[np.int32]:
    """Rows of (number in `starts`, end, word) for the words that begin there, in that order.

    The searches advance a character at a time, all together. So their cache misses overlap, and
    whether one goes on is arithmetic, where a branch would be mispredicted every other time.
    """
    size = len(starts)
    numbers, nodes = np.arange(size).astype(np.uint32), np.empty(size, np.uint32)
    found, places = np.empty((4 * size, 3), np.int32), np.zeros(size + 1, np.int32)
    for at in range(size):
        nodes[at] = _slot(trie, ROOT, codes[np.uint32(starts[at])])
    total, length = 0, 1
    while size:
        if total + size > len(found):
            found = np.concatenate((found, found))
        going = 0
        for at in range(size):
            number, node = numbers[at], nodes[at]
            end, word = starts[number] + length, trie[node, WORD]
            free = np.uint32(total)
            found[free, 0], found[free, 1], found[free, 2] = number, end, word
            total += word != NONE
            code = codes[np.uint32(min(end, len(codes) - 1))]
            numbers[np.uint32(going)], nodes[np.uint32(going)] = number, node
            has_child = (trie[node, PARENT] != NONE) & (trie[node, CHILDREN] >> (code & 31))
            going += has_child & (end < len(codes))
        for at in range(going):
            nodes[at] = _slot(trie, nodes[at], codes[np.uint32(starts[numbers[at]] + length)])
        size, length = going, length + 1

    # A counting sort, which keeps each search's words in order of length.
    for row in range(total):
        places[np.uint32(found[row, 0] + 1)] += 1
    for at in range(len(starts)):
        places[at + 1] += places[at]
    ordered = np.empty((total, 3), np.int32)
    for row in range(total):
        number = np.uint32(found[row, 0])
        place = np.uint32(places[number])
        places[number] += 1
        for column in range(3):
            ordered[place, column] = found[row, column]
    return ordered


@kernel
def _insert(trie: Trie, words: Codes, first_id: int) -> None:
    node, word = ROOT, first_id
    for code in words:
        if code == LINE_END:
            if node != ROOT:
                trie[node, WORD] = word
            node, word = ROOT, word + 1
            continue
        if node != ROOT:
            trie[node, CHILDREN] |= 1 << (code & 31)
        slot = _slot(trie, node, code)
        if trie[slot, PARENT] == NONE:
            trie[slot, PARENT], trie[slot, CODE], trie[slot, CHILDREN] = node, code, 0
        node = slot


def build_trie(words: Codes, first_id: int = 0) -> Trie:
    """A trie of words, given one to a line and numbered from `first_id`."""
    # At most one hashed node for each later character, and free slots for a search to end at.
    is_character = words != LINE_END
    hashed = np.count_nonzero(is_character[1:] & is_character[:-1])
    hashed += np.count_nonzero(words >= DIRECT_SLOTS)
    trie = np.full((DIRECT_SLOTS + (1 << int(1.25 * hashed).bit_length()), 4), NONE, np.int32)
    _insert(trie, words, first_id)
    return trie
