"""Where terms occur in cut text. A term is one token, or several in a row."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.contexts.profiles import Ids
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import Tokens
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import Codes, han_table
from ciqiao.text.tokens import EDGE, SPACE
from ciqiao.words.spans import find_terms

# Occurrences that agree this many tokens to either side are copies, and count as one.
COPY_REACH = 4


def without_idle_spaces(tokens: Tokens, codes: Codes) -> NDArray[np.bool_]:
    """Which tokens to keep. A space between Han words is a pause; any other is typography."""
    spaces = np.flatnonzero(tokens.ids == SPACE)
    after = tokens.ends[spaces]
    keep = np.ones(len(tokens.ids), np.bool_)
    keep[spaces] = han_table()[codes[after - 2]] & han_table()[codes[after % len(codes)]]
    return keep


@kernel
def _surroundings(ids: Ids, firsts: Ids, lasts: Ids) -> NDArray[np.uint32]:
    hashes = np.empty(len(firsts), np.uint32)
    for number in range(len(firsts)):
        mixed = np.uint64(0)
        for direction in (-1, 1):
            at = firsts[number] if direction < 0 else lasts[number]
            for _ in range(COPY_REACH):
                at += direction
                word = ids[at] if 0 <= at < len(ids) else EDGE
                mixed = (mixed + np.uint64(word + 1)) * np.uint64(0x9E3779B97F4A7C15)
                mixed ^= mixed >> np.uint64(29)
                if word == EDGE:
                    break
        hashes[number] = mixed >> np.uint64(32)
    return hashes


def find_occurrences(
    codes: Codes, tokens: Tokens, lexicon: Lexicon, is_term: NDArray[np.bool_]
) -> tuple[Ids, pl.DataFrame]:
    """The tokens that serve as contexts, and each occurrence of a term among them.

    A term that the lexicon does not cut out (its count is 0) occurs wherever whole tokens spell
    it. `first` and `last` are tokens, `start` and `end` characters, and `draw` is a hash of the
    surroundings: equal for copies, and otherwise a repeatable random number.
    """
    is_phrase = is_term & (lexicon.counts == 0)
    runs = find_terms(codes, tokens.ends, lexicon.trie)
    phrases, firsts, lasts = runs[:, is_phrase[runs[0]] & (runs[2] > runs[1])]
    single = np.flatnonzero(is_term[tokens.ids]).astype(np.int32)
    firsts, lasts = np.append(single, firsts), np.append(single, lasts)
    starts, ends = tokens.starts[firsts], tokens.ends[lasts]

    keep = without_idle_spaces(tokens, codes)
    ids, renumbered = tokens.ids[keep], np.cumsum(keep, dtype=np.int32) - 1
    firsts, lasts = renumbered[firsts], renumbered[lasts]
    return ids, pl.DataFrame(
        {
            "term": np.append(tokens.ids[single], phrases),
            "first": firsts,
            "last": lasts,
            "start": starts,
            "end": ends,
            "draw": _surroundings(ids, firsts, lasts),
        }
    )
