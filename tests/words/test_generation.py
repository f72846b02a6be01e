import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.text.codes import encode
from ciqiao.words.generation import (
    NORMAL,
    OVER_COMBINED,
    OVER_SEGMENTED,
    Sample,
    generate,
    maximum_matching,
    restart,
    term_types,
)
from ciqiao.words.katz import Katz, discounts


def pieces(text, tokens):
    return [text[start:end] for start, end in zip(tokens.starts, tokens.ends, strict=True)]


def flags(terms, *words):
    return terms.words.is_in(words).to_numpy()


@given(st.lists(st.integers(0, 5), min_size=1, max_size=200))
def test_katz_is_a_distribution_after_every_token(ids):
    ids, unigrams = np.array(ids), np.arange(1, 8) / 28
    katz = Katz.fit(ids[:-1], ids[1:], unigrams)
    for first in range(7):
        chances = katz.conditional(np.full(7, first), np.arange(7))
        assert chances.min() > 0
        assert chances.sum() == pytest.approx(1)


def test_small_counts_get_katz_discounts():
    counts = np.repeat([1, 2, 3, 4, 5, 6], [600, 200, 100, 60, 40, 25])
    common = 6 * 25 / 600
    expected = [(ratio - common) / (1 - common) for ratio in (400 / 600, 300 / 400, 240 / 300)]
    assert discounts(counts)[1:4] == pytest.approx(expected)


def test_maximum_matching_is_greedy(tabled):
    text = "研究生命起源\n"
    terms, _ = tabled(text + "研究生\n命\n", {"研究": 9, "研究生": 1, "生命": 9, "起源": 1})
    tokens = maximum_matching(encode(text), terms, terms.known)
    assert pieces(text, tokens) == ["研究生", "命", "起源", "\n"]


def test_a_term_is_typed_against_the_corpus_wide_share_and_not_by_majority():
    ids = np.repeat([0, 1, 1, 2, 2, 0, 0], [900, 30, 20, 30, 20, 30, 30])
    kinds = [NORMAL, NORMAL, OVER_SEGMENTED, NORMAL, OVER_COMBINED, OVER_SEGMENTED, OVER_COMBINED]
    sentences = np.repeat(kinds, [900, 30, 20, 30, 20, 30, 30])
    assert term_types(ids, sentences, 4).tolist() == [NORMAL, OVER_SEGMENTED, OVER_COMBINED, NORMAL]


@pytest.fixture
def looped(tabled):
    """Run the inner loop with these learned and undecided words, and give the words of its cut."""
    known = ["我们", "你们", "喜欢", "讨厌", "音乐", "电影", "的"]
    lines = [a + b + "的" + c for a in known[:2] for b in known[2:4] for c in known[4:6]]
    text = "\n".join(lines * 5 + ["咖啡"] * 6) + "\n"
    terms, survey = tabled(text, dict.fromkeys(known, 1))
    sample = Sample(encode(text), 1.0)

    def loop(learned, undecided):
        counts = np.where(flags(terms, *learned), survey.count, survey.usage)
        model = restart(sample, terms, counts, flags(terms, *undecided))
        for _ in range(10):
            model, iteration = generate(sample, terms, model, (0.8, 1.2))
        assert iteration.converged
        return set(pieces(text, model.tokens))

    return loop


def test_an_over_segmented_term_is_combined_only_into_an_undecided_candidate(looped):
    assert "咖啡" in looped([], ["咖啡"])
    assert "咖啡" not in looped([], [])


def test_an_over_combined_term_is_split_unless_validation_accepted_it(looped):
    phrase = "我们喜欢的音乐"
    assert phrase not in looped([phrase], [phrase])
    assert phrase in looped([phrase], [])


def test_em_moves_an_ambiguous_cut_to_the_words_that_the_corpus_uses(tabled):
    text = "研究生命\n" + "研究\n生命\n" * 5 + "研究生\n命\n"
    terms, _ = tabled(text, {"研究": 1, "研究生": 9, "生命": 1, "命": 9})
    sample, nothing = Sample(encode(text), 1.0), np.zeros(len(terms), bool)
    model = restart(sample, terms, np.zeros(len(terms)), nothing)
    assert pieces(text, model.tokens)[:2] == ["研究生", "命"]
    model, _ = generate(sample, terms, model, (0.8, 1.2))
    assert pieces(text, model.tokens)[:2] == ["研究", "生命"]
    assert model.counts[terms.ids(pl.Series(["研究"]))] == 6
