"""The converter's kernels against brute force."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.special import kl_div, log_softmax

from ciqiao.convert import chooser
from ciqiao.convert.edits import Edits, Words, best_apart, spliced
from ciqiao.convert.transport import FIRMNESS, transport
from ciqiao.text.codes import decode, encode

STRETCHES = st.lists(st.tuples(st.integers(0, 8), st.integers(1, 4), st.integers(1, 9)), max_size=7)


def edits_of(stretches):
    starts, lengths, worths = np.array(sorted(stretches), np.int32).reshape(-1, 3).T.copy()
    return Edits(starts, starts + lengths, starts, worths % 3, worths.astype(np.float32))


def are_apart(rows):
    return all(one[1] <= other[0] for one, other in pairwise(rows))


@given(STRETCHES)
def test_the_chosen_edits_are_the_best_that_do_not_overlap(stretches):
    edits = edits_of(stretches)
    subsets = (rows for size in range(8) for rows in combinations(edits.rows(), size))
    best = max(sum(row[4] for row in rows) for rows in subsets if are_apart(rows))
    chosen = best_apart(edits, edits.confidences)
    assert are_apart(chosen.rows())
    assert chosen.confidences.sum() == best


@given(STRETCHES)
def test_splicing_is_slicing(stretches):
    text, words = "零一二三四五六七八九十𠮷百", ["", "甲", "乙丙丁"]
    edits = edits_of(stretches)
    edits = best_apart(edits, edits.confidences)
    new, starts, ends = spliced(encode(text), edits, Words.of(words))
    for start, end, _, partner, _ in reversed(edits.rows()):
        text = text[:start] + words[partner] + text[end:]
    assert decode(new) == text
    assert [text[a:b] for a, b in zip(starts, ends, strict=True)] == [
        words[p] for p in edits.partners
    ]


def test_the_transport_minimises_its_objective():
    sources, targets = np.array([0, 1, 2, 0, 1]), np.array([0, 1, 2, 1, 2])
    ease, rates = np.array([1, 1, 1, 0.8, 0.5]), (np.array([50.0, 90, 2]), np.array([1.0, 45, 80]))
    kernel, firm = ease * np.sqrt(rates[0][sources] * rates[1][targets]), FIRMNESS / (1 - FIRMNESS)

    def cost(logs):
        flows = np.exp(logs)
        margins = zip(
            (np.bincount(sources, flows), np.bincount(targets, flows)), rates, strict=True
        )
        return kl_div(flows, kernel).sum() + firm * sum(kl_div(*both).sum() for both in margins)

    flows = transport(sources, targets, ease, *rates)
    assert flows == pytest.approx(np.exp(minimize(cost, np.zeros(5)).x), rel=1e-3)
    # The target's word 1 is mostly the source's word 0, so the source's word 1 moves on.
    assert flows[4] > 2 * flows[1]


def test_the_chooser_nears_the_best_penalised_weights():
    random = np.random.default_rng(0)
    features = random.integers(0, 3, (3000, 2), dtype=np.int32) + np.int32([0, 3])
    planted, odds = random.normal(size=(6, 2)), np.float32([0, -1, -np.inf, -np.inf])
    chances = np.exp(log_softmax(planted[features].sum(axis=1) + odds[:2], axis=1))
    answers = (random.random(3000) < chances[:, 1]).astype(np.int32)

    def loss(weights):
        scores = log_softmax(weights.reshape(6, 2)[features].sum(axis=1) + odds[:2], axis=1)
        return -scores[np.arange(3000), answers].sum() + 2 * (weights**2).sum() / 2

    lessons = chooser.lessons_of(np.array([[0, 1, -1, -1]]), answers)
    keys, weights = chooser.learn(lessons, features, np.tile(odds, (3000, 1)), np.float32([2]))
    best = minimize(loss, np.zeros(12)).fun
    assert loss(weights[np.argsort(keys), :2]) - best < 0.1 * (loss(np.zeros(12)) - best)


@given(st.dictionaries(st.tuples(st.integers(0, 2), st.integers(0, 5)), st.integers(-99, 99)))
def test_scores_are_the_sums_of_the_stored_weights(stored):
    sets, features = np.array(list(stored), np.int32).reshape(-1, 2).T
    weights = np.outer(list(stored.values()), [1, 0, -1, 0]) * chooser.STEP
    found = chooser.Chooser.of(chooser.key_of(sets, features), weights).scores(
        np.int32([0, 1, 2]), np.int32([[0, 1, 2], [3, -1, 5], [4, 4, 77]])
    )
    asked = [[(0, 0), (0, 1), (0, 2)], [(1, 3), (1, 5)], [(2, 4), (2, 4)]]
    sums = [sum(stored.get(key, 0) for key in keys) * chooser.STEP for keys in asked]
    assert found == pytest.approx(np.outer(sums, [1, 0, -1, 0]), abs=1e-4)


def test_an_example_teaches_every_set_that_has_its_item():
    lessons = chooser.lessons_of(np.array([[5, 7, -1, -1], [7, 9, 5, -1]]), np.array([7, 5, 8, 7]))
    assert sorted(zip(*(column.tolist() for column in lessons), strict=True)) == [
        *[(0, 0, 1), (0, 1, 0), (0, 3, 1)],
        *[(1, 0, 0), (1, 1, 2), (1, 3, 0)],
    ]
