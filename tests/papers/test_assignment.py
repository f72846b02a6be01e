from itertools import permutations
from typing import get_args
from unittest.mock import patch

import polars as pl
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from ciqiao.align import assignment
from ciqiao.align.assignment import assign
from ciqiao.settings.align import Assignment

TERMS = range(4)
tables = st.dictionaries(
    st.tuples(st.sampled_from(TERMS), st.sampled_from(TERMS)), st.integers(1, 9)
)


def frame(table):
    rows = [(first, second, float(score)) for (first, second), score in table.items()]
    schema = {"first": pl.Int32, "second": pl.Int32, "score": pl.Float64}
    return pl.DataFrame(rows, schema=schema, orient="row")


@pytest.mark.parametrize("dense_limit", [0, 100])
@examples(max_examples=50)
@given(table=tables)
def test_optimal_equals_the_best_permutation(dense_limit, table):
    best = max(
        sum(table.get(pair, 0) for pair in enumerate(second)) for second in permutations(TERMS)
    )
    with patch.object(assignment, "LARGEST_DENSE_PROBLEM", dense_limit):
        assert assign(frame(table), "optimal")["score"].sum() == best


@examples(max_examples=50)
@given(tables, st.sampled_from(get_args(Assignment)))
def test_pairs_are_given_rows_one_to_one_best_first_in_any_input_order(table, method):
    pairs = assign(frame(table), method)
    assert all(table[first, second] == score for first, second, score in pairs.rows())
    assert pairs["first"].is_unique().all() and pairs["second"].is_unique().all()
    assert all(first in pairs["first"] or second in pairs["second"] for first, second in table)
    assert pairs["score"].is_sorted(descending=True)
    assert pairs.equals(assign(frame(table).reverse(), method))


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("s2t", {(1, 0), (0, 1)}),  # P(second 0 | first 1) = 5/6 leads
        ("t2s", {(0, 0), (1, 1)}),  # P(first 0 | second 0) = 90/95 leads
        ("s2t+t2s", {(0, 0), (1, 1)}),
    ],
)
def test_each_greedy_pass_goes_by_its_own_probability(method, expected):
    table = {(0, 0): 90, (0, 1): 10, (0, 2): 9, (1, 0): 5, (1, 1): 1, (2, 2): 1, (2, 3): 1}
    pairs = assign(frame(table), method).filter(pl.col("first") < 2)
    assert set(pairs.select("first", "second").rows()) == expected
