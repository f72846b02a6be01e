"""What the ranker sees of a term. Nothing here may tell whether a lexicon holds it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ciqiao.learning.classifier import Matrix
from ciqiao.text.lexicon import EDGE, LATIN, NUMBER
from ciqiao.words.division import Divided, piece_ends
from ciqiao.words.habits import CLOSES, INSIDE, OPENS, Habits
from ciqiao.words.spans import Floats, Ints
from ciqiao.words.survey import Survey, entropy
from ciqiao.words.terms import Terms

Columns = Iterator[Floats]

COMMON_NEIGHBOURS = 8
# Terms of this length or more look alike, so that a dictionary without long words sets no limit.
LONG = 4
# A part seen less often than this may be missing from the term table, so none is counted.
SURELY_NUMBERED = 5
UNSEEN_CHARACTER = -20.0


class Shape(NamedTuple):
    """The ids at the two ends of terms, and columns that describe their pieces.

    `inwardness` is how much their characters keep to the inside of words, as foreign names' do.
    """

    first_piece: Ints
    last_piece: Ints
    first_character: Ints
    last_character: Ints
    inwardness: Floats
    columns: Matrix


class Features(NamedTuple):
    """A row for each term. The first `of_use` columns hold what the text alone says of it."""

    rows: Matrix
    of_use: int


def features(
    terms: Terms, habits: Habits, survey: Survey, divisions: list[Divided], cohesion: Floats
) -> Features:
    ids = np.concatenate([divided.ids for divided in divisions])
    weights = terms.log_probabilities(survey.usage)
    weights[(terms.lengths == 1) & np.isinf(weights)] = UNSEEN_CHARACTER
    shapes = [_shape(divided, terms, habits, survey, weights) for divided in divisions]
    shape = Shape(*(np.concatenate(parts, axis=-1) for parts in zip(*shapes, strict=True)))
    count = survey.count[ids]
    of_use = [
        cohesion,
        np.log(count),
        1 / count,
        np.minimum(terms.marked[ids] / count, 1) ** 0.5,
        *(terms.lengths[ids] > length for length in range(2, LONG)),
        *shape.columns,
        *_context(survey.left[ids], count, terms, habits, survey),
        *_context(survey.right[ids], count, terms, habits, survey),
    ]
    of_spelling = [
        shape.inwardness,
        *_end(ids, shape.first_piece, OPENS, terms, habits),
        *_end(ids, shape.last_piece, CLOSES, terms, habits),
        *_end(ids, shape.first_character, OPENS, terms, habits),
        *_end(ids, shape.last_character, CLOSES, terms, habits),
    ]
    return Features(np.stack(of_use + of_spelling, dtype=np.float32).T, len(of_use))


def _shape(
    divided: Divided, terms: Terms, habits: Habits, survey: Survey, weights: Floats
) -> Shape:
    """How firmly a term's likeliest pieces hold together, and how much they are used apart."""
    length, rows = divided.length, np.arange(len(divided.ids))
    own, total = survey.count[divided.ids], survey.usage.sum()
    ends = piece_ends(divided, weights)
    first_end, start = ends[:, 0], np.zeros(len(rows), int)
    last_start, pieces, singles = start, np.zeros(len(rows)), np.zeros(len(rows))
    by_chance, commonest = np.zeros(len(rows)), np.zeros(len(rows))
    rarest, weakest = np.full(len(rows), np.inf), np.full(len(rows), np.inf)

    def apart(start: Ints | int, end: Ints | int) -> Floats:
        return divided.elsewhere(survey, start, end)

    while (going := start < length).any():
        end = ends[rows, start]
        piece = apart(start, end)
        pieces += going
        singles += end - start == 1
        by_chance += going * np.log((piece + own) / total)
        commonest = np.maximum(commonest, piece)
        rarest = np.where(going, np.minimum(rarest, piece), rarest)
        joint = own * total / (apart(0, end) + own) / (apart(end, length) + own)
        weakest = np.where(end < length, np.minimum(weakest, joint), weakest)
        last_start, start = np.where(going, start, last_start), end

    characters = divided.parts[:, np.arange(length), np.arange(length) + 1]
    alone = survey.usage[characters] + survey.usage[divided.ids, None]
    freedom = np.log((alone + 1) / (terms.written[characters] + 2))
    rests = [
        rest * (rest >= SURELY_NUMBERED)
        for rest in (apart(0, last_start), apart(first_end, length))
    ]
    uses = commonest, rarest, apart(0, first_end), apart(last_start, length), *rests
    columns = [
        np.log(np.minimum(pieces, LONG)),
        pieces == 2,
        singles / pieces,
        (np.log(own / total) - by_chance) / (pieces - 1),
        np.log(weakest),
        *(np.log1p(use / own) for use in uses),
        *(size > limit for size in (first_end, length - last_start) for limit in (1, 2)),
        freedom[:, 0],
        freedom[:, -1],
        freedom.mean(axis=1),
        freedom.max(axis=1),
    ]
    # A dictionary word must not count itself among the words that hold its characters.
    itself, is_inner = terms.known[divided.ids, None], np.arange(length) % (length - 1) > 0
    places = habits.places[:, characters]
    inward = (places[INSIDE] - itself * is_inner + 1) / (places.sum(axis=0) - itself + 4)
    return Shape(
        divided.part(0, first_end),
        divided.part(last_start, length),
        characters[:, 0],
        characters[:, -1],
        np.log(inward).mean(axis=1),
        np.array(columns, np.float32),
    )


def _end(ids: Ints, ends: Ints, place: int, terms: Terms, habits: Habits) -> Columns:
    """How often the string at one end of a term stands there in other words, and in non-words."""
    known = terms.known[ids]
    for other, words in enumerate(habits.places):
        yield np.log1p(words[ends] - (known if other == place else np.float32(0)))
    yield np.log(np.float32(terms.counts[ends]) + terms.counts[terms.counts > 0].min(initial=1))
    yield np.log1p(np.float32(np.bincount(ends, known)[ends] - known))
    alike = ends * np.int64(LONG) + np.minimum(terms.lengths[ids], LONG) - 1
    for among in (known, ~known):
        yield np.log1p(np.float32(np.bincount(alike, among)[alike] - among))


def _context(
    neighbours: sparse.csr_array, count: Floats, terms: Terms, habits: Habits, survey: Survey
) -> Columns:
    """How varied the neighbours on one side are, of what kind, and whether they cling."""
    sampled, variety = np.maximum(neighbours.sum(axis=1), 1), entropy(neighbours)
    yield from (variety, variety / np.log1p(sampled), np.diff(neighbours.indptr) / sampled)

    used = np.flatnonzero(survey.usage)
    commonest = used[np.argsort(-survey.usage[used] * terms.han[used], kind="stable")]
    telling = np.resize([EDGE, NUMBER, LATIN, *commonest], 3 + COMMON_NEIGHBOURS)
    yield from np.sqrt(neighbours[:, telling].toarray().T / sampled)

    traits = np.zeros((len(terms), 5), np.float32)
    is_character = (terms.lengths[used] == 1) & terms.han[used]
    traits[used] = np.transpose(
        [
            is_character,
            is_character * np.log((survey.usage[used] + 1) / (terms.written[used] + 1)),
            terms.han[used] * np.log1p(survey.usage[used]),
            *np.log1p(habits.places[:, used][[OPENS, CLOSES]]),
        ]
    )
    yield from (neighbours @ traits).T / sampled

    squares = neighbours.power(2)
    squares.data *= squares.indices != EDGE
    yield np.sqrt(squares.sum(axis=1)) / sampled
    # The share of a neighbour's own occurrences that this term takes: high beside a fragment.
    clinging = squares @ np.float32(1 / (survey.usage + 1)) / sampled**2 * count
    yield np.log(clinging + 1e-4)
