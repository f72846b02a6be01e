"""Which of a page's paragraphs, or a list's items, translate which of the source's."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from ciqiao.formats.twins import LEAST_LIKENESS, features_of, likeness, twin_paragraphs

# The source's index for each index of the target.
Pairs = dict[int, int]
# Converts texts, as well as can be done before anything is learned.
Gloss = Callable[[Sequence[str]], Sequence[str]]

# Of a paragraph's features, the share that shows it to have been merged into its neighbour.
LEAST_CONTAINED, FEWEST_FEATURES = 0.6, 8
LEAST_LIKENESS_IF_MOVED = 0.6
# With up to this many features, a text may well share none with its translation.
LONGEST_PHRASE = 16


class Item(NamedTuple):
    identity: object  # the digests of its source: for the target, as the record has them, if it has
    text: str
    kind: object
    name: str = ""  # such as a subtitle's timing
    is_ours: bool = False
    is_own: bool = False  # is known to translate nothing
    is_new: bool = False  # came to the source after the record was made


class Pairing:
    def __init__(self, sources: Sequence[Item], targets: Sequence[Item], gloss: Gloss) -> None:
        self._sources, self._targets = list(sources), targets
        self.pairs: Pairs = {}
        # The target's indexes whose partners stand in their places, but are nothing like them.
        self.doubtful: set[int] = set()
        self._by_identity()
        self._by_name()
        self._in_gaps(self._by_likeness)
        rows, columns = self._unpaired()
        if rows and any(self._is_open(column) for column in columns):
            # 鼠标 is like 滑鼠 only once it is converted.
            for row, text in zip(rows, gloss([sources[row].text for row in rows]), strict=True):
                self._sources[row] = sources[row]._replace(text=text)
            self._in_gaps(self._by_likeness)
            self._far_apart()
            self._in_gaps(self._by_place)
        self._in_gaps(self._ours_in_order)

    def _is_open(self, column: int) -> bool:
        return not (self._targets[column].is_ours or self._targets[column].is_own)

    def _in_gaps(self, pair: Callable[[list[int], list[int]], Pairs]) -> None:
        """Between two pairs, one kind of entry at a time."""
        for rows, columns in list(self._gaps()):
            for kind in dict.fromkeys(self._targets[column].kind for column in columns):
                if own := [row for row in rows if self._sources[row].kind == kind]:
                    self.pairs |= pair(own, [c for c in columns if self._targets[c].kind == kind])

    def in_order(self) -> Pairs:
        """The most pairs that rise on both sides. People's come first, since they cannot move."""
        fixed = _rising({t: s for t, s in self.pairs.items() if not self._targets[t].is_ours})
        places, limits = [*fixed], [-1, *fixed.values(), len(self._sources)]
        fitting = {
            t: s
            for t, s in self.pairs.items()
            if limits[at := bisect_left(places, t)] < s < limits[at + 1]
        }
        return _rising(fixed | fitting)

    def merged(self) -> dict[int, int]:
        """The target's index for each of the source's that a person joined to its neighbour."""
        partners = {s: t for t, s in self.pairs.items() if not self._targets[t].is_ours}
        taken, found = set(self.pairs.values()), {}
        for row in (row for row in range(len(self._sources)) if row not in taken):
            for near in (each for each in (row - 1, row + 1) if each in partners):
                items = self._sources[row], self._sources[near], self._targets[partners[near]]
                own, neighbour, joined = features_of([item.text for item in items])
                own -= neighbour
                if len(own) >= FEWEST_FEATURES and len(own & joined) >= LEAST_CONTAINED * len(own):
                    found[row] = partners[row] = partners[near]
        return found

    def _unpaired(self) -> tuple[list[int], list[int]]:
        taken = set(self.pairs.values())
        return (
            [row for row in range(len(self._sources)) if row not in taken],
            [column for column in range(len(self._targets)) if column not in self.pairs],
        )

    def _by_identity(self) -> None:
        ones = [item.identity for item in self._sources]
        others = [item.identity or object() for item in self._targets]
        matcher = SequenceMatcher(None, ones, others, autojunk=len(ones) > 2000)
        for row, column, size in matcher.get_matching_blocks():
            self.pairs |= {column + n: row + n for n in range(size)}
        rows, columns = self._unpaired()
        free: dict[object, list[int]] = {}
        for row in reversed(rows):
            free.setdefault(ones[row], []).append(row)
        self.pairs |= {c: free[others[c]].pop() for c in columns if free.get(others[c])}

    def _by_name(self) -> None:
        rows, columns = self._unpaired()
        counts = Counter(item.name for item in self._sources)
        named = {name: row for row in rows if (name := self._sources[row].name)}
        for column in columns:
            if (name := self._targets[column].name) in named and counts[name] == 1:
                self.pairs[column] = named.pop(name)

    def _gaps(self) -> Iterator[tuple[list[int], list[int]]]:
        taken = set(self.pairs.values())
        fence = [(-1, -1), *_rising(self.pairs).items(), (len(self._targets), len(self._sources))]
        for (left, top), (right, bottom) in pairwise(fence):
            rows = [row for row in range(top + 1, bottom) if row not in taken]
            columns = [column for column in range(left + 1, right) if column not in self.pairs]
            if rows and columns:
                yield rows, columns

    def _by_likeness(self, rows: list[int], columns: list[int]) -> Pairs:
        ones = [self._sources[row].text for row in rows]
        others = [self._targets[column].text for column in columns]
        twins = twin_paragraphs(ones, others)
        # It also pairs by place, which is for `_by_place` to judge.
        features = features_of(ones), features_of(others)
        return {
            columns[column]: rows[row]
            for row, column in twins
            if likeness(features[0][row], features[1][column]) >= LEAST_LIKENESS
        }

    def _far_apart(self) -> None:
        """What a person moved as well as edited, or wrote in another place."""
        rows, columns = self._unpaired()
        columns = list(filter(self._is_open, columns))
        if not columns or len(rows) * len(columns) > 250_000:
            return
        ones = dict(zip(rows, features_of([self._sources[r].text for r in rows]), strict=True))
        others = features_of([self._targets[column].text for column in columns])
        for column, other in zip(columns, others, strict=True):
            alike, row = max(((likeness(one, other), r) for r, one in ones.items()), default=(0, 0))
            is_sure = alike >= LEAST_LIKENESS_IF_MOVED and len(other) >= FEWEST_FEATURES
            if is_sure and self._sources[row].kind == self._targets[column].kind:
                self.pairs[column] = row
                del ones[row]

    def _by_place(self, rows: list[int], columns: list[int]) -> Pairs:
        """A person's wording may share no character with the source's."""
        columns = list(filter(self._is_open, columns))
        # An entry that the record lacks was rewritten from one that it has, or is the person's own.
        if not any(self._targets[column].identity for column in columns):
            rows = [row for row in rows if not self._sources[row].is_new]
        pairs = dict(zip(columns, rows, strict=True)) if len(rows) == len(columns) else {}
        for column, row in pairs.items():
            one, other = features_of([self._sources[row].text, self._targets[column].text])
            if len(one) > LONGEST_PHRASE and likeness(one, other) < LEAST_LIKENESS / 3:
                self.doubtful.add(column)
        return pairs

    def _ours_in_order(self, rows: list[int], columns: list[int]) -> Pairs:
        ours = [column for column in columns if self._targets[column].is_ours]
        return dict(zip(ours, rows, strict=False))


def _rising(pairs: Pairs) -> Pairs:
    ends: list[int] = []
    last: list[int] = []
    before: dict[int, int | None] = {}
    for column in sorted(pairs):
        length = bisect_left(ends, pairs[column])
        before[column] = last[length - 1] if length else None
        ends[length : length + 1], last[length : length + 1] = [pairs[column]], [column]
    series = last[-1:]
    while series and (previous := before[series[-1]]) is not None:
        series.append(previous)
    return {column: pairs[column] for column in reversed(series)}
