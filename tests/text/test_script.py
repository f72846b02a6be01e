import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.corpus.columns import fold_column
from ciqiao.corpus.keys import vocabulary_key
from ciqiao.text.codes import decode, encode, fold_codes
from ciqiao.text.script import fold, format_1_fold
from ciqiao.workspace import Workspace


@pytest.mark.parametrize(
    "spellings",
    [
        ("台湾", "臺灣", "台灣"),
        ("里面", "裡面", "裏面"),
        ("什么", "什麼"),
        ("看着", "看著"),
        ("u盘", "Ｕ盤", "U盘"),
        ("“好”，", "「好」,"),
    ],
)
def test_spellings_of_one_word_fold_alike(spellings):
    assert len(set(map(fold, spellings))) == 1


def test_regional_words_are_not_translated():
    assert fold("軟體和滑鼠") == "软体和滑鼠"


@given(st.text(st.characters(min_codepoint=32, codec="utf-8") | st.sampled_from("麼著乾𠮷𡻕後")))
def test_folding_keeps_offsets_settles_at_once_and_is_the_same_for_arrays(text):
    folded = fold(text)
    assert len(folded) == len(text)
    assert fold(folded) == folded
    assert decode(fold_codes(encode(text))) == folded


@pytest.mark.parametrize("texts", [[], [""], ["", "臺灣", ""], ["軟體"]])
def test_a_column_folds_row_by_row(texts):
    assert fold_column(pl.Series(texts, dtype=pl.String)).to_list() == list(map(fold, texts))


def test_every_dot_of_a_name_is_one_dot_and_a_full_width_decimal_is_a_decimal():
    assert len({fold(f"約翰{dot}藍儂") for dot in "·‧．・•."}) == 1
    assert fold("３．５") == fold("3.5")


def test_radicals_are_their_characters():
    assert fold("\u2f42\u2f45\u2fad\u2ed1\u2ec4\u2ea0\u2fba") == "文方青长西民马"


@given(st.text(st.sampled_from("·‧．・•.\u2f42\u2ed1臺Ａ「")))
def test_a_word_of_format_1_can_be_folded_again(text):
    assert fold(format_1_fold(text)) == fold(text)


def test_a_word_is_found_under_the_fold_that_stored_it(tmp_path):
    stored = ["约翰·蓝侬", "使\u2f64", "使用", "保罗.赛门"]
    rows = pl.DataFrame({"id": range(4), "word": stored, "cn_count": 1, "tw_count": 1})
    with Workspace(tmp_path).store(write=True) as store:
        store.replace("vocabulary", rows)
        typed = ["約翰‧藍儂", "使\u2f64", "使用", "保羅‧賽門"]
        assert [vocabulary_key(store, text) for text in typed] == stored
