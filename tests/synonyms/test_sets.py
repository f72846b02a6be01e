"""Sets are cliques, and a third region's agreement is worked out as by hand."""

import random
from itertools import combinations

import polars as pl
import pytest

from ciqiao.align.synonyms.sets import concepts_table, synonym_sets, synonyms_table
from ciqiao.align.weighted.agreement import agreement_features, with_agreement
from ciqiao.align.weighted.competition import UNLIKELY
from ciqiao.regions import SIDES


def listed(*rows):
    return pl.DataFrame(rows, [*SIDES, "score", "confidence"], orient="row")


def test_sets_do_not_chain_and_a_word_with_two_senses_stands_in_two():
    rows = [("文档", "文件", 0.9), ("文件", "檔案", 0.9), ("文档", "檔案", 0.3)]
    assert synonym_sets(rows) == [["文档", "文件"], ["文件", "檔案"], ["文档", "檔案"]]


def test_a_word_joins_if_it_is_paired_with_every_member_or_is_one_in_another_script():
    taxi = [("出租车", "計程車", 0.9), ("出租车", "的士", 0.8), ("的士", "計程車", 0.7)]
    run = [("运行", "執行", 0.9), ("执行", "运行", 0.8)]
    assert synonym_sets(taxi + run) == [["出租车", "計程車", "的士"], ["运行", "執行", "执行"]]


def test_a_doubtful_pair_brings_no_word_into_a_set():
    rows = [("激光", "雷射", 0.9), ("厨房", "雷射", 0.3), ("激光", "厨房", 0.6)]
    assert synonym_sets(rows) == [list(row[:2]) for row in rows]


@pytest.mark.parametrize("seed", range(20))
def test_every_set_is_a_clique_and_every_pair_is_in_a_set(seed):
    draw = random.Random(seed)
    rows = [
        (*pair, draw.random()) for pair in draw.sample([*combinations("甲乙丙丁戊己庚", 2)], 16)
    ]
    together = {frozenset(two) for words in synonym_sets(rows) for two in combinations(words, 2)}
    assert together == {frozenset(row[:2]) for row in rows}


def test_lists_merge_best_first_with_one_row_for_two_spellings():
    across = listed(("激光", "雷射", 1.0, 0.7), ("包括", "包含", -1.0, 0.8))
    table = synonyms_table([across, listed(("包含", "包括", 2.0, 0.9))])
    assert table.rows() == [("包含", "包括", 0.9, 1), ("激光", "雷射", 0.7, 2)]


def test_a_concept_has_one_word_of_each_region_or_none():
    lists = {
        "cn-tw": listed(("软件", "軟體", 3.0, 0.9), ("软件", "程式", 0.0, 0.5)),
        "cn-hk": listed(("冰箱", "雪櫃", 1.0, 0.7)),
        "tw-hk": listed(("軟體", "軟件", 2.0, 0.8)),
    }
    assert concepts_table(lists).rows() == [
        ("软件", "軟體", "軟件", 3.0, 0.8),
        ("冰箱", None, "雪櫃", 1.0, 0.7),
        ("软件", "程式", None, 0.0, 0.5),
    ]


def scores(*rows):
    table = pl.DataFrame(rows, [*SIDES, "score"], orient="row")
    return table.with_columns(known=pl.col("score") > 10, confidence=0.5, regional=0.5)


SCORES = {
    "cn-tw": scores((1, 2, 0.0), (4, 5, 0.0), (6, 7, 0.0), (8, 9, 20.0)),
    "cn-hk": scores((1, 3, 2.0), (6, 10, 3.0)),
    "tw-hk": scores((2, 3, 1.0), (5, 4, 2.5), (7, 11, 3.0)),
}


def test_a_third_region_agrees_by_a_word_of_its_own_or_by_sharing_a_term():
    found = agreement_features(SCORES, "cn-tw").select("pivoted", "found_again").rows()
    assert found[:3] == [(1, UNLIKELY), (UNLIKELY, 2.5), (UNLIKELY, UNLIKELY)]
    assert agreement_features(SCORES, "tw-hk")["found_again"][1] == 0


def test_agreement_raises_a_pair_and_leaves_a_known_one_alone():
    revised = with_agreement(SCORES["cn-tw"], agreement_features(SCORES, "cn-tw"))
    pivoted, again, alone, known = revised["score"]
    assert min(pivoted, again) > alone + 0.2 and alone < 0 and known == 20
    assert revised["regional"][1] > revised["regional"][2]
