"""Pairing the paragraphs of twin pages, which translate each other, by content and order."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ciqiao.text.script import HAN, fold

Features = frozenset[str]
Twin = tuple[int, int]

LEAST_LIKENESS = 0.3
# Up to this many pairs of paragraphs are all compared. More are first parted at sure twins.
MOST_COMPARISONS = 400
MOST_COMPARISONS_UNPARTED = 100_000
# Unlike paragraphs are twins by their place alone if they are as few and as short as headings.
MOST_BY_PLACE, LONGEST_HEADING = 3, 12

_TOKEN = re.compile(f"{HAN}|[a-z0-9]+")


def twin_paragraphs(firsts: Sequence[str], seconds: Sequence[str]) -> list[Twin]:
    """The indexes of the paragraphs that translate each other, rising on both sides.

    A paragraph that was added, dropped, moved or rewritten has no twin.
    """
    ones, others = features_of(firsts), features_of(seconds)
    twins: list[Twin] = []
    stretches = [(range(len(ones)), range(len(others)))]
    while stretches:
        rows, columns = stretches.pop()
        size = len(rows) * len(columns)
        if size > MOST_COMPARISONS and (sure := _anchors(ones, others, rows, columns)):
            twins += sure
            stretches += _gaps(sure, rows, columns)
        elif size <= MOST_COMPARISONS_UNPARTED:
            twins += _best_path(ones, others, rows, columns)
    twins.sort()
    for rows, columns in list(_gaps(twins, range(len(ones)), range(len(others)))):
        if len(rows) == len(columns) <= MOST_BY_PLACE and twins:
            twins += (
                (row, column)
                for row, column in zip(rows, columns, strict=True)
                if max(len(firsts[row]), len(seconds[column])) <= LONGEST_HEADING
                or likeness(ones[row], others[column]) >= LEAST_LIKENESS / 2
            )
    return sorted(twins)


def features_of(texts: Sequence[str]) -> list[Features]:
    """Each text's folded characters and Latin words, and each two of those in a row."""
    folded = fold("\n".join(text.replace("\n", " ") for text in texts)).split("\n")
    tokens = map(_TOKEN.findall, folded[: len(texts)])
    return [frozenset([*each, *map("".join, pairwise(each))]) for each in tokens]


def likeness(one: Features, other: Features) -> float:
    """Dice's coefficient."""
    return 2 * len(one & other) / (len(one) + len(other) or 1)


def likely_partners(ones: Sequence[Features], others: Sequence[Features]) -> list[Twin]:
    """Texts that share more features with each other alone than with any third, in any order."""
    own, theirs = _sole_holders(ones), _sole_holders(others)
    votes = Counter((own[feature], theirs[feature]) for feature in own.keys() & theirs.keys())
    partners: dict[int, int] = {}
    taken: set[int] = set()
    for row, column in sorted(votes, key=lambda twin: (-votes[twin], twin)):
        if row not in partners and column not in taken:
            partners[row] = column
            taken.add(column)
    return sorted(partners.items())


def _sole_holders(texts: Sequence[Features]) -> dict[str, int]:
    holders: dict[str, int] = {}
    for number, features in enumerate(texts):
        for feature in features:
            holders[feature] = -1 if feature in holders else number
    return {feature: number for feature, number in holders.items() if number >= 0}


def _anchors(
    ones: Sequence[Features], others: Sequence[Features], rows: range, columns: range
) -> list[Twin]:
    """The longest rising series of sure twins, as in a patience diff."""
    found = likely_partners(ones[rows.start : rows.stop], others[columns.start : columns.stop])
    ends: list[int] = []
    last: list[Twin] = []
    before: dict[Twin, Twin | None] = {}
    for twin in ((rows[row], columns[column]) for row, column in found):
        if likeness(ones[twin[0]], others[twin[1]]) >= 1.5 * LEAST_LIKENESS:
            length = bisect_left(ends, twin[1])
            before[twin] = last[length - 1] if length else None
            ends[length : length + 1], last[length : length + 1] = [twin[1]], [twin]
    series = last[-1:]
    while series and (previous := before[series[-1]]):
        series.append(previous)
    return series[::-1]


def _gaps(twins: Sequence[Twin], rows: range, columns: range) -> Iterator[tuple[range, range]]:
    fence = [(rows.start - 1, columns.start - 1), *twins, (rows.stop, columns.stop)]
    for (top, left), (bottom, right) in pairwise(fence):
        if bottom - top > 1 and right - left > 1:
            yield range(top + 1, bottom), range(left + 1, right)


def _best_path(
    ones: Sequence[Features], others: Sequence[Features], rows: range, columns: range
) -> Iterator[Twin]:
    """The rising twins whose likeness has the greatest sum."""
    best = [[0.0] * (len(columns) + 1)]
    for row in rows:
        above, sums = best[-1], [0.0]
        for at, column in enumerate(columns):
            alike = likeness(ones[row], others[column])
            # Squared, so that two faint likenesses do not outweigh a clear one.
            sums.append(
                max(sums[-1], above[at + 1], above[at] + alike**2 * (alike >= LEAST_LIKENESS))
            )
        best.append(sums)
    row, at = len(rows), len(columns)
    while row and at:
        if best[row][at] == best[row - 1][at]:
            row -= 1
        elif best[row][at] == best[row][at - 1]:
            at -= 1
        else:
            row, at = row - 1, at - 1
            yield rows[row], columns[at]
