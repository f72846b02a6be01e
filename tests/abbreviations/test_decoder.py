import math
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.abbreviations.expanding.decoder import DISCOUNT, Bigram, Lattice, best_arcs, count_pairs
from ciqiao.text.tokens import EDGE

WORDS = 5
words = st.integers(0, WORDS - 1)
texts = st.lists(words, max_size=30).map(lambda ids: np.array([*ids, EDGE], np.int32))


def bigram_of(ids):
    return Bigram.of(count_pairs(ids, WORDS), np.bincount(ids, minlength=WORDS).astype(float))


def probability(ids, before, word):
    """Absolute discounting, from its definition."""
    text = [EDGE, *ids]
    followers = [second for first, second in pairwise(text) if first == before]
    unigram = (list(ids).count(word) + 0.5) / (len(ids) + 0.5 * WORDS)
    if not followers:
        return unigram
    freed = DISCOUNT * len(set(followers)) * unigram
    return (max(followers.count(word) - DISCOUNT, 0) + freed) / len(followers)


@st.composite
def lattices(draw):
    length = draw(st.integers(1, 5))
    spans = [(start, end) for end in range(1, length + 1) for start in range(end)]
    arcs = []
    for start, end in spans:
        readings = st.tuples(words, words, st.floats(-5, 0))
        for reading in draw(st.lists(readings, min_size=int(end == start + 1), max_size=2)):
            arcs.append((start, end, *reading))
    return arcs


def paths(arcs, start=0):
    if start == arcs[-1][1]:
        yield []
    for arc in arcs:
        if arc[0] == start:
            yield from ([arc, *rest] for rest in paths(arcs, arc[1]))


@given(texts, lattices())
def test_the_decoder_equals_brute_force(ids, arcs):
    table = {pair: probability(ids, *pair) for pair in product(range(WORDS), repeat=2)}

    def score(path):
        tails = [EDGE, *(arc[3] for arc in path)]
        steps = zip(tails, path, strict=False)
        return sum(math.log(table[tail, arc[2]]) + arc[4] for tail, arc in steps)

    chosen, best = best_arcs(Lattice(*map(np.array, zip(*arcs, strict=True))), bigram_of(ids))
    path = [arcs[at] for at in chosen]
    assert path in paths(arcs)
    assert best == pytest.approx(score(path))
    assert best == pytest.approx(max(map(score, paths(arcs))))


@given(texts)
def test_each_word_is_followed_by_a_distribution(ids):
    bigram = bigram_of(ids)
    for word, (first, end) in enumerate(pairwise(bigram.row_starts)):
        total = bigram.seen[first:end].sum() + bigram.rest[word] * bigram.unigram.sum()
        assert total == pytest.approx(1)
        assert bigram.rest[word] > 0
