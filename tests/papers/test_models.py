"""Both models against sums over every window pair and alignment, and on planted pairs."""

from collections import Counter
from contextlib import contextmanager
from itertools import product
from math import prod, sqrt
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st
from papers.tiny import planted_windows, word_ids, write_windows

from ciqiao.align.papers import em
from ciqiao.align.papers.exact import exact_counts, joint, pair_terms, paper_pairs
from ciqiao.align.papers.windows import count_windows
from ciqiao.contexts.tables import open_tables
from ciqiao.regions import SIDES
from ciqiao.settings.papers import PapersSettings

# Few enough that no translation is cut off. Words share characters, and are terms and contexts.
WORDS = ["一部", "一台", "台台", "<number>"]
words = st.sampled_from(WORDS)
terms = st.sampled_from(WORDS[:3])
corpora = st.dictionaries(
    st.tuples(st.sampled_from(["first", "second"]), words, terms, words),
    st.integers(1, 3),
    min_size=6,
)
units = st.sampled_from(["word", "characters"])
choices = st.builds(
    PapersSettings,
    left_match=units,
    right_match=units,
    either_order=st.booleans(),
    counting=st.sampled_from(["types", "tokens"]),
    min_window_count=st.integers(1, 2),
    discount=st.just(False),
    reading=st.sampled_from(["working", "literal"]),
)
stop_lists = st.lists(terms, max_size=1)


@contextmanager
def counted(windows, settings, stop_words=(), known=()):
    with (
        TemporaryDirectory() as name,
        open_tables(write_windows(Path(name), windows), Path(name)) as store,
    ):
        ids = word_ids(windows)
        rows = [(ids[first], ids[second]) for first, second in known]
        known = pl.DataFrame(rows, dict.fromkeys(SIDES, pl.Int32), orient="row")
        count_windows(store, settings, stop_words, known)
        yield store


def by_word(windows, pairs, column="count"):
    word = {number: word for word, number in word_ids(windows).items()}
    return {
        (word[first], word[second]): value
        for first, second, value in pairs.select("first", "second", column).rows()
    }


def aligned_windows(windows, settings):
    """Each window pair under each alignment: its weight, and its left, term and right pairs."""
    first, second = (
        [
            (window, count if settings.counting == "tokens" else 1)
            for (own, *window), count in windows.items()
            if own == side and count >= settings.min_window_count
        ]
        for side in ("first", "second")
    )
    for (s, s_weight), (t, t_weight) in product(first, second):
        for order in [t, t[::-1]] if settings.either_order else [t]:
            yield s_weight * t_weight, list(zip(s, order, strict=True))


@examples(max_examples=40)
@given(corpora, choices, stop_lists)
def test_exact_counts_equal_the_sum_over_window_pairs(windows, settings, stop_words):
    def matches(pair, unit):
        if set(pair) & set(stop_words):
            return 0
        if unit == "word" or "<number>" in pair:
            return pair[0] == pair[1]
        return len(set(pair[0]) & set(pair[1]))

    expected = Counter()
    for weight, (left, term, right) in aligned_windows(windows, settings):
        shared = matches(left, settings.left_match) + matches(right, settings.right_match)
        expected[term] += weight * shared
    with counted(windows, settings, stop_words) as store:
        assert by_word(windows, exact_counts(store, settings)) == +expected


@examples(max_examples=40)
@given(corpora, choices, stop_lists, st.dictionaries(st.tuples(words, words), st.integers(1, 9)))
def test_an_em_iteration_equals_the_sum_over_window_pairs(windows, settings, stop_words, start):
    ids = word_ids(windows)
    start = {pair: count for pair, count in start.items() if set(pair) <= set(ids)}
    working = settings.reading == "working"
    known = {}
    for (first, second), count in start.items():
        of_first = sum(n for pair, n in start.items() if pair[0] == first)
        of_second = sum(n for pair, n in start.items() if pair[1] == second)
        known[first, second] = count / (
            sqrt(of_first * of_second) if working else sum(start.values())
        )

    def context(pair):
        if set(pair) & set(stop_words):
            return 0
        return 1 if working and pair[0] == pair[1] else known.get(pair, 0)

    expected = Counter({pair: working * em.CARRIED * p for pair, p in known.items()})
    for weight, (left, term, right) in aligned_windows(windows, settings):
        probability = prod([context(left), known.get(term, working * em.UNSEEN), context(right)])
        for pair in (left, term, right):
            expected[pair] += weight * probability

    counts = pl.DataFrame(
        [(ids[first], ids[second], count) for (first, second), count in sorted(start.items())],
        schema={"first": pl.Int32, "second": pl.Int32, "count": pl.Float64},
        orient="row",
    )
    with counted(windows, settings, stop_words) as store:
        after = joint(em.expected_counts(store, joint(counts), settings))
    assert by_word(windows, after) == pytest.approx(+expected)
    shares = {pair: count / expected.total() for pair, count in (+expected).items()}
    assert by_word(windows, after, "score") == pytest.approx(shares)


def test_em_recovers_pairs_whose_contexts_are_only_synonyms():
    windows, settings = planted_windows(), PapersSettings()
    with counted(windows, settings) as store:
        exact = exact_counts(store, settings)
        pairs = joint(em.starting_counts(store, exact, settings))
        for _ in range(4):
            pairs = joint(em.expected_counts(store, pairs, settings))
    found = by_word(windows, pair_terms(pairs, "optimal"), "score")
    # The first has terms for neighbours; the second's are never terms, and learned as contexts.
    for planted in [("激光", "雷射"), ("数码", "数位")]:
        assert planted not in by_word(windows, exact)
        assert found[planted] > 0.9
    assert found["一部", "一台"] > 0.9


@examples(max_examples=20)
@given(corpora)
def test_a_match_is_discounted_by_the_terms_that_share_the_neighbour(windows):
    uses = Counter(
        (side, term, end, word)
        for side, left, term, right in windows
        for end, word in enumerate((left, right))
    )
    terms = Counter(tuple(neighbour) for _, _, *neighbour in uses)
    expected = Counter()
    for one, other in product(uses, uses):
        if (one[0], other[0]) == SIDES and one[2:] == other[2:]:
            expected[one[1], other[1]] += sqrt(uses[one] * uses[other] / terms[one[2:]])
    with counted(windows, PapersSettings()) as store:
        assert by_word(windows, exact_counts(store, PapersSettings())) == pytest.approx(expected)


def test_known_pairs_anchor_both_models():
    windows = {("first", "一部", "数码", "优质"): 1, ("second", "一台", "数位", "优良"): 1}
    known, settings = [("一部", "一台"), ("优质", "优良")], PapersSettings(discount=False)
    with counted(windows, settings) as store:
        assert exact_counts(store, settings).is_empty()
    with counted(windows, settings, known=known) as store:
        exact = exact_counts(store, settings)
        expected = em.expected_counts(store, joint(exact), settings)
    assert by_word(windows, exact) == {("数码", "数位"): 2}
    # One window pair matches in full, on top of what is carried.
    assert by_word(windows, expected)["数码", "数位"] == 1 + em.CARRIED


def test_a_known_pair_is_kept_and_its_terms_are_taken():
    scores = pl.DataFrame({"first": [1, 1, 2, 2], "second": [3, 4, 3, 4], "score": [9.0, 1, 1, 9]})
    known = pl.DataFrame({"first": [1], "second": [4]})
    pairs = paper_pairs(scores, known, True, "optimal")
    assert pairs.select(*SIDES, "known").rows() == [(1, 4, True), (2, 3, False)]


def test_the_commonest_contexts_are_left_out_beyond_max_matches():
    windows = {
        (side, "的", term, f"{term}旁"): 1 for side in ("first", "second") for term in "甲乙丙"
    }
    for limit, pairs, own in [(12, 9, 2), (11, 3, 1)]:
        settings = PapersSettings(max_matches=limit, discount=False)
        with counted(windows, settings) as store:
            counts = by_word(windows, exact_counts(store, settings))
        assert (len(counts), counts["甲", "甲"]) == (pairs, own)


def test_a_large_table_keeps_each_words_strongest_partners(monkeypatch):
    monkeypatch.setattr("ciqiao.align.papers.windows.MOST_PAIRS", 8)
    monkeypatch.setattr("ciqiao.align.papers.windows.PARTNERS_KEPT", 1)
    windows = {
        (side, "的", term, f"{term}旁"): 1 for side in ("first", "second") for term in "甲乙丙"
    }
    settings = PapersSettings(discount=False)
    with counted(windows, settings) as store:
        counts = by_word(windows, exact_counts(store, settings))
    assert counts == {(term, term): 2 for term in "甲乙丙"}


def test_progress_is_the_share_of_probability_that_moved():
    before = joint(pl.DataFrame({"first": [1, 1], "second": [1, 2], "count": [1.0, 1.0]}))
    after = joint(pl.DataFrame({"first": [1, 1], "second": [1, 3], "count": [3.0, 1.0]}))
    assert (em.progress(before, after).change, em.progress(before, after).converged) == (0.5, False)
    assert em.progress(after, after).converged
