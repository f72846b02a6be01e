from collections import Counter

import numpy as np
import pytest
from scipy.sparse import csr_array

from ciqiao.contexts.profiles import unit_rows
from ciqiao.learning import sparse
from ciqiao.learning.arrays import save_joined
from ciqiao.learning.tallies import tally


def dense(seed, shape=(7, 9)):
    random = np.random.default_rng(seed)
    share = seed % 5 / 4
    return (random.integers(1, 9, shape) * (random.random(shape) < share)).astype(np.float32)


@pytest.mark.parametrize("seed", range(10))
def test_each_pass_agrees_with_dense_arithmetic(seed):
    one, other, narrow = dense(seed), dense(seed + 1), dense(seed + 2, (9, 4))
    parts = sparse.parts_of(csr_array(one))
    assert (sparse.product(csr_array(one), csr_array(narrow)).toarray() == one @ narrow).all()
    assert (sparse.column_sizes(parts[1], 9) == (one > 0).sum(axis=0)).all()
    assert (sparse.squared_lengths(parts) == (one**2).sum(axis=1)).all()

    common = sparse.common_entries(parts, sparse.parts_of(csr_array(other)), 9)
    both = np.nonzero(one * other)
    assert np.array_equal(common, [*both, one[both], other[both]])

    unit = 2 * one / np.linalg.norm(one, axis=1, keepdims=True).clip(min=1)
    strongest = unit_rows(csr_array(one), 2, least=0.7123).toarray()
    assert strongest == pytest.approx(unit * (unit >= 0.7123))

    sparse.scale_columns(parts, scales := np.arange(9, dtype=np.float32))
    assert (sparse.matrix_of(parts, 9).toarray() == one * scales).all()


def test_pieces_are_saved_as_one_array(tmp_path):
    pieces = [np.arange(3, dtype=np.int32), np.empty(0, np.int32), np.arange(8)[::2]]
    save_joined(tmp_path / "all.npy", pieces)
    assert np.load(tmp_path / "all.npy", mmap_mode="r").tolist() == [0, 1, 2, 0, 2, 4, 6]


@pytest.mark.parametrize("scale", [0, 1, 2**28])
@pytest.mark.parametrize("rows", [0, 1, 50])
def test_rows_are_tallied_in_order_whether_or_not_they_fit_one_number(rows, scale):
    table = np.random.default_rng(0).integers(3, size=(rows, 3), dtype=np.int32) * scale
    expected = sorted((*row, n) for row, n in Counter(map(tuple, table.tolist())).items())
    assert tally(a=table[:, 0], b=table[:, 1], c=table[:, 2]).rows() == expected
