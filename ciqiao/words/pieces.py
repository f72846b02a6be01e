"""The shape of terms: how firmly their likeliest pieces hold together, and how free those are."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ciqiao.learning.classifier import Matrix
from ciqiao.words.division import Divided, piece_ends
from ciqiao.words.spans import Flags, Floats, Ints
from ciqiao.words.survey import Survey
from ciqiao.words.terms import INSIDE, AffixStatistics, Terms

# Terms of this length or more look alike, so that a dictionary without long words sets no limit.
LONG = 4
# A part seen less often than this may be missing from the term table, so none is counted.
SURELY_NUMBERED = 5
UNSEEN_LETTER = -20.0


class Shape(NamedTuple):
    """The ids at the two ends of terms, and columns that describe their pieces.

    `inwardness` is how much their letters keep to the inside of words, as foreign names' do.
    """

    first_piece: Ints
    last_piece: Ints
    first_letter: Ints
    last_letter: Ints
    inwardness: Floats
    columns: Matrix


@dataclass(frozen=True)
class Pieces:
    """`[n, term]` is where a term's nth piece starts and ends. Past its last, both are its end."""

    starts: Ints
    ends: Ints

    @classmethod
    def likeliest(cls, divided: Divided, weights: Floats) -> "Pieces":
        following, rows = piece_ends(divided, weights), np.arange(len(divided.ids))
        cuts = [np.zeros(len(rows), int)]
        while (cuts[-1] < divided.length).any():
            cuts.append(following[rows, cuts[-1]])
        return cls(np.array(cuts[:-1]), np.array(cuts[1:]))

    @property
    def exist(self) -> Flags:
        return self.ends > self.starts

    @property
    def first_end(self) -> Ints:
        return np.asarray(self.ends[0])

    @property
    def last_start(self) -> Ints:
        return np.asarray((self.starts * self.exist).max(axis=0))


def shape_of(
    terms: Terms, affixes: AffixStatistics, survey: Survey, divisions: list[Divided]
) -> Shape:
    weights = terms.log_probabilities(survey.usage)
    weights[(terms.lengths == 1) & np.isinf(weights)] = UNSEEN_LETTER

    def shape(divided: Divided) -> Shape:
        pieces, letters = Pieces.likeliest(divided, weights), divided.letters
        columns = [
            *_sizes(pieces, divided.length),
            *_joint_pmi(pieces, divided, survey),
            *_use_apart(pieces, divided, survey),
            *_freedom(divided, terms, survey),
        ]
        return Shape(
            divided.part(0, pieces.first_end),
            divided.part(pieces.last_start, divided.length),
            letters[:, 0],
            letters[:, -1],
            _inwardness(divided, terms, affixes),
            np.array(columns, np.float32),
        )

    parts = zip(*map(shape, divisions), strict=True)
    return Shape(*(np.concatenate(part, axis=-1) for part in parts))


def _sizes(pieces: Pieces, length: int) -> Iterator[Floats | Flags]:
    """How many pieces there are, how many of them are single letters, and how long the ends are."""
    number = pieces.exist.sum(axis=0)
    yield from (np.log(np.minimum(number, LONG)), number == 2)
    yield (pieces.ends - pieces.starts == 1).sum(axis=0) / number
    for size in (pieces.first_end, length - pieces.last_start):
        yield from (size > 1, size > 2)


def _joint_pmi(pieces: Pieces, divided: Divided, survey: Survey) -> Iterator[Floats]:
    """The PMI of the average joint between pieces, and of the weakest."""
    own = survey.count[divided.ids]

    def log_p(start: Ints | int, end: Ints | int) -> Floats:
        return np.log((divided.elsewhere(survey, start, end) + own) / survey.tokens)

    whole = np.log(own / survey.tokens)
    by_chance = log_p(pieces.starts, pieces.ends).sum(axis=0, where=pieces.exist)
    yield (whole - by_chance) / (pieces.exist.sum(axis=0) - 1)
    joints = whole - log_p(0, pieces.ends) - log_p(pieces.ends, divided.length)
    yield joints.min(axis=0, where=pieces.ends < divided.length, initial=np.inf)


def _use_apart(pieces: Pieces, divided: Divided, survey: Survey) -> Iterator[Floats]:
    """Against the term's own count: that of its pieces, and of what is left without an end."""
    each = divided.elsewhere(survey, pieces.starts, pieces.ends)
    uses = [
        each.max(axis=0),
        each.min(axis=0, where=pieces.exist, initial=np.inf),
        each[0],
        divided.elsewhere(survey, pieces.last_start, divided.length),
    ]
    for span in ((0, pieces.last_start), (pieces.first_end, divided.length)):
        rest = divided.elsewhere(survey, *span)
        uses.append(rest * (rest >= SURELY_NUMBERED))
    yield from (np.log1p(use / survey.count[divided.ids]) for use in uses)


def _freedom(divided: Divided, terms: Terms, survey: Survey) -> Iterator[Floats]:
    """How often the letters stand alone, where they are written at all."""
    alone = survey.usage[divided.letters] + survey.usage[divided.ids, None]
    freedom = np.log((alone + 1) / (terms.written[divided.letters] + 2))
    yield from (freedom[:, 0], freedom[:, -1], freedom.mean(axis=1), freedom.max(axis=1))


def _inwardness(divided: Divided, terms: Terms, affixes: AffixStatistics) -> Floats:
    # A dictionary word must not count itself among the words that hold its letters.
    itself = terms.known[divided.ids, None]
    is_inner = np.arange(divided.length) % (divided.length - 1) > 0
    places = affixes.places[:, divided.letters]
    inward = (places[INSIDE] - itself * is_inner + 1) / (places.sum(axis=0) - itself + 4)
    return np.asarray(np.log(inward).mean(axis=1))
