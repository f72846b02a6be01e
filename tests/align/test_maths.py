"""The default model's parts, against brute force on small cases."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array, random_array

from ciqiao.align.assignment import matched_log_odds
from ciqiao.align.spelling.compare import compare_spellings
from ciqiao.align.weighted.context_odds import rival_means
from ciqiao.contexts import profiles, similarity, windows
from ciqiao.contexts.profiles import NEAR, association, count_contexts, split_blocks, unit_rows
from ciqiao.contexts.similarity import RowPairs, nearest
from ciqiao.text.tokens import EDGE

seeds = st.integers(0, 2**16)


@given(st.lists(st.lists(st.integers(1, 5), min_size=1, max_size=25), min_size=1, max_size=4))
def test_contexts_are_counted_within_lines(lines):
    expected = Counter()
    for line in lines:
        padded = [EDGE, *line, EDGE]
        for at, word in enumerate(line, 1):
            for block, offset in enumerate((-2, -1, 1, 2)):
                if 0 <= at + offset < len(padded):
                    expected[block, word, padded[at + offset]] += 1
            for other, near in enumerate(line, 1):
                if 0 < abs(other - at) <= profiles.REACH:
                    expected[NEAR, word, near] += 1

    ids = np.array([word for line in lines for word in [*line, EDGE]], np.int32)
    places = np.flatnonzero(ids != EDGE)
    blocks = split_blocks(count_contexts(ids, ids[places], places, places, (6, 6)))
    counted = {(b, *at): n for b, block in enumerate(blocks) for at, n in block.todok().items()}
    assert counted == expected


def test_weights_are_the_smoothed_log_ratio_to_what_is_expected():
    weights = association(csr_array(np.array([[8.0, 2, 0], [0, 0, 0]])), np.array([10, 60, 30]))
    assert weights.toarray().tolist() == [[pytest.approx(math.log(8.5 / 1.5)), 0, 0], [0, 0, 0]]
    assert unit_rows(weights).toarray().tolist() == [[pytest.approx(1), 0, 0], [0, 0, 0]]


def sparse(rows, seed):
    return random_array((rows, 30), density=0.3, format="csr", dtype=np.float32, rng=seed)


@given(seeds)
def test_products_of_row_pairs_are_exact(seed):
    draw = np.random.default_rng(seed)
    first, second = sparse(7, seed), sparse(9, seed + 1)
    rows, others = draw.integers(7, size=50), draw.integers(9, size=50)
    found = RowPairs(rows, others, draw.random(50) < 0.5).products(first, second)
    assert found == pytest.approx((first @ second.T).toarray()[rows, others], abs=1e-5)


@given(seeds)
def test_the_nearest_rows_are_exact_within_the_budget(seed):
    queries, targets = sparse(6, seed), sparse(20, seed + 1)
    draw = np.random.default_rng(seed)
    masks = asking, offered, used = [draw.random(n) < 0.7 for n in (6, 20, queries.shape[1])]
    products = (queries.toarray() * used) @ targets.toarray().T * np.outer(asking, offered)
    best = {(q, t) for q in range(6) for t in np.argsort(-products[q])[:3] if products[q, t]}
    assert set(zip(*nearest(queries, targets, 3, masks), strict=True)) == best


def test_past_the_budget_a_search_reads_the_rare_columns():
    size = 2 * similarity.SEARCH_BUDGET
    targets = np.zeros((size, 3), np.float32)
    targets[:, :2], targets[size - 7, 2] = 0.5, 1
    query, masks = np.array([[1, 0.5, 1]], np.float32), [np.ones(n, bool) for n in (1, size, 3)]
    _, found = nearest(csr_array(query), csr_array(targets), 1, masks)
    assert found.tolist() == [size - 7]


@given(seeds)
def test_rivals_are_the_other_pairs_of_the_same_term(seed):
    draw = np.random.default_rng(seed)
    terms, values = draw.integers(4, size=20), draw.random(20).astype(np.float32)
    is_rival = draw.random(20) < 0.7
    for count, means in zip((1, 3), rival_means(terms, values, is_rival, (1, 3)), strict=True):
        for pair in range(20):
            others = values[(terms == terms[pair]) & is_rival & (np.arange(20) != pair)]
            assert means[pair] == pytest.approx(sum(sorted(others)[-count:]) / count, abs=1e-5)


@given(st.lists(st.floats(-4, 4), min_size=6, max_size=6))
def test_soft_matching_equals_the_sum_over_all_matchings_where_there_is_no_cycle(log_odds):
    rows, columns = np.array([0, 0, 1, 1, 2, 3]), np.array([0, 1, 1, 2, 1, 3])
    total, chosen = 0.0, np.zeros(6)
    for picks in map(np.array, product([False, True], repeat=6)):
        if len(set(rows[picks])) == len(set(columns[picks])) == picks.sum():
            weight = math.exp(np.dot(picks, log_odds))
            total, chosen = total + weight, chosen + weight * picks
    found = matched_log_odds(rows, columns, np.array(log_odds))
    assert found == pytest.approx(np.log(chosen / (total - chosen)), abs=1e-6)


def spelling(first, second):
    return compare_spellings([first, second], np.array([0]), np.array([1])).row(0, named=True)


def test_spellings_are_compared_by_character_and_by_sound():
    assert spelling("账户", "帐户")["same_characters"] == 0.5
    assert spelling("账户", "帐户")["rest_sound"] == pytest.approx(1)
    assert spelling("尼克松", "尼克森")["same_sound"] > spelling("尼克松", "卡特")["same_sound"]
    assert spelling("卢旺达", "卢安达")["rest_sound"] > spelling("内存", "外存")["rest_sound"]
    assert spelling("算法", "演算法")["is_within"]
    assert not spelling("网络", "网路")["is_within"]


def test_pairs_that_differ_in_the_same_way_share_a_change():
    words = ["网络", "网路", "网络安全", "网路安全", "软件", "软体"]
    firsts, seconds = np.array([0, 2, 4, 1]), np.array([1, 3, 5, 0])
    same, derived, other, backward = compare_spellings(words, firsts, seconds)["change"]
    assert same == derived
    assert len({same, other, backward}) == 3


def test_a_sample_shrinks_to_its_limit_but_not_for_listed_terms(monkeypatch):
    monkeypatch.setattr(windows, "LARGEST_SAMPLE", 100)
    counts, listed = np.array([10, 500, 500, 500]), np.array([False, False, False, True])
    assert windows.sample_sizes(counts, listed, 200).tolist() == [30, 30, 30, 200]
    assert windows.sample_sizes(counts, listed, 20).tolist() == [20] * 4
