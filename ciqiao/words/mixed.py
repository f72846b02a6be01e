"""Words that mix Han with one short Latin word or number: QR码, 3D列印, 维生素C, 双11.

That string counts as one letter of the word. A space may stand between it and the Han, since
much technical writing puts one there.
"""

import numpy as np
import polars as pl

from ciqiao.script import HAN
from ciqiao.text.codes import Codes
from ciqiao.text.lexicon import SPACE
from ciqiao.text.segment import Tokens
from ciqiao.words.spans import Flags, Ints, SpanKeys

# A longer string is a word in its own right, and Linux内核 a phrase.
LONGEST_STRING = 4
MOST_HAN_TOKENS = 3
# The share of its frame that a candidate must take. A股 has H股 beside it, but most numbers count.
LATIN_SHARE, NUMBER_SHARE = 0.15, 0.7
# The share of its string's uses that it must take. Numbers and single letters have many other uses.
STRING_SHARE, BUSY_STRING_SHARE = 0.05, 0.01
STRING = "[a-z0-9]+"
IS_STRING = pl.col("word").str.contains(f"^{STRING}$")
IS_MIXED = pl.col("word").str.contains(f"^(?:{HAN}+ ?{STRING}(?: ?{HAN}+)?|{STRING} ?{HAN}+)$")
LETTERS = pl.col("word").str.count_matches(f"{STRING}|[^ ]").cast(pl.Int32)

_IS_ALPHANUMERIC = np.array([chr(code).isalnum() for code in range(128)] + [False])
_CONNECTORS = np.array([ord(sign) for sign in " -–_./\\:,+&'’@=~"])


def _is_alphanumeric(codes: Codes) -> Flags:
    return _IS_ALPHANUMERIC[np.minimum(codes, 128)]


def letter_ends(codes: Codes) -> Ints:
    """Where each character, Latin word or number ends."""
    inside = _is_alphanumeric(codes)
    inside[:-1] &= inside[1:]
    return np.flatnonzero(~inside) + 1


def connectors(codes: Codes, tokens: Tokens) -> Ints:
    """The tokens that only join two parts of a longer string, as in COVID-19 and Windows 10."""
    ends = tokens.ends[:-1]
    signs = np.flatnonzero(np.isin(codes[ends - 1], _CONNECTORS))
    return signs[_is_alphanumeric(codes[ends[signs]]) & _is_alphanumeric(codes[ends[signs] - 2])]


def short_strings(codes: Codes, tokens: Tokens) -> Ints:
    """The tokens that may be the Latin part of a word."""
    starts, ends = tokens.starts, tokens.ends
    found = np.flatnonzero(_is_alphanumeric(codes[starts]) & (ends - starts <= LONGEST_STRING))
    others = np.insert((~_is_alphanumeric(codes)).cumsum(dtype=np.int32), 0, 0)
    return found[others[ends[found]] == others[starts[found]]]


def mixed_spans(codes: Codes, tokens: Tokens, is_han: Flags, keys: SpanKeys) -> pl.DataFrame:
    """Each short string with a few of the Han tokens beside it: `key`, `start` and `length`.

    The same Han with any string makes a frame. 年 and 上 frame hundreds of strings, and make a word
    with none. So a span is `needed` some share of the times that its frame occurs, and of those
    that its string does.
    """
    starts, ends, strings = tokens.starts, tokens.ends, short_strings(codes, tokens)
    digits = np.insert(np.cumsum(codes < ord("a"), dtype=np.int32), 0, 0)
    is_number = digits[ends[strings]] - digits[starts[strings]] == (ends - starts)[strings]
    of_frame = np.where(is_number, NUMBER_SHARE, LATIN_SHARE)
    is_busy = is_number | (ends[strings] - starts[strings] == 1)
    _, kinds, uses = np.unique(
        keys(starts[strings], ends[strings]), return_inverse=True, return_counts=True
    )
    least = uses[kinds] * np.where(is_busy, BUSY_STRING_SHARE, STRING_SHARE)

    def reaches(step: int) -> list[tuple[Ints, Flags]]:
        """For 0, 1, ... Han tokens in one direction: the furthest token, and if there are any."""
        # The text ends with a line end, which so also stands before its first token.
        at = strings + step * (tokens.ids[strings + step] == SPACE)
        found = [(strings, np.ones(len(strings), np.bool_))]
        for _ in range(MOST_HAN_TOKENS):
            at = (at + step) % len(is_han)
            found.append((at, found[-1][1] & is_han[at]))
        return found

    def spans(firsts: Ints, lasts: Ints, chosen: Flags) -> pl.DataFrame:
        opens, closes, inner = starts[firsts[chosen]], ends[lasts[chosen]], strings[chosen]
        frames = keys(opens, starts[inner]) * np.uint64(3) + keys(ends[inner], closes)
        return pl.DataFrame(
            {
                "key": keys(opens, closes),
                "start": opens,
                "length": closes - opens,
                "frame": frames + is_number[chosen],
                "share": of_frame[chosen],
                "least": least[chosen],
            }
        )

    after = reaches(1)
    found = pl.concat(
        spans(firsts, lasts, opens & closes)
        for before, (firsts, opens) in enumerate(reaches(-1))
        for lasts, closes in after[before == 0 : MOST_HAN_TOKENS - before + 1]
    )
    needed = pl.max_horizontal(pl.col("share") * pl.len().over("frame"), "least")
    return found.select("key", "start", "length", needed=needed.cast(pl.UInt32))
