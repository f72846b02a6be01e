import math
import random

import jieba
import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.corpus import segment
from ciqiao.corpus.dictionary import (
    base_lexicon,
    jieba_entries,
    keeping_user_words,
    with_whole_words,
)
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.settings.read import ReadSettings
from ciqiao.text.codes import encode, fold_codes
from ciqiao.text.tokens import EDGE, LATIN, NUMBER, SPACE, UNKNOWN


def lexicon_of(counts):
    return Lexicon.of(pl.DataFrame({"word": list(counts), "count": list(counts.values())}))


def words(text, lexicon, **options):
    tokens = cut(fold_codes(encode(text)), lexicon, **options)
    return [text[start:end] for start, end in zip(tokens.starts, tokens.ends, strict=True)]


@pytest.fixture(scope="module")
def default():
    return base_lexicon(None, None, ReadSettings())


def test_han_text_is_cut_exactly_as_jieba_cuts_it(tmp_path):
    entries = jieba_entries()
    draw = random.Random(1)
    han = entries.filter(pl.col("word").str.contains("^[\u4e00-\u9fd5]+$"))
    chosen = draw.choices(han["word"].to_list(), np.sqrt(han["count"]).to_list(), k=60_000)
    # Cropped and doubled words make ties, unknown characters and overlaps.
    pieces = [draw.choice([word, word, word[1:], word[0] * 3, "，", "\n"]) for word in chosen]
    text = "".join(pieces)
    tokenizer = jieba.Tokenizer()
    tokenizer.tmp_dir = tmp_path

    tokens = cut(encode(text), Lexicon.of(entries.select("word", "count")))
    ours = [text[start:end] for start, end in zip(tokens.starts, tokens.ends, strict=True)]
    assert ours == list(tokenizer.cut(text, HMM=False))


def every_cut(text, counts):
    if not text:
        yield []
    for end in range(1, len(text) + 1):
        if text[:end] in counts:
            yield from ([text[:end], *rest] for rest in every_cut(text[end:], counts))


@given(
    st.text("山水火", max_size=9),
    st.dictionaries(st.text("山水火", min_size=1, max_size=4), st.integers(1, 50), max_size=12),
)
def test_the_cut_is_the_likeliest_of_all(text, counts):
    counts = dict.fromkeys("山水火", 1) | counts
    total = sum(counts.values())

    def likelihood(path):
        return sum(math.log(counts[word] / total) for word in path)

    found = words(text, lexicon_of(counts))
    assert likelihood(found) == pytest.approx(max(map(likelihood, every_cut(text, counts))))


@given(st.text("山水𠮷ab1. ，\n+", max_size=30))
def test_every_character_lies_in_one_token_and_no_token_crosses_a_line(text):
    found = words(text, lexicon_of({"山水": 5, "a山": 5, "b++": 5, "a b": 5, "1": 3}))
    assert "".join(found) == text
    assert all(word == "\n" or (word and "\n" not in word) for word in found)


def test_latin_words_and_numbers_stay_whole_and_may_be_part_of_a_word():
    lexicon = lexicon_of({"u盘": 5, "c++": 5, "盘": 9, "app": 5})
    text = "U盘 C++ CPU盘 3.14。apple\n"
    assert words(text, lexicon) == [
        *["U盘", " ", "C++", " ", "CPU", "盘", " ", "3.14", "。", "apple", "\n"]
    ]
    ids = cut(fold_codes(encode(text)), lexicon).ids.tolist()
    assert ids[-5:] == [SPACE, NUMBER, UNKNOWN, LATIN, EDGE]


def test_threads_do_not_change_the_cut(default, monkeypatch):
    monkeypatch.setattr(segment, "SMALLEST_PIECE", 5)
    for text in ("今天天气很好，\n我们去公园。\n" * 9, "没有换行的一段很长很长很长很长的文字"):
        assert words(text, default, threads=3) == words(text, default, threads=1)


def test_jieba_as_the_segmenter_gives_the_same_ids(default):
    codes = fold_codes(encode("我們在資料庫裡找到 12 筆 log，\n结婚的和尚未结婚的。\n"))
    ours, theirs = cut(codes, default), cut(codes, default, "jieba")
    assert ours.ids.tolist() == theirs.ids.tolist()
    assert ours.ends.tolist() == theirs.ends.tolist()


def test_a_listed_term_is_kept_whole_but_not_carved_out_of_its_neighbours(default):
    assert words("执行绪", default) != ["执行绪"]
    lexicon = with_whole_words(default, pl.DataFrame({"word": ["数组", "执行绪", "虚拟记忆体"]}))
    assert words("这个数组在執行緒的虛擬記憶體", lexicon)[1:] == [
        *["数组", "在", "執行緒", "的", "虛擬記憶體"]
    ]
    assert words("少数组织", lexicon) == ["少数", "组织"]


@pytest.mark.parametrize(
    ("mainland", "regional"),
    [
        ("他们|不|了解|你们|的|计划", "他們|不|瞭解|妳們|的|計畫"),
        ("市场|正在|复苏", "市場|正在|復甦"),
        ("借助|企划|规划|项链|和|坐标", "藉助|企畫|規畫|項鍊|和|座標"),
        ("文学|的|方向", "\u2f42学|的|\u2f45向"),
    ],
)
def test_regional_spellings_are_cut_alike(default, mainland, regional):
    for line in (mainland, regional):
        assert words(line.replace("|", ""), default) == line.split("|")


def test_regional_spellings_stay_words_of_their_own(default):
    plan, respelt, rowing = default.ids(pl.Series(["计划", "计画", "画桨"]))
    assert UNKNOWN not in (plan, respelt)
    assert plan != respelt
    assert rowing == UNKNOWN


@pytest.mark.parametrize("segmenter", ["kernel", "jieba"])
def test_no_emoji_or_accented_word_is_cut(segmenter):
    england = "🏴" + "".join(chr(0xE0000 + ord(letter)) for letter in "gbeng") + "\U000e007f"
    expected = [
        "👨\u200d👩\u200d👧",
        "🇹🇼",
        "🇯🇵",
        "👍🏽",
        england,
        "1\ufe0f\u20e3",
        "山",
        "naïve",
        "\n",
    ]
    expected += ["\u0301", "山水\u200d", "山水"]
    assert words("".join(expected), lexicon_of({"山水": 5}), segmenter=segmenter) == expected


WORDS = st.text("山水火", min_size=1, max_size=5)


@given(
    st.dictionaries(WORDS, st.floats(0.01, 5000), max_size=10),
    st.dictionaries(WORDS, st.none() | st.floats(0, 5000), min_size=1, max_size=6),
)
def test_added_words_are_whole_whatever_their_counts_and_however_they_nest(counts, added):
    additions = pl.DataFrame(list(added.items()), {"word": str, "count": float}, orient="row")
    lexicon = with_whole_words(lexicon_of({"山": 1.0} | counts), additions)
    assert all(words(word, lexicon) == [word] for word in added)


def test_user_words_outlive_new_counts_and_saving(tmp_path):
    (tmp_path / "main.txt").write_text("山 10\n水 10\n", "utf-8")
    (tmp_path / "user.txt").write_text("山水 1\n", "utf-8")
    base_lexicon(tmp_path / "main.txt", tmp_path / "user.txt", ReadSettings()).save(tmp_path)
    recounted = lexicon_of({"山": 900, "水": 900, "山水": 1})
    assert words("山水", recounted) == ["山", "水"]
    assert words("山水", keeping_user_words(recounted, Lexicon.load(tmp_path))) == ["山水"]
