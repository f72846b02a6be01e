from collections import Counter
from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ciqiao.abbreviations.expanding.decoder import count_pairs
from ciqiao.abbreviations.mining import contexts, recovery
from ciqiao.abbreviations.mining.candidates import (
    MOST_WORDS,
    Phrases,
    alias_candidates,
    compound_candidates,
    occurrences,
    passages_with_places,
    repeated_runs,
)
from ciqiao.abbreviations.mining.cooccurrence import count_cooccurrences
from ciqiao.abbreviations.mining.corpus import check_segmented
from ciqiao.abbreviations.mining.definitions import (
    DEFINED,
    DEFINED_LOCALLY,
    defined_pairs,
    definitions,
)
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.errors import InputError
from ciqiao.text.codes import encode


def named(pairs, names):
    return {(names[short], names[full]) for short, full in pairs.select("short", "full").rows()}


def phrases_of(corpus, least):
    return Phrases.of(corpus.vocabulary, [repeated_runs(corpus, least)], least)


def test_recovery_finds_planted_roots_and_settles(corpus_of, planted_lines):
    corpus = corpus_of(planted_lines)
    pairs = recovery.start_pairs(corpus.vocabulary, AbbreviationModel(["characters"]))
    start = {
        (corpus.vocabulary.words[short], corpus.vocabulary.words[full]): probability
        for short, full, probability in pairs.rows()
    }
    assert start.keys() == {("港", "香港"), ("港", "港口"), ("股", "股票")}
    assert start["港", "港口"] / start["港", "香港"] == pytest.approx(0.87 / 0.13)

    seen = count_pairs(corpus.ids, len(corpus.vocabulary))
    regions, bigram = recovery.Regions.of(corpus), recovery.recovery_bigram(seen, corpus.vocabulary)
    history = []
    for _ in range(4):
        history.append(recovery.best_roots(regions, pairs, bigram))
        pairs = recovery.reestimate(regions, history[-1][0])
    assert named(pairs, corpus.vocabulary.words) == {("港", "香港"), ("股", "股票")}
    assert all(later[1] >= earlier[1] for earlier, later in pairwise(history))
    assert np.array_equal(history[-1][0], history[-2][0])


@settings(max_examples=20)
@given(
    st.lists(st.lists(st.sampled_from(["甲", "乙丙", "，"]), min_size=1), min_size=1, max_size=5)
)
def test_phrases_are_counted_as_by_brute_force(corpus_of, lines):
    lines = list(dict.fromkeys(map(tuple, lines)))
    corpus = corpus_of([" ".join(line) for line in lines])
    runs = Counter(
        line[at : at + size]
        for line in lines
        for size in range(2, MOST_WORDS + 1)
        for at in range(len(line) - size + 1)
    )
    phrases = phrases_of(corpus, 2)
    longer = phrases.table.with_row_index()[len(corpus.vocabulary) :]
    found = {tuple(words): count for words, count in longer.select("words", "count").rows()}
    assert found == {run: n for run, n in runs.items() if n >= 2 and "，" not in run}
    run, first, last = occurrences(corpus, phrases.runs(np.arange(len(phrases.table)))).to_numpy().T
    assert np.bincount(run, minlength=len(phrases.table)).tolist() == list(phrases.table["count"])
    longer = run >= len(corpus.vocabulary)
    spelt = corpus.spellings(first[longer], last[longer])
    assert spelt.to_list() == phrases.table["text"].gather(run[longer]).to_list()


def test_contexts_are_the_same_in_batches_and_in_parts(corpus_of, planted_lines, monkeypatch):
    vocabulary = corpus_of(planted_lines).vocabulary
    words = vocabulary.ids(pl.Series(["港", "香港", "股", "股票", "港口"]))
    runs = phrases_of(corpus_of(planted_lines), 2).runs(words)
    pairs = np.array([[0, 1], [0, 4], [2, 3]])

    def compared(*batches):
        texts = [corpus_of(lines) for lines in batches]
        merged = Vocabulary.merged(text.vocabulary for text in texts)
        assert merged.entries.equals(vocabulary.entries)
        texts = [text.renumbered(merged) for text in texts]
        samples = [(text, count_cooccurrences(text, runs, pairs)[1]) for text in texts]
        return contexts.compare_contexts(pairs, runs["count"].to_numpy(), lambda: samples, merged)

    whole = compared(planted_lines)
    assert whole["substitution"][0] > 0.5 > whole["substitution"][1]
    monkeypatch.setattr(contexts, "OCCURRENCES_AT_ONCE", 200)
    parts = compared(planted_lines[:500], planted_lines[500:])
    assert parts.to_numpy() == pytest.approx(whole.to_numpy(), abs=1e-5)


def test_a_gloss_and_a_list_are_told_apart(corpus_of):
    corpus = corpus_of(["央行 （ 中央 银行 ）", "中央 银行 （ 央行 ）", "东亚 和 东南亚"])
    phrases = phrases_of(corpus, 2)
    rows = [phrases.table["text"].index_of(text) for text in ("央行", "东亚", "东南亚", "中央银行")]
    seen, _ = count_cooccurrences(corpus, phrases.runs(np.array(rows)), np.array([[0, 3], [1, 2]]))
    assert (seen.glossed.tolist(), seen.listed.tolist()) == ([2, 0], [0, 1])


def test_a_full_form_holds_the_characters_in_order_and_has_no_padding(corpus_of):
    corpus = corpus_of(["的 环境 保护 等 ， 保护 环境 ， 环保"])
    phrases = phrases_of(corpus, 1)
    found = named(compound_candidates(corpus.vocabulary, phrases, 1), phrases.table["text"])
    assert {full for short, full in found if short == "环保"} == {"环境保护"}


def test_an_alias_is_the_place_that_shares_its_passages(corpus_of):
    filler = " 。" * 300
    lines = [f"{n} 沪 上海 中国{filler}" if n < 4 else f"{n} 中国{filler}" for n in range(40)]
    corpus = corpus_of(lines)
    is_place = corpus.vocabulary.words.is_in(["上海", "中国"]).to_numpy()
    pairs = alias_candidates(passages_with_places(corpus, is_place), corpus.vocabulary)
    assert named(pairs, corpus.vocabulary.words) == {("沪", "上海")}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "昨天 國家 發展 委員會 （ 以下 簡稱 國發會 ） 說",
            [("國發會", "國家發展委員會", DEFINED)],
        ),
        ("据 海洋 研究所 ( IO , 下称 “ 海研所 ” )", [("海研所", "海洋研究所", DEFINED)]),
        ("海洋 研究所 ( IO ) ， 简称 为 海研所", [("海研所", "海洋研究所", DEFINED)]),
        ("「 守護 山林 法案 」 （ 簡稱 綠法 ）", [("綠法", "守護山林法案", DEFINED)]),
        ("大城 上海 ， 简称 沪 。", [("沪", "上海", DEFINED)]),
        ("《 停车 管理 办法 》 （ 以下 简称 办法 ）", [("办法", "停车管理办法", DEFINED_LOCALLY)]),
        ("海洋 研究所 （ 简称 IO ）", []),
        ("海洋 研究所 （ 简称 蓝楼 ）", []),
        ("简称 海研所 。", []),
    ],
)
def test_definitions(corpus_of, line, expected):
    found = defined_pairs(definitions(corpus_of([line])))
    assert found.select("abbr_written", "form_written", "score").rows() == expected


def test_a_word_defined_anew_in_each_document_is_no_abbreviation(corpus_of):
    lines = [f"《 {topic} 办法 》 （ 简称 办法 ）" for topic in ("停车", "养犬", "供水")]
    defined = defined_pairs(pl.concat(definitions(corpus_of([line])) for line in lines))
    assert defined["score"].sum() == pytest.approx(DEFINED_LOCALLY)


@pytest.mark.parametrize("line", ["今天天气很好，我们去公园。", "今天/t 天气/n 好/a"])
def test_text_that_is_not_segmented_is_refused(line):
    with pytest.raises(InputError, match="not segmented"):
        check_segmented(encode(line))
