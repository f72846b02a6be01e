import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.script import fold
from ciqiao.text.codes import decode, encode, fold_codes, fold_column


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
