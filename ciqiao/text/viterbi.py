"""The segmentation kernel: the likeliest path through a trie's words, as token ids."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import LINE_END, Codes
from ciqiao.text.tokens import EDGE, LATIN, NUMBER, SPACE, UNKNOWN
from ciqiao.text.trie import LOOK_AHEAD, NONE, ROOT, WORD, Trie, child, look_ahead


@njit(inline="always")
def _is_digit(code: int) -> bool:
    return 48 <= code <= 57


@njit(inline="always")
def _is_letter(code: int) -> bool:
    return 97 <= code <= 122 or 65 <= code <= 90


@njit(nogil=True)
def inside_string(codes: Codes, at: int) -> bool:
    """Whether a cut before `at` would split a Latin word or a number such as 3.14."""
    if at == 0 or at >= len(codes) or codes[at] > 122 or codes[at - 1] > 122:
        return False
    before, after = codes[at - 1], codes[at]
    if after == 46:
        return _is_digit(before) and at + 1 < len(codes) and _is_digit(codes[at + 1])
    if before == 46:
        return _is_digit(after) and at > 1 and _is_digit(codes[at - 2])
    return (_is_digit(before) or _is_letter(before)) and (_is_digit(after) or _is_letter(after))


@njit(nogil=True)
def smallest_token(codes: Codes, start: int, trie: Trie) -> tuple[int, int]:
    """The end and id of the character, Latin word or number at `start`."""
    if codes[start] == LINE_END:
        return start + 1, EDGE
    if codes[start] == 32:
        return start + 1, SPACE
    end, node = start + 1, child(trie, ROOT, codes[start])
    kind = LATIN if _is_letter(codes[start]) else NUMBER if _is_digit(codes[start]) else UNKNOWN
    while inside_string(codes, end):
        if _is_letter(codes[end]):
            kind = LATIN
        if node != NONE:
            node = child(trie, node, codes[end])
        end += 1
    return end, kind if node == NONE or trie[node, WORD] == NONE else trie[node, WORD]


@kernel
def best_path(
    codes: Codes,
    trie: Trie,
    weights: NDArray[np.float64],
    rare_weight: float,
    joinable: NDArray[np.bool_],
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The ids and end offsets of the tokens whose weights have the greatest sum.

    As in jieba, each run is solved from its end, and a tie goes to the longer first word.
    """
    ids, ends = np.empty(len(codes), np.int32), np.empty(len(codes), np.int32)
    # Only as much of it as the longest run needs is ever touched.
    best = np.empty(len(codes) + 1)
    tokens = first = 0
    while first < len(codes):
        last = first + 1
        while joinable[codes[first]] and last < len(codes) and joinable[codes[last]]:
            last += 1
        best[last - first] = 0.0

        # The best first token of each suffix waits in the unused tail of the output.
        for start in range(last - 1, first - 1, -1):
            look_ahead(trie, codes, start + LOOK_AHEAD)
            if codes[start] <= 122 and inside_string(codes, start):
                continue
            top, top_end, top_word, end = -np.inf, 0, 0, start + 1
            node = child(trie, ROOT, codes[np.uint32(start)])
            while node != NONE:
                word = trie[np.uint32(node), WORD]
                is_ascii = codes[np.uint32(end - 1)] <= 122
                if word != NONE and not (is_ascii and inside_string(codes, end)):
                    score = weights[np.uint32(word)] + best[np.uint32(end - first)]
                    if score >= top:
                        top, top_end, top_word = score, end, word
                if end == last:
                    break
                node, end = child(trie, node, codes[np.uint32(end)]), end + 1
            if top == -np.inf:
                top_end, top_word = smallest_token(codes, start, trie)
                top = rare_weight + best[top_end - first]
            best[start - first], ids[start], ends[start] = top, top_word, top_end

        while first < last:
            ids[tokens], ends[tokens] = ids[first], ends[first]
            first = ends[tokens]
            tokens += 1
    return ids[:tokens], ends[:tokens]
