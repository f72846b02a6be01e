"""What the words around them say of a word and a possible full form."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from ciqiao.abbreviations.mining.corpus import CutText
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.contexts.profiles import (
    LEFT,
    REACH,
    RIGHT,
    association,
    count_contexts,
    split_blocks,
    unit_rows,
)
from ciqiao.contexts.similarity import RowPairs
from ciqiao.text.tokens import LATIN, NUMBER
from ciqiao.words.spans import Floats, Ints

# Reads each batch, with its sampled `occurrences` of the runs.
Samples = Callable[[], Iterable[tuple[CutText, pl.DataFrame]]]
# The pairs are compared in parts of about this many occurrences, which bounds the memory.
OCCURRENCES_AT_ONCE = 1_500_000
SIDES = ("left", "right")
FIGURES, PARTICLES = [NUMBER, LATIN], list("的了着等之地")
# For the short form and the full one: the share of its neighbours that are its commonest word,
# that differ, that are punctuation, figures or particles, and that the other has too.
_FEATURES = ("bound", "varied", "edge", "figure", "particle", "covered")
NEIGHBOURS = ["overlap", *(f"{run}_{name}" for name in _FEATURES for run in ("abbr", "form"))]


def compare_contexts(
    pairs: Ints, sampled: Ints, samples: Samples, vocabulary: Vocabulary
) -> pl.DataFrame:
    """A row for each pair of runs, of which about `sampled` occurrences were drawn:

    - `similarity`: the mean cosine of their left, right and near contexts;
    - `substitution`: the geometric mean of the left and the right cosine;
    - `boundness`: the share of the full form's occurrences that one neighbour continues;
    - for each side, what `_neighbours` says.
    """
    parts = int(sampled.sum()) // OCCURRENCES_AT_ONCE + 1
    compared = []
    for part in range(parts):
        chosen = np.flatnonzero(pairs[:, 0] % parts == part)
        runs, rows = np.unique(pairs[chosen], return_inverse=True)
        blocks = _profiles(runs, len(sampled), samples, vocabulary)
        compared.append(_compared(rows, blocks, vocabulary).with_columns(pair=chosen))
    return pl.concat(compared).sort("pair").drop("pair")


def _profiles(runs: Ints, size: int, samples: Samples, vocabulary: Vocabulary) -> list[csr_array]:
    """The counts of the words around these runs, a matrix for each position."""
    row_of = np.full(size, -1, np.int32)
    row_of[runs] = np.arange(len(runs))
    rows, windows = [], []
    for text, found in samples():
        wanted = found.filter(row_of[found["run"].to_numpy()] >= 0)
        run, first, last = (column.to_numpy() for column in wanted)
        # A window has one token for the run itself. The last line's edge precedes the first line.
        steps = np.arange(REACH + 1, dtype=np.int32)
        places = np.hstack([first[:, None] - steps[::-1], last[:, None] + steps[1:]])
        rows.append(row_of[run])
        windows.append(text.ids.take(places.ravel(), mode="wrap"))
    ids = np.concatenate(windows)
    centres, shape = np.arange(REACH, len(ids), 2 * REACH + 1), (len(runs), len(vocabulary))
    return split_blocks(count_contexts(ids, np.concatenate(rows), centres, centres, shape))


def row_pairs(pairs: Ints) -> RowPairs:
    """A short form has many pairs, so its row is the one that is spread out."""
    return RowPairs(pairs[:, 0], pairs[:, 1], np.ones(len(pairs), np.bool_))


def _compared(pairs: Ints, blocks: list[csr_array], vocabulary: Vocabulary) -> pl.DataFrame:
    both = row_pairs(pairs)
    units = (unit_rows(association(block, vocabulary.counts)) for block in blocks)
    second_left, left, right, second_right, near = (both.products(each, each) for each in units)
    left, right = (2 * left + second_left) / 3, (2 * right + second_right) / 3
    sides = {
        f"{side}_{name}": values.astype(np.float32)
        for side, block in zip(SIDES, (LEFT, RIGHT), strict=True)
        for name, values in _neighbours(pairs, blocks[block], vocabulary)
    }
    return pl.DataFrame(sides).with_columns(
        similarity=(left + right + near) / 3,
        substitution=np.sqrt(left * right),
        boundness=pl.max_horizontal(f"{side}_form_bound" for side in SIDES),
    )


def _neighbours(
    pairs: Ints, counts: csr_array, vocabulary: Vocabulary
) -> Iterator[tuple[str, Floats]]:
    """NEIGHBOURS, for the words next to each pair on one side."""
    is_word, is_figure = vocabulary.han_lengths > 0, np.isin(range(len(vocabulary)), FIGURES)
    # Two unseen occurrences are assumed, so that a rare run is nothing by chance.
    shares = csr_array(counts.multiply(1 / (counts.sum(axis=1)[:, None] + 2)), dtype=np.float32)
    features = {
        "bound": shares.multiply(is_word).max(axis=1).toarray(),
        "varied": np.diff(counts.indptr) / (counts.sum(axis=1) + 2),
        "edge": shares @ (~is_word & ~is_figure),
        "figure": shares @ is_figure,
        "particle": shares @ vocabulary.words.is_in(PARTICLES).to_numpy(),
    }
    for name, values in features.items():
        yield from ((f"abbr_{name}", values[pairs[:, 0]]), (f"form_{name}", values[pairs[:, 1]]))
    both, roots, present = row_pairs(pairs), shares.sqrt(), shares.sign()
    yield "overlap", both.products(roots, roots)
    yield "abbr_covered", both.products(shares, present)
    yield "form_covered", both.products(present, shares)
