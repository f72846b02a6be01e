"""Whether paired strings are translations, and whether people made them."""

from collections.abc import Sequence
from typing import TypeVar

from ciqiao.formats.twins import features_of, likeness, twin_paragraphs
from ciqiao.regions import Regions
from ciqiao.text.script import converter, fold, is_han

T = TypeVar("T")
Strings = Sequence[tuple[str, str]]

SAMPLED_STRINGS, SAMPLED_RIVALS = 60, 150
LEAST_LIKENESS = 0.25
# People seldom write a string of this many Han characters just as a converter would.
LONG_STRING = 12
SAMPLED_LONG_STRINGS = 1000


def spread(items: Sequence[T], most: int) -> Sequence[T]:
    return items[:: len(items) // most + 1]


def share_recognised(strings: Strings) -> float:
    """The share of the strings that are like their partners, and more so than like any other.

    Likeness alone would not do: unrelated texts of one kind are full of the same phrases.
    """
    sample, rivals = spread(strings, SAMPLED_STRINGS), spread(strings, SAMPLED_RIVALS)
    if not sample:
        return 0.0
    ones, others = (features_of(side) for side in zip(*sample, strict=True))
    strangers = features_of([second for _, second in rivals])
    recognised = 0
    for one, other in zip(ones, others, strict=True):
        own = likeness(one, other)
        recognised += own >= LEAST_LIKENESS and all(
            likeness(one, stranger) < own for stranger in strangers if stranger != other
        )
    return recognised / len(sample)


def twin_strings(firsts: Sequence[str], seconds: Sequence[str]) -> tuple[Strings, float]:
    """The twin paragraphs, and their share of the shorter page's text."""
    twins = [(firsts[row], seconds[column]) for row, column in twin_paragraphs(firsts, seconds)]
    shorter = min(sum(map(len, side)) for side in (firsts, seconds))
    return twins, sum(min(map(len, twin)) for twin in twins) / max(shorter, 1)


def long_strings(strings: Strings) -> Strings:
    sample = spread(strings, 10 * SAMPLED_LONG_STRINGS)
    long = [pair for pair in sample if min(len(_han(text)) for text in pair) >= LONG_STRING]
    return spread(long, SAMPLED_LONG_STRINGS)


def share_copied(strings: Strings) -> float:
    """The share of the strings that differ in nothing but script and punctuation."""
    return _share_alike([first for first, _ in strings], [second for _, second in strings])


def share_converted(strings: Strings, regions: Regions) -> float:
    """The share of the strings that OpenCC would have made of the other side's."""
    shares = [share_copied(strings)]
    firsts, seconds = ([_han(pair[side], others=" ") for pair in strings] for side in (0, 1))
    if regions[0].script != regions[1].script and regions[1].unfolding and regions[1].folding:
        # OpenCC names the configs that change words too with a p.
        forth, back = (converter(f"{name}p") for name in (regions[1].unfolding, regions[1].folding))
        shares.append(_share_alike(list(map(forth.convert, firsts)), seconds))
        shares.append(_share_alike(firsts, list(map(back.convert, seconds))))
    return max(shares)


def _share_alike(firsts: Sequence[str], seconds: Sequence[str]) -> float:
    ones, others = (fold("\n".join(map(_han, side))).split("\n") for side in (firsts, seconds))
    return sum(map(str.__eq__, ones, others)) / len(firsts) if firsts else 0.0


def _han(text: str, others: str = "") -> str:
    return "".join(character if is_han(character) else others for character in text)
