"""What the ranker sees of a term. Nothing here may tell whether a lexicon holds it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ciqiao.learning.classifier import Matrix
from ciqiao.learning.sparse import Sparse, entries, parts_of
from ciqiao.runtime.kernels import kernel
from ciqiao.text.tokens import EDGE, LATIN, NUMBER
from ciqiao.words.division import Divided
from ciqiao.words.pieces import LONG, shape_of
from ciqiao.words.spans import Flags, Floats, Ints
from ciqiao.words.survey import Survey, entropy
from ciqiao.words.terms import CLOSES, OPENS, AffixStatistics, Terms

Columns = Iterator[Floats]

COMMON_NEIGHBOURS = 3
NUMERALS = list("一二两三四五六七八九十百千万亿几")
# A string at an end is credited with one more term, which is this likely to be a word.
PRIOR = 0.3


class Features(NamedTuple):
    """A row for each term. The first `of_use` columns hold what the text alone says of it."""

    rows: Matrix
    of_use: int


def features(
    terms: Terms,
    affixes: AffixStatistics,
    survey: Survey,
    divisions: list[Divided],
    cohesion: Floats,
) -> Features:
    ids = np.concatenate([divided.ids for divided in divisions])
    shape = shape_of(terms, affixes, survey, divisions)
    count = survey.count[ids]
    of_use = [
        cohesion,
        np.log(count),
        1 / count,
        # A word comes back within an article, where a chance phrase does not.
        (survey.passages[ids] + 0.5) / (survey.left.sum(axis=1)[ids] + 0.5),
        np.minimum(terms.marked[ids] / count, 1) ** 0.5,
        *(terms.lengths[ids] > length for length in range(2, LONG)),
        *shape.columns,
    ]
    for side in (survey.left, survey.right):
        neighbours = side[ids]
        of_use += _context(neighbours, count, terms, affixes, survey)
        of_use.append(_company(neighbours, terms.known[ids]))
    of_spelling = [
        shape.inwardness,
        *np.log1p(affixes.places[:, ids]),
        *_letters(divisions, terms),
        *_end(ids, shape.first_piece, OPENS, terms, affixes),
        *_end(ids, shape.last_piece, CLOSES, terms, affixes),
        *_end(ids, shape.first_letter, OPENS, terms, affixes),
        *_end(ids, shape.last_letter, CLOSES, terms, affixes),
    ]
    return Features(np.stack(of_use + of_spelling, dtype=np.float32).T, len(of_use))


def _letters(divisions: list[Divided], terms: Terms) -> Matrix:
    """Where a term has numerals, as quantities do (五年), and whether it doubles a letter."""
    is_numeral = terms.words.is_in(NUMERALS).to_numpy()

    def columns(letters: Ints) -> Matrix:
        numerals, doubled = is_numeral[letters], letters[:, 1:] == letters[:, :-1]
        found = numerals[:, 0], numerals[:, -1], numerals.mean(axis=1), doubled.any(axis=1)
        return np.array(found, np.float32)

    return np.hstack([columns(divided.letters) for divided in divisions])


def _end(ids: Ints, ends: Ints, place: int, terms: Terms, affixes: AffixStatistics) -> Columns:
    """How often the string at one end of a term stands there in other words, and in non-words."""
    known = terms.known[ids]
    for other, words in enumerate(affixes.places):
        yield np.log1p(words[ends] - (known if other == place else np.float32(0)))
    yield np.log(np.float32(terms.counts[ends]) + terms.counts[terms.counts > 0].min(initial=1))
    yield np.log1p(np.float32(np.bincount(ends, known)[ends] - known))
    alike = ends * np.int64(LONG) + np.minimum(terms.lengths[ids], LONG) - 1
    words, rest = (np.float32(np.bincount(alike, each)[alike] - each) for each in (known, ~known))
    yield from (np.log1p(words), np.log1p(rest), np.log((words + PRIOR) / (rest + 1 - PRIOR)))


def _context(
    neighbours: sparse.csr_array,
    count: Floats,
    terms: Terms,
    affixes: AffixStatistics,
    survey: Survey,
) -> Columns:
    """How varied the neighbours on one side are, of what kind, and whether they cling."""
    sampled, variety = np.maximum(neighbours.sum(axis=1), 1), entropy(neighbours)
    yield from (variety, variety / np.log1p(sampled), np.diff(neighbours.indptr) / sampled)

    used = np.flatnonzero(survey.usage)
    commonest = used[np.argsort(-survey.usage[used] * terms.han[used], kind="stable")]
    telling = np.resize([EDGE, NUMBER, LATIN, *commonest], 3 + COMMON_NEIGHBOURS)
    yield from np.sqrt(neighbours[:, telling].toarray().T / sampled)

    by_neighbour = np.zeros((len(terms), 5), np.float32)
    is_character = (terms.lengths[used] == 1) & terms.han[used]
    by_neighbour[used] = np.transpose(
        [
            is_character,
            is_character * np.log((survey.usage[used] + 1) / (terms.written[used] + 1)),
            terms.han[used] * np.log1p(survey.usage[used]),
            *np.log1p(affixes.places[:, used][[OPENS, CLOSES]]),
        ]
    )
    yield from (neighbours @ by_neighbour).T / sampled

    squares = neighbours.power(2)
    squares.data *= squares.indices != EDGE
    yield np.sqrt(squares.sum(axis=1)) / sampled
    # The share of a neighbour's own occurrences that this term takes: high beside a fragment.
    clinging = squares @ np.float32(1 / (survey.usage + 1)) / sampled**2 * count
    yield np.log(clinging + 1e-4)


def _company(neighbours: sparse.csr_array, known: Flags) -> Floats:
    """The mean log odds that another term with the same neighbour is a dictionary word."""
    parts, totals = parts_of(neighbours), np.maximum(neighbours.sum(axis=1), 1)
    return _mean_log_odds(parts, totals, known, neighbours.shape[1])


@kernel(error_model="numpy")
def _mean_log_odds(neighbours: Sparse, totals: Floats, known: Flags, width: int) -> Floats:
    starts, columns, counts = neighbours
    # For each neighbour, the shares that it has of candidates and of words.
    beside, means, words = np.zeros((width, 2)), np.zeros(len(known)), known.sum()
    for row, is_word in enumerate(known):
        for at in entries(starts, row):
            beside[np.uint32(columns[at]), np.uint32(is_word)] += counts[at] / totals[row]
    for row, is_word in enumerate(known):
        prior = (words - is_word + 1) / (len(known) + 1)
        for at in entries(starts, row):
            share, column = counts[at] / totals[row], np.uint32(columns[at])
            of_words = beside[column, 1] - share * is_word + prior
            of_rest = beside[column, 0] - share * (not is_word) + 1 - prior
            means[row] += share * np.log(of_words / of_rest)
    return means
