"""Passages: stretches of a fixed number of tokens, which stand in for articles."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.corpus import CutText
from ciqiao.runtime.kernels import kernel
from ciqiao.words.spans import Flags, Floats, Ints

PASSAGE, SENTENCE = 300, 20


def passages(
    text: CutText, rows: Ints, tokens: Ints, size: int, length: int = PASSAGE
) -> csr_array:
    """Rows by passages: 1 where a row has one of its tokens."""
    shape = size, len(text.ids) // length + 1
    return csr_array((np.ones(len(rows), np.float32), (rows, tokens // length)), shape).sign()


def passages_with_places(text: CutText, is_place: Flags) -> csr_array:
    """Words by words: how many passages each lone character shares with each place name.

    The diagonal has how many passages each of them is in.
    """
    lengths = text.vocabulary.han_lengths
    of_words = passages(text, text.ids, np.arange(len(text.ids)), len(lengths))
    characters, places = (
        csr_array(of_words.multiply(chosen[:, None]))
        for chosen in (lengths == 1, is_place & (lengths > 1))
    )
    words = np.arange(len(lengths))
    return csr_array(characters @ places.T + csr_array((of_words.sum(axis=1), (words, words))))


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


def row_products(matrix: csr_array, pairs: Ints) -> Floats:
    """The dot product of each pair of rows. It is quickest when pairs are sorted."""
    indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
    return _products(*indices, matrix.data, matrix.shape[1], np.array(pairs, np.int64, order="C"))
