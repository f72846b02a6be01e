"""Which strings count as terms, where they occur, and what kind a pair is."""

import numpy as np
import polars as pl
import pytest

from ciqiao.align.spelling.kinds import label_kinds
from ciqiao.contexts.fragments import boundness, completing_lengths
from ciqiao.contexts.joint_lexicon import inventory, join_lexicons
from ciqiao.contexts.occurrences import find_occurrences
from ciqiao.contexts.vocabulary import build_vocabulary, count_spellings
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.regions import REGIONS
from ciqiao.text.codes import encode, fold_codes

DICTIONARY = pl.DataFrame({"word": ["作业", "系统", "执行", "工作", "业务", "台湾"], "count": 100})
LEARNED = pl.DataFrame({"word": ["作业系统", "执行绪", "业系"], "score": [0.9, 0.8, 0.01]})


def survey(text):
    """The context words, and each occurrence's term and neighbours."""
    codes = fold_codes(encode(text))
    side = Lexicon.of(pl.concat([DICTIONARY, LEARNED.head(2).select("word", count=50)]))
    lexicon, wordness = join_lexicons(Lexicon.of(DICTIONARY), [side], LEARNED, inventory(codes), [])
    is_term = wordness["wordness"].to_numpy() > 0
    ids, found = find_occurrences(codes, cut(codes, lexicon), lexicon, is_term)
    return lexicon.words[ids].to_list(), found.with_columns(term=lexicon.words[found["term"]])


def test_a_learned_phrase_is_a_term_while_its_words_stay_anchors():
    contexts, found = survey("作業系統的執行緒\n")
    assert contexts == ["作业", "系统", "的", "执行绪", "<edge>"]
    assert sorted(found.select("term", "first", "last").rows()) == [
        ("作业", 0, 0),
        ("作业系统", 0, 1),
        ("执行绪", 3, 3),
        ("系统", 1, 1),
    ]


def test_a_phrase_spans_neither_punctuation_nor_lines_nor_half_a_word():
    contexts, found = survey("作业，系统\n作业\n系统\n工作业系统\n")
    assert contexts[:3] == ["作业", ",", "系统"]
    assert contexts[-4:] == ["工作", "业", "系统", "<edge>"]
    assert "作业系统" not in found["term"]


def test_only_a_space_between_han_words_is_a_context():
    assert survey("工作 系统 42 业务\n")[0] == [
        "工作",
        "<space>",
        "系统",
        "<number>",
        "业务",
        "<edge>",
    ]


def test_copies_of_a_passage_share_a_draw():
    _, found = survey("甲乙丙丁台湾戊己庚辛一\n甲乙丙丁台湾戊己庚辛二\n甲乙丙丁台湾戊己庚三\n")
    first, copy, other = found["draw"]
    assert first == copy != other


def test_each_side_keeps_its_commonest_spelling():
    lexicon = Lexicon.of(DICTIONARY)

    def spellings(text):
        tokens = cut(fold_codes(encode(text)), lexicon)
        spans = pl.DataFrame({"id": tokens.ids, "start": tokens.starts, "end": tokens.ends})
        return count_spellings(encode(text), spans)

    sides = {"first": spellings("台湾系统"), "second": spellings("台灣臺灣臺灣")}
    vocabulary = build_vocabulary(lexicon, pl.Series([1.0] * len(lexicon)), sides)
    assert vocabulary.select("first", "second", "first_count", "second_count").tail(2).rows() == [
        ("系统", None, 1, 0),
        ("台湾", "臺灣", 1, 3),
    ]


def test_a_piece_of_a_name_is_bound_but_not_a_word_after_a_particle():
    vocabulary = pl.DataFrame({"id": range(5), "word": ["<edge>", "连斯基", "软件", "泽", "的"]})
    terms = pl.DataFrame({"id": [1, 2], "sampled": 10})
    sample = pl.DataFrame({"term": [1] * 10 + [2] * 10, "left_word": [3] * 10 + [4] * 10})
    frequencies = np.array([9000, 10, 10, 10, 900])
    bound = boundness(
        terms,
        sample.with_columns(right_word=pl.lit(0, pl.Int64)),
        completing_lengths(vocabulary, frequencies),
    )
    assert bound["bound_character"].to_list() == pytest.approx([0.9, 0])


@pytest.mark.parametrize(
    ("first", "second", "kind"),
    [
        ("激光", "雷射", "different word"),
        ("登录", "登入", "different word"),
        ("奥巴马", "欧巴马", "transliteration"),
        ("克林顿", "柯林顿", "transliteration"),
        ("肯尼亚", "肯亚", "transliteration"),
        ("意大利", "义大利", "transliteration"),
        ("降幅", "减幅", "different word"),
        ("链接", "连结", "different word"),
        ("账户", "帐户", "spelling variant"),
        ("印度尼西亚", "印尼", "abbreviation"),
    ],
)
def test_kinds(first, second, kind):
    assert label_kinds([first], [second], (REGIONS["cn"], REGIONS["tw"])).to_list() == [kind]
