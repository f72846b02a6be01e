"""Words that mix Han with one short Latin word or number: QR码, 3D列印, 维生素C, 双11.

That string counts as one letter of the word. A space may stand between it and the Han, since
much technical writing puts one there.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ciqiao.corpus.segment import Tokens
from ciqiao.text.codes import Codes, encode
from ciqiao.text.script import HAN
from ciqiao.text.tokens import SPACE
from ciqiao.words.spans import Flags, Ints, SpanKeys, repeats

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
_IS_CONNECTOR = np.isin(np.arange(0x2020), encode(" -–_./\\:,+&'’@=~"))


def _is_alphanumeric(codes: Codes) -> Flags:
    return _IS_ALPHANUMERIC.take(codes, mode="clip")


def letter_ends(codes: Codes) -> Ints:
    """Where each character, Latin word or number ends."""
    inside = _is_alphanumeric(codes)
    inside[:-1] &= inside[1:]
    return np.flatnonzero(~inside) + 1


def connectors(codes: Codes, tokens: Tokens) -> Ints:
    """The tokens that only join two parts of a longer string, as in COVID-19 and Windows 10."""
    ends = tokens.ends[:-1]
    signs = np.flatnonzero(_IS_CONNECTOR.take(codes[ends - 1], mode="clip"))
    return signs[_is_alphanumeric(codes[ends[signs]]) & _is_alphanumeric(codes[ends[signs] - 2])]


def short_strings(codes: Codes, tokens: Tokens) -> Ints:
    """The tokens that may be the Latin part of a word."""
    starts, ends = tokens.starts, tokens.ends
    found = np.flatnonzero(_is_alphanumeric(codes[starts]) & (ends - starts <= LONGEST_STRING))
    return found[_is_alphanumeric(_spelt(codes, starts[found], ends[found])).all(axis=0)]


def _spelt(codes: Codes, starts: Ints, ends: Ints) -> Codes:
    """A column of codes for each short string, its last one repeated to fill the column."""
    return codes[np.minimum(starts + np.arange(LONGEST_STRING)[:, None], ends - 1)]


def mixed_spans(
    codes: Codes, tokens: Tokens, is_han: Flags, strings: Ints, keys: SpanKeys
) -> Iterator[tuple[Ints, Ints, Ints]]:
    """The starts and ends of the strings with a few Han tokens, and how often each must occur.

    The same Han with any string makes a frame. 年 and 上 frame hundreds of strings, and make a word
    with none. So a span must take some share of its frame's uses, and of its string's.
    """
    starts, ends = tokens.starts, tokens.ends
    is_number = _spelt(codes, starts[strings], ends[strings]).max(axis=0) <= ord("9")
    is_busy = is_number | (ends[strings] - starts[strings] == 1)
    uses, _ = repeats(keys(starts[strings], ends[strings]))
    of_string = uses * np.where(is_busy, BUSY_STRING_SHARE, STRING_SHARE)

    def reaches(step: int) -> list[tuple[Ints, Flags]]:
        """For 0, 1, ... Han tokens in one direction: the furthest token, and if there are any."""
        # The text ends with a line end, which so also stands before its first token.
        at = strings + step * (tokens.ids[strings + step] == SPACE)
        found = [(strings, np.ones(len(strings), np.bool_))]
        for _ in range(MOST_HAN_TOKENS):
            at = (at + step) % len(is_han)
            found.append((at, found[-1][1] & is_han[at]))
        return found

    after = reaches(1)
    for before, (firsts, has_left) in enumerate(reaches(-1)):
        for lasts, has_right in after[before == 0 : MOST_HAN_TOKENS - before + 1]:
            chosen = np.flatnonzero(has_left & has_right)
            opens, closes, inner = starts[firsts[chosen]], ends[lasts[chosen]], strings[chosen]
            frames = keys(opens, starts[inner]) * np.uint64(3) + keys(ends[inner], closes)
            framed, _ = repeats(frames + is_number[chosen])
            of_frame = framed * np.where(is_number[chosen], NUMBER_SHARE, LATIN_SHARE)
            yield opens, closes, np.maximum(of_frame, of_string[chosen]).astype(np.uint32)
