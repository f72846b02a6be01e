"""What the text around them says of a word and a possible full form."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.corpus import Corpus
from ciqiao.abbreviations.phrases import Phrases
from ciqiao.contexts.profiles import (
    LEFT,
    RIGHT,
    SMOOTHING,
    association,
    count_contexts,
    split_blocks,
    unit_rows,
)
from ciqiao.workspace.kernels import kernel

# Occurrences that make a profile, and tokens in a passage, which stands in for an article.
OCCURRENCES, PASSAGE = 300, 300


@kernel
def _products(
    starts: NDArray, columns: NDArray, values: NDArray, width: int, pairs: NDArray
) -> NDArray[np.float64]:
    products, dense, held = np.zeros(len(pairs)), np.zeros(width, np.float32), 0
    for pair, (first, second) in enumerate(pairs):
        if pair == 0 or first != held:
            for at in range(starts[held], starts[held + 1]):
                dense[columns[at]] = 0
            for at in range(starts[first], starts[first + 1]):
                dense[columns[at]] = values[at]
            held = first
        for at in range(starts[second], starts[second + 1]):
            products[pair] += dense[columns[at]] * values[at]
    return products


def row_products(matrix: csr_array, pairs: NDArray) -> NDArray[np.float64]:
    """The dot product of each pair of rows. It is quickest when pairs are sorted."""
    indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
    return _products(*indices, matrix.data, matrix.shape[1], pairs)


def passages(corpus: Corpus, phrases: Phrases, rows: NDArray) -> csr_array:
    """Phrases by passages: 1 where one of `rows` occurs."""
    found = phrases.occurrences(rows)
    places = found["row"].to_numpy(), found["first"].to_numpy() // PASSAGE
    shape = len(phrases.table), len(corpus.ids) // PASSAGE + 1
    return csr_array((np.ones(len(found), np.float32), places), shape).sign()


def with_contexts(pairs: pl.DataFrame, corpus: Corpus, phrases: Phrases) -> pl.DataFrame:
    """Add to pairs of rows in `phrases` (`short`, `full`):

    - `similarity`: the mean cosine of their left, right and near contexts;
    - `substitution`: the geometric mean of the left and the right cosine;
    - `proximity`: the log of how much more often than by chance they share a passage;
    - `boundness`: the share of the full form's occurrences that one neighbour continues.
    """
    both = np.array(pairs.select("short", "full").to_numpy(), np.int64, order="C")
    rows, size = np.unique(both), len(phrases.table)
    sampled, firsts, lasts = phrases.occurrences(rows, OCCURRENCES).to_numpy().T
    shape = size, len(corpus.lexicon)
    blocks = split_blocks(count_contexts(corpus.ids, sampled, firsts, lasts, shape))
    second_left, left, right, second_right, near = (
        row_products(unit_rows(association(block, corpus.lexicon.counts)), both) for block in blocks
    )
    left, right = (2 * left + second_left) / 3, (2 * right + second_right) / 3

    is_word = corpus.han_lengths > 0
    commonest = [blocks[side].multiply(is_word).max(axis=1).toarray() for side in (LEFT, RIGHT)]
    # Two unseen occurrences are assumed to be free, so that a rare form is not bound by chance.
    boundness = np.maximum(*commonest) / (np.bincount(sampled, minlength=size) + 2)

    occurring = passages(corpus, phrases, rows)
    expected = occurring.sum(axis=1)[both].prod(axis=1) / occurring.shape[1]
    return pairs.with_columns(
        similarity=(left + right + near) / 3,
        substitution=np.sqrt(left * right),
        proximity=np.log((row_products(occurring, both) + SMOOTHING) / (expected + SMOOTHING)),
        boundness=boundness[both[:, 1]],
    )
