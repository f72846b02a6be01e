import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.errors import InputError
from ciqiao.words.evaluation import Gold
from ciqiao.words.segmenter import LearnedSegmenter

LEXICON = Lexicon.of(pl.DataFrame({"word": ["执行绪", "我们", "使用"], "count": 5.0}))
SEGMENTER = LearnedSegmenter(LEXICON)


@pytest.mark.parametrize(
    "words",
    [
        ["我們", "使用", "執行緒", "，", "我们", "！"],
        ["使用", "Ｐｙthon3", "和", "3.14"],
        ["café", "和", "Москва", "和", "e\u0301te\u0301"],
        ["好", "👩\u200d👧", "👍🏽", "葛\U000e0100", "🇹🇼"],
        [],
    ],
)
def test_words_keep_their_own_characters(words):
    assert SEGMENTER.words("".join(words)) == words


@given(st.lists(st.text("我們使用 a\té\n", max_size=8)))
def test_only_separators_are_added_wherever_the_blocks_end(blocks):
    text = "".join(blocks)
    separated = "".join(SEGMENTER.separate(blocks, "<>"))
    assert separated == "".join(SEGMENTER.separate([text], "<>"))
    assert separated.replace("<>", "").removesuffix("\n") == text.removesuffix("\n")
    assert separated.replace("<>", " ").split() == SEGMENTER.words(text)


def test_precision_and_recall_by_length(tmp_path):
    (tmp_path / "gold.txt").write_text("我們 使用 執行緒 。\r\n\n使 用 咖啡\t我們", "utf-8-sig")
    scores = Gold.read(tmp_path / "gold.txt").evaluate(LEXICON).rows_by_key("length", unique=True)
    assert scores["2"] == (4, 3 / 4, 3 / 4, 3 / 4)
    assert scores["3"] == (1, 1, 1, 1)
    assert scores["6+"] == (0, None, None, None)
    assert scores["any"] == (8, 5 / 8, 5 / 8, 5 / 8)


def test_gold_that_is_not_cut_is_refused(tmp_path):
    (tmp_path / "gold.txt").write_text("我們使用執行緒\n", "utf-8")
    with pytest.raises(InputError, match=r"gold\.txt: no line is cut into words"):
        Gold.read(tmp_path / "gold.txt")
