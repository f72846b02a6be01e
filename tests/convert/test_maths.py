"""The converter's maths against brute force."""

from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.special import expit, kl_div, log_softmax

from ciqiao.convert import keys
from ciqiao.convert.contexts import STEP, Weights
from ciqiao.convert.edits import Edits, best_apart, placed, spliced
from ciqiao.convert.keys import Index, Phrases, keys_of
from ciqiao.convert.reading import LONGEST_WORD, cheapest_cut, codes_of
from ciqiao.training import regression
from ciqiao.training.fitting import logistic
from ciqiao.training.transport import FIRMNESS, transport

STRETCHES = st.lists(st.tuples(st.integers(0, 8), st.integers(1, 4), st.integers(1, 9)), max_size=7)
STRINGS = st.text("甲乙𠮷", min_size=1, max_size=6)


def edits_of(stretches):
    starts, lengths, worths = np.array(sorted(stretches), np.intp).reshape(-1, 3).T
    words = np.array(["", "甲", "乙丙丁"], object)[worths % 3]
    return Edits(starts, starts + lengths, words, worths.astype(np.float32), starts)


def chosen_of(edits):
    return edits.where(best_apart(edits.starts, edits.ends, edits.confidences))


def are_apart(rows):
    return all(one[1] <= other[0] for one, other in pairwise(rows))


@given(STRETCHES)
def test_the_chosen_edits_are_the_best_that_do_not_overlap(stretches):
    edits = edits_of(stretches)
    every = list(zip(edits.starts, edits.ends, edits.confidences, strict=True))
    subsets = (rows for size in range(8) for rows in combinations(every, size))
    chosen = chosen_of(edits)
    assert are_apart(chosen.rows())
    assert chosen.confidences.sum() == max(
        sum(r[2] for r in rows) for rows in subsets if are_apart(rows)
    )


@given(STRETCHES)
def test_splicing_is_slicing(stretches):
    text, edits = "零一二三四五六七八九十𠮷百", chosen_of(edits_of(stretches))
    new = spliced(text, edits)
    for start, end, word in reversed(edits.rows()):
        text = text[:start] + word + text[end:]
    assert new == text
    assert [text[a:b] for a, b in zip(*placed(edits), strict=True)] == list(edits.words)


@given(st.sets(STRINGS, max_size=8), st.text("甲乙𠮷", max_size=20))
def test_every_place_of_every_phrase_is_found(words, text):
    phrases = Phrases.of(list(words))
    numbers = dict(zip(words, phrases.numbers(list(words)).tolist(), strict=True))
    found = phrases.places(codes_of(f"{text}\n"), np.arange(len(text)))
    spans = [(a, b) for a in range(len(text)) for b in range(len(text), a, -1)]
    expected = [(numbers[text[a:b]], a, b) for a, b in spans if text[a:b] in words]
    assert list(zip(*found, strict=True)) == expected


def test_the_directory_finds_what_a_binary_search_does(monkeypatch):
    every = np.random.default_rng(0).integers(0, 1 << 32, 3000, dtype=np.uint32)
    index, wanted = Index(np.unique(every[::2])), np.append(every, np.uint32([0, 0xFFFFFFFF]))
    searched = index.find(wanted)
    monkeypatch.setattr(keys, "MANY", 0)
    assert np.array_equal(index.find(wanted), searched) and len(searched[0]) == 1500


def test_the_hash_that_model_files_hold_never_changes():
    multiplier = 0x9E3779B97F4A7C15
    assert int(keys_of(["软件"])[0]) == (ord("软") * multiplier + ord("件")) * multiplier % 2**64


@pytest.mark.parametrize("seed", range(30))
def test_the_cut_is_the_cheapest_of_all(seed):
    random, size = np.random.default_rng(seed), 10
    costs = random.uniform(1, 9, (LONGEST_WORD, size + 1)).astype(np.float32)
    costs[1:][random.random((LONGEST_WORD - 1, size + 1)) < 0.7] = np.inf
    for length in range(2, LONGEST_WORD + 1):
        costs[length - 1, :length] = np.inf

    def cost(is_cut):
        words = pairwise(np.flatnonzero(is_cut))
        return sum(costs[b - a - 1, b] if b - a <= LONGEST_WORD else np.inf for a, b in words)

    cheapest = min(cost([1, *inner, 1]) for inner in product((0, 1), repeat=size - 1))
    assert cost(cheapest_cut(costs)) == pytest.approx(cheapest)


def test_the_scorers_regression_recovers_planted_weights():
    random, planted = np.random.default_rng(0), np.array([1.5, -0.7, 0])
    features = random.normal(size=(3, 40_000))
    labels = random.random(40_000) < expit(planted @ features)
    assert logistic(features, labels, np.ones(40_000))[0] == pytest.approx(planted, abs=0.05)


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


def test_the_context_regression_nears_the_best_penalised_weights():
    random = np.random.default_rng(0)
    features = random.integers(0, 3, (3000, 2), dtype=np.int32) + np.int32([0, 3])
    planted, odds = random.normal(size=(6, 2)), np.float32([0, -1, -np.inf, -np.inf])
    chances = np.exp(log_softmax(planted[features].sum(axis=1) + odds[:2], axis=1))
    answers = (random.random(3000) < chances[:, 1]).astype(np.int32)

    def loss(weights):
        scores = log_softmax(weights.reshape(6, 2)[features].sum(axis=1) + odds[:2], axis=1)
        return -scores[np.arange(3000), answers].sum() + 2 * (weights**2).sum() / 2

    examples = regression.examples_of(np.array([[0, 1, -1, -1]]), answers)
    _, met, weights = regression.learn(
        examples, features, np.tile(odds, (3000, 1)), np.float32([2])
    )
    best = minimize(loss, np.zeros(12)).fun
    assert loss(weights[np.argsort(met), :2]) - best < 0.1 * (loss(np.zeros(12)) - best)


@given(st.dictionaries(st.tuples(st.integers(0, 2), st.integers(0, 5)), st.integers(-99, 99)))
def test_scores_are_the_sums_of_the_stored_weights(stored):
    sets, features = np.array(list(stored), np.int32).reshape(-1, 2).T
    weights = np.outer(list(stored.values()), [1, 0, -1, 0]) * STEP
    owners = keys_of(["甲", "乙", "丙"])
    found = Weights.of(owners[sets], features, weights).scores(
        owners, np.int32([[0, 1, 2], [3, -1, 5], [4, 4, 77]])
    )
    asked = [[(0, 0), (0, 1), (0, 2)], [(1, 3), (1, 5)], [(2, 4), (2, 4)]]
    sums = [sum(stored.get(key, 0) for key in keys) * STEP for keys in asked]
    assert found == pytest.approx(np.outer(sums, [1, 0, -1, 0]), abs=1e-4)


def test_a_use_teaches_every_set_that_has_its_item():
    examples = regression.examples_of(
        np.array([[5, 7, -1, -1], [7, 9, 5, -1]]), np.array([7, 5, 8, 7])
    )
    assert sorted(zip(*(column.tolist() for column in examples), strict=True)) == [
        *[(0, 0, 1), (0, 1, 0), (0, 3, 1)],
        *[(1, 0, 0), (1, 1, 2), (1, 3, 0)],
    ]
