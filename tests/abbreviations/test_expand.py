"""Expanding with given pairs and scores, so that no fitted weight has a say."""

import polars as pl
import pytest

from ciqiao.abbreviations.expanding.decoder import count_pairs
from ciqiao.abbreviations.expanding.expander import Expander
from ciqiao.words.segmenter import LearnedSegmenter

PAIRS = [
    ("央行", "中央銀行", 0.99, 18),
    ("港", "香港", 0.9, 18),
    ("台", "台灣", 0.9, 18),
    ("股", "股票", 0.9, 18),
]


@pytest.fixture(scope="module")
def expander(corpus_of, planted_lines):
    text = corpus_of([*planted_lines, *["港台 股份 。", "台上 。", "台下 。"] * 3])
    words = text.vocabulary
    pairs = pl.DataFrame(PAIRS, ["abbr", "full", "score", "count"], orient="row")
    return Expander(words, count_pairs(text.ids, len(words)), pairs, LearnedSegmenter(words))


def restored(expander, text):
    return " ".join(full or word for word, full in expander.expand(text).rows())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("港台股份", "港台 股份"),
        ("台上台下", "台上 台下"),
        # Beside these words the lone characters are restored.
        ("抵達港台", "抵達 港台"),
        ("買進股份", "買進 股份"),
        ("抵達港", "抵達 香港"),
        ("買進股", "買進 股票"),
    ],
)
def test_a_word_is_never_read_as_the_abbreviations_in_it(expander, text, expected):
    assert restored(expander, text) == expected


def test_a_sure_abbreviation_needs_no_context_and_emoji_stay_whole(expander):
    tail = ["👨\u200d👩\u200d👧", "🇹🇼", "👍🏽", "cafe\u0301"]
    assert restored(expander, "".join(["央行", *tail])).split() == ["中央銀行", *tail]
