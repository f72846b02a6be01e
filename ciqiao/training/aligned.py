"""A layer from translations: what the translators wrote at each place of each phrase."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.align.parallel import Alignment
from ciqiao.convert import builtin
from ciqiao.convert.contexts import REACH, Features, Weights, features_of, pair_weights
from ciqiao.convert.keys import Phrases
from ciqiao.convert.layer import Layer, Pair, Uses, added
from ciqiao.convert.model import Language, Model
from ciqiao.convert.reading import Reader, codes_of
from ciqiao.regions import Region, Regions
from ciqiao.text.script import HAN
from ciqiao.training.regression import WIDTH, Examples, learn
from ciqiao.training.samples import Side, field_shares

# The start and end of a phrase in the source, and those of its translation in the target.
Link = tuple[int, int, int, int]
LONGEST_PHRASE, LONGEST_GAP = 8, 3
# Among several projects, one counts for this many uses at most, since it repeats its own choice.
MOST_USES = 10
# For learning contexts: each slot's penalty, the step, and the least weight kept.
PENALTIES, PACE, LEAST_WEIGHT = np.array([1, 1, 1, 1, 1, 1, 1, 4], np.float32), 0.3, 0.15
_is_phrase = re.compile(f"{HAN}{{1,{LONGEST_PHRASE}}}").fullmatch


class Translations(NamedTuple):
    """One project's strings. `links` has a row for each link, led by its string's number."""

    sources: Sequence[str]
    targets: Sequence[str]
    links: NDArray

    @classmethod
    def of(cls, alignment: Alignment) -> "Translations":
        links = alignment.links.select(
            "string", "first_start", "first_end", "second_start", "second_end"
        )
        return cls(alignment.firsts, alignment.seconds, links.to_numpy().astype(np.intp))

    def turned(self) -> "Translations":
        return Translations(self.targets, self.sources, self.links[:, [0, 3, 4, 1, 2]])


class Project:
    """The strings end to end, with the offset in the target of each offset in the source."""

    def __init__(self, translations: Translations, reader: Reader) -> None:
        source, self.written = (
            "".join(f"{each}\n" for each in side) or "\n" for side in translations[:2]
        )
        self.reading = reader.read(codes_of(source))
        self.source, self.target = reader.fold(source), reader.fold(self.written)
        self._starts = [
            np.array([0, *accumulate(len(s) + 1 for s in side)]) for side in translations[:2]
        ]
        strings = translations.links[:, 0]
        links = (
            translations.links[:, 1:]
            + np.repeat([each[strings] for each in self._starts], 2, axis=0).T
        )
        # Each line end links to its twin, so that a string's first and last words have a neighbour.
        ends = np.repeat(self._starts, 2, axis=0).T - [1, 0, 1, 0]
        self._lows, self._highs = np.full((2, len(source) + 1), -1)
        self._is_inner = np.zeros(len(source) + 1, np.bool_)
        # What the translators changed: terms, and neighbours that they joined, parted or swapped.
        self.changed: set[str] = set()
        ordered = sorted(map(tuple, np.vstack([links, ends]).tolist()))
        for link in ordered[1:]:
            self._take(link)
        for before, after in pairwise(ordered):
            self._take_gap(before, after)

    def _take(self, link: Link) -> None:
        start, end, low, high = link
        old, new = self.source[start:end], self.target[low:high]
        self._lows[start], self._highs[end] = low, high
        # What the two share at either end answers character by character: 默认值, 預設值.
        head, tail = _shared(old, new), _shared(old[::-1], new[::-1])
        for at in range(1, min(head, len(old) - 1) + 1):
            self._lows[start + at] = self._highs[start + at] = low + at
        for at in range(1, min(tail, len(old) - 1) + 1):
            self._lows[end - at] = self._highs[end - at] = high - at
        if old != new:
            self.changed.add(old)
            self._is_inner[start + 1 : end] = True

    def _take_gap(self, before: Link, after: Link) -> None:
        """What lies between two neighbours that stay in order was replaced, dropped or added."""
        if after[3] == before[2] and after[0] == before[1]:
            self.changed.add(self.source[before[0] : after[1]])
        old, new = self.source[before[1] : after[0]], self.target[before[3] : after[2]]
        if after[2] < before[3] or old == new or max(len(old), len(new)) > LONGEST_GAP:
            return
        head = _shared(old, new)
        tail = _shared(old[head:][::-1], new[head:][::-1])
        start, end, low, high = before[1] + head, after[0] - tail, before[3] + head, after[2] - tail
        if start < end and low < high:
            self._take((start, end, low, high))
        elif not (head or tail):
            self.changed.add(self.source[before[0] : after[1]])

    def outcomes(self, terms: Sequence[str]) -> tuple[list[str], list[str | None], NDArray]:
        """At each place of these terms: the term, what stands for it if that is known, its span."""
        places = self.reading.find(Phrases.of(terms))
        # Within a longer term (服务器), a word (服务) says little of what it becomes by itself.
        is_inner = self._is_inner[places.starts] | self._is_inner[places.ends]
        places = places.where(~is_inner | (np.bincount(places.items, ~is_inner)[places.items] == 0))
        lines = self.reading.line_at(places.starts)
        spans = np.array([places.starts, places.ends]).T
        columns = (
            self._lows[places.starts],
            self._highs[places.ends],
            *self._starts[1][[lines, lines + 1]],
        )
        found: list[str] = []
        written: list[str | None] = []
        for (start, end), low, high, first, last in zip(
            spans.tolist(), *(each.tolist() for each in columns), strict=True
        ):
            term = self.source[start:end]
            new = self.target[low:high] if 0 <= low < high <= low + len(term) + LONGEST_GAP else ""
            found.append(term)
            if (
                new != term
                and _is_phrase(new)
                and (term in new or self._is_gone(term, start, first, last))
            ):
                written.append(self.written[low:high])
            else:
                written.append(term if self.target.find(term, first, last) >= 0 else None)
        return found, written, spans

    def _is_gone(self, term: str, start: int, first: int, last: int) -> bool:
        """Whether the translation has the term less often than its source does."""
        begin, end = self.source.rfind("\n", 0, start) + 1, self.source.find("\n", start)
        return self.target.count(term, first, last) < self.source.count(term, begin, end)

    def words(self, length: int) -> Iterator[str]:
        """Each run of so many words, for which the layers beneath may have a partner."""
        bounds = np.flatnonzero(np.diff(self.reading.token_at, prepend=-1)).tolist()
        return (self.source[a:b] for a, b in zip(bounds, bounds[length:], strict=False))


def _shared(one: str, other: str) -> int:
    return next(
        (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b),
        min(len(one), len(other)),
    )


def translated_model(translations: Translations, regions: Regions, *, back: bool = True) -> Model:
    """A layer and a memory for the direction of these translations, and for the way `back`."""
    layers, memory = {}, {}
    for (source, target), own in ((regions, translations), (regions[::-1], translations.turned()))[
        : 1 + back
    ]:
        way = source.name, target.name
        layers[way] = [aligned_layer("translations", [own], target, builtin.language())]
        # Where a string has several translations, the commonest comes last, and so wins.
        counted = Counter(
            zip(map(str.strip, own.sources), map(str.strip, own.targets), strict=True)
        )
        memory[way] = list(dict(pair for pair, _ in counted.most_common()[::-1]).items())
    return Model([region.name for region in regions], layers, memory=memory)


def aligned_layer(
    name: str,
    projects: Sequence[Translations],
    region: Region,
    language: Language,
    allowed: Collection[Pair] | None = None,
) -> Layer:
    """Of every change that the translators made, or only of the `allowed` folded pairs."""
    reader, characters = language.reader, language.characters(region.name)
    read = [Project(each, reader) for each in projects]
    terms = {term for term, _ in allowed or ()}
    if allowed is None:
        terms = {term for each in read for term in (*each.changed, *each.words(1), *each.words(2))}
    outcomes = [each.outcomes(list(filter(_is_phrase, terms))) for each in read]
    pairs = Counter(
        pair for found, written, _ in outcomes for pair in zip(found, written, strict=True)
    )
    changes = [pair for pair, _ in pairs.most_common() if pair[1] not in (None, pair[0])]
    keys = reader.fold_all([str(new) for _, new in changes])
    # Each partner as it is most often spelt.
    usual = dict(zip(keys[::-1], [str(new) for _, new in changes[::-1]], strict=True))
    spelt = dict(zip(usual, characters.spelt(list(usual.values()), reader), strict=True))
    folded = {new: key for (_, new), key in zip(changes, keys, strict=True)}
    totals: Counter[tuple[str, str]] = Counter()
    for term, new in changes:
        totals[term, folded[new]] += pairs[term, new]
    partners: dict[str, list[str]] = defaultdict(list)
    for (term, key), _ in totals.most_common():
        if (allowed is None or (term, key) in allowed) and len(partners[term]) < WIDTH - 1:
            partners[term].append(key)

    tables, answers = [], []
    for project, (found, written, _) in zip(read, outcomes, strict=True):
        columns = [
            _column(term, new, folded, partners) for term, new in zip(found, written, strict=True)
        ]
        tables.append(_uses(project, found, columns, partners, spelt, reader, len(read) > 1))
        answers += columns
    places = [term for found, _, _ in outcomes for term in found]
    features = np.concatenate(
        [
            features_of(each.reading, spans[:, 0], spans[:, 1], REACH)
            for each, (*_, spans) in zip(read, outcomes, strict=True)
        ]
    )
    fields = field_shares(language, [each.reading for each in read])
    layer = Layer.of(name, "translations", fields, added(tables))
    return replace(layer, contexts=_contexts(places, np.array(answers), features, partners))


def _column(term: str, new: str | None, folded: dict, partners: dict) -> int:
    """0 if the term was kept, its partner's rank, or -1."""
    if new == term:
        return 0
    own = partners.get(term, ())
    return own.index(folded[new]) + 1 if folded.get(new) in own else -1


def _uses(
    project: Project,
    terms: Sequence[str],
    columns: Sequence[int],
    partners: dict[str, list[str]],
    spelt: dict[str, str],
    reader: Reader,
    is_damped: bool,
) -> dict[str, Uses]:
    seen, counts = Counter(terms), Counter(zip(terms, columns, strict=True))
    wanted = list({*seen, *(key for keys in partners.values() for key in keys)})
    phrases, target = Phrases.of(wanted), Side.read([project.written[:-1]], reader).readings[0]
    own = np.bincount(target.find(phrases).items, minlength=len(wanted))[phrases.numbers(wanted)]
    uses = {}
    for term, written in zip(wanted, own.tolist(), strict=True):
        scale = MOST_USES / (MOST_USES + max(seen[term], written)) if is_damped else 1
        ranked = enumerate(partners.get(term, ()), 1)
        chosen = {spelt[key]: scale * counts[term, k] for k, key in ranked if counts[term, k]}
        kept = counts[term, 0]
        if seen[term] or written:
            uses[term] = Uses(scale * seen[term], scale * kept, scale * max(written, kept), chosen)
    return uses


def _contexts(
    places: Sequence[str], answers: NDArray, features: Features, partners: dict
) -> Weights:
    terms = sorted(term for term, own in partners.items() if own)
    folded = [key for term in terms for key in partners[term]]
    table, sizes = (
        np.full((len(terms), WIDTH), -1),
        np.array([len(partners[term]) for term in terms]),
    )
    table[:, 1:][np.arange(WIDTH - 1) < sizes[:, None]] = np.arange(len(folded))
    numbers = {term: number for number, term in enumerate(terms)}
    sets = np.array([numbers.get(term, -1) for term in places], np.int32)
    rows = np.flatnonzero((sets >= 0) & (answers >= 0))
    rows = rows[np.argsort(sets[rows] + np.random.default_rng(0).random(len(rows)) / 2)]
    counts = np.where(table >= 0, 0.1, 0.0) + 0.1 * (np.arange(WIDTH) == 0)
    np.add.at(counts, (sets[rows], answers[rows].astype(int)), 1)
    with np.errstate(divide="ignore"):
        start = np.log(counts, dtype=np.float32)
    examples = Examples(sets[rows], rows.astype(np.int32), answers[rows].astype(np.int32))
    learned = learn(examples, features, start[examples.sets], PENALTIES, PACE, LEAST_WEIGHT / 2)
    return pair_weights(terms, folded, table, *learned, LEAST_WEIGHT)
