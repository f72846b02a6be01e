import math
import re
from collections import Counter
from itertools import groupby

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.settings.words import WordsSettings
from ciqiao.text.codes import encode
from ciqiao.text.script import fold, is_han
from ciqiao.text.trie import build_trie
from ciqiao.words.candidates import marked_spans, nominate
from ciqiao.words.spans import SpanKeys, count_strings, find_strings, repeats, span_texts
from ciqiao.words.survey import entropy

TEXTS = st.text("甲乙丙𠀀,a\n", max_size=60).map(lambda text: text + "\n")
LEXICON = Lexicon.of(pl.DataFrame({"word": ["甲乙", "甲", "丙丙丙"], "count": 5.0}))


@given(TEXTS, st.lists(st.text("甲乙丙", min_size=1, max_size=5), min_size=1, unique=True))
def test_every_place_of_every_term_is_found(text, words):
    found = find_strings(encode(text), build_trie(encode("\n".join(words) + "\n")))
    expected = {
        (number, match.start(), match.start() + len(word) - 1)
        for number, word in enumerate(words)
        for match in re.finditer(f"(?={word})", text)
    }
    assert sorted(map(tuple, found.T.tolist())) == sorted(expected)
    counts = count_strings(encode(text), build_trie(encode("\n".join(words) + "\n")), len(words))
    assert counts.tolist() == np.bincount(found[0], minlength=len(words)).tolist()


def test_more_places_than_the_first_guess_allows_are_all_found():
    trie = build_trie(encode("".join("哈" * size + "\n" for size in range(1, 9))))
    assert find_strings(encode("哈" * 20), trie).shape[1] == sum(range(13, 21))


@given(TEXTS)
def test_spans_share_a_key_exactly_when_they_are_the_same_string(text):
    starts, ends = np.triu_indices(len(text) + 1, 1)
    keys = SpanKeys(encode(text))(starts, ends).tolist()
    strings = [text[start:end] for start, end in zip(starts, ends, strict=True)]
    assert len(set(keys)) == len(set(strings)) == len(set(zip(keys, strings, strict=True)))


@given(st.lists(st.sampled_from([0, 1, 2, 2**32, 2**63, 2**64 - 1])))
def test_repeats_are_counted_as_by_brute_force(keys):
    counts, is_first = repeats(np.array(keys, np.uint64))
    assert counts.tolist() == list(map(keys.count, keys))
    assert is_first.tolist() == [keys.index(key) == at for at, key in enumerate(keys)]


@settings(max_examples=50)
@given(TEXTS)
def test_nominations_are_the_tokens_and_the_runs_that_recur(text):
    codes, longest = encode(text), 5
    tokens = cut(codes, LEXICON)
    words = [text[start:end] for start, end in zip(tokens.starts, tokens.ends, strict=True)]
    runs = Counter(
        tuple(sentence[first:last])
        for sentence in (list(run) for han, run in groupby(words, lambda w: is_han(w[0])) if han)
        for first in range(len(sentence))
        for last in range(first + 1, len(sentence) + 1)
    )
    expected = {
        "".join(run): count
        for run, count in runs.items()
        if len(run) == 1 or (count > 1 and len("".join(run)) <= longest)
    }
    rows = nominate(codes, tokens, marked_spans(codes, [], longest), longest).filter(
        pl.col("count") > 0
    )
    starts = rows["start"].to_numpy()
    strings = span_texts(codes, starts, starts + rows["length"].to_numpy())
    counted = dict(zip(strings, rows["count"], strict=True))
    assert {word: count for word, count in counted.items() if "a" not in word} == expected


def test_the_cap_keeps_the_commonest_candidates(tabled):
    terms, _ = tabled("甲乙\n" * 4 + "丙丁\n" * 2 + "戊己\n" * 3, {"甲": 1}, most=2)
    assert set(terms.words.filter(terms.candidates)) == {"甲乙", "戊己"}


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("讀《紅樓夢》和「執行緒」。", ["紅樓夢", "執行緒"]),
        ("这就是所谓内卷，也所謂的躺平。", ["内卷", "的躺平", "躺平"]),
        ("《a書》《書》《一二三四五六七》", []),
    ],
)
def test_default_patterns_mark_words_in_either_script(text, marked):
    starts, ends = marked_spans(encode(fold(text)), WordsSettings().patterns, 6)
    assert [text[start:end] for start, end in zip(starts, ends, strict=True)] == marked


def test_a_pattern_is_literal_text_and_may_be_open_at_the_start():
    starts, ends = marked_spans(encode(fold("，雲端（*）雲端")), ["{}（*）"], 6)
    assert (starts.tolist(), ends.tolist()) == ([1], [3])


def test_entropy_is_of_the_neighbour_given_the_term_and_each_edge_is_distinct(tabled):
    terms, survey = tabled("丙甲乙\n丙甲乙,\n丁甲乙。\n戊甲乙戊\n", {"甲": 1})
    [word] = terms.ids(pl.Series(["甲乙"]))
    assert survey.count[word] == 4
    assert entropy(survey.left)[word] == pytest.approx(1.5 * math.log(2))
    assert entropy(survey.right)[word] == pytest.approx(math.log(4))
