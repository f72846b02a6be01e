"""Bit patterns: which characters of a full form an abbreviation keeps (1) and drops (0)."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, compress, pairwise
from math import comb

from ciqiao.text.script import is_han

NEGATIONS = "[不非未无没]"
# Table 1 of the 2006 paper: for each length, the commonest pattern and its probability.
TABLE_1 = {
    2: ("10", 0.87),
    3: ("101", 0.44),
    4: ("1010", 0.56),
    5: ("10101", 0.66),
    6: ("101001", 0.51),
    7: ("1010001", 0.55),
    8: ("10101010", 0.21),
}
FIRST_KEPT = TABLE_1[2][1]


def abbreviates(short: str, full: str) -> bool:
    """Whether, of two folded terms that mean the same, the first abbreviates the second.

    It must keep scattered characters in order, and at most two thirds of them. So neither a
    piece (数据 of 数据库) nor a name spelt with one syllable less (布兰德, 布兰纳德) counts.
    """
    is_piece = len(short) != 1 and short in full
    return (
        not is_piece
        and 3 * len(short) <= 2 * len(full)
        and all(map(is_han, short))
        and is_subsequence(short, full)
    )


def kept(full: str, bits: str) -> str:
    return "".join(compress(full, map(int, bits)))


def patterns_of(short: str, full: str) -> Iterator[str]:
    """Every pattern that makes `short` of `full`, those that keep early characters first."""
    if not short:
        yield "0" * len(full)
    elif is_subsequence(short, full):
        if short[0] == full[0]:
            yield from ("1" + rest for rest in patterns_of(short[1:], full[1:]))
        yield from ("0" + rest for rest in patterns_of(short, full[1:]))


def is_subsequence(short: str, full: str) -> bool:
    rest = iter(full)
    return all(character in rest for character in short)


def by_word(bits: str, words: Sequence[str]) -> list[str]:
    return [bits[start:end] for start, end in pairwise(accumulate(map(len, words), initial=0))]


def pattern_prior(bits: str) -> float:
    """P(bit | n). Patterns that Table 1 omits share the rest, most if they keep the first bit."""
    top, probability = TABLE_1.get(len(bits), ("", 0.0))
    if bits == top:
        return probability
    return (1 - probability) * _other_pattern(len(bits), bits[0] == "1")


def length_prior(m: int, n: int) -> float:
    """P(m | n): the sum of `pattern_prior` over the patterns that keep m characters of n."""
    top, probability = TABLE_1.get(n, ("", 0.0))
    has_top = top.count("1") == m
    others = (comb(n - 1, m - 1) - has_top) * _other_pattern(n, True)
    others += comb(n - 1, m) * _other_pattern(n, False)
    return has_top * probability + (1 - probability) * others


def _other_pattern(n: int, keeps_first: bool) -> float:
    each_half = 2.0 ** (n - 1) - 1
    total = FIRST_KEPT * (each_half - (n in TABLE_1)) + (1 - FIRST_KEPT) * each_half
    return (FIRST_KEPT if keeps_first else 1 - FIRST_KEPT) / total
