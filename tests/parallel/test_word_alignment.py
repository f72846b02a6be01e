"""The EM against brute force, and the links that come of it."""

import math
import random
from collections import Counter, defaultdict
from itertools import pairwise, product

import numpy as np
import polars as pl
import pytest
from samples import SHARED
from translated import TERMS, traditional, translated

from ciqiao.align.parallel import align_strings, em
from ciqiao.align.parallel.cells import affordable, cells_of
from ciqiao.align.parallel.counts import aligned_counts
from ciqiao.align.parallel.screening import strings_of
from ciqiao.align.parallel.tokens import tokenised
from ciqiao.text.script import fold


def aligned(strings):
    return align_strings(*zip(*strings, strict=True))


def differing(alignment):
    phrases = alignment.phrases().select("first", "second").rows()
    return Counter(pair for pair in phrases if fold(pair[0]) != fold(pair[1]))


def kept(alignment):
    return list(zip(alignment.firsts, alignment.seconds, strict=True))


@pytest.mark.parametrize("direction", em.DIRECTIONS)
def test_an_iteration_equals_the_sum_over_all_alignments(direction):
    tokens = tokenised(strings_of(["保存文件", "打开文件，保存"], ["儲存新檔案", "開啟檔案並儲存"]))
    cells = cells_of(tokens)
    drawn = np.random.default_rng(0).uniform(0.1, 1, (len(cells.pairs), 2))
    probabilities = pl.DataFrame(drawn, list(em.DIRECTIONS), orient="row")
    given, explained = em.DIRECTIONS[direction]
    choices = defaultdict(lambda: defaultdict(list))
    for cell in cells.cells.to_dicts():
        if token := cell[explained]:
            choices[getattr(tokens, explained)["string"][token]][token].append(cell)
    expected = np.zeros(len(cells.pairs))
    for string in choices.values():
        alignments = list(product(*string.values()))
        joint = [
            math.prod(cell["weight"] * probabilities[direction][cell["pair"]] for cell in each)
            for each in alignments
        ]
        for each, chance in zip(alignments, joint, strict=True):
            np.add.at(expected, [cell["pair"] for cell in each], chance / sum(joint))

    counts = em.expected_counts(cells, em.expectation(cells, probabilities).posteriors)
    assert counts[direction].to_numpy() == pytest.approx(expected, abs=1e-6)
    words = cells.pairs[given].to_numpy()
    totals = np.array([expected[words == word].sum() for word in words])
    totals += em.SMOOTHING * cells.pairs[explained].n_unique()
    new = em.maximisation(cells, counts)[direction].to_numpy()
    assert new == pytest.approx((expected + em.SMOOTHING) / totals, abs=1e-5)


def test_the_likelihood_rises_and_em_parts_what_the_prior_cannot():
    """Wholly unlike words in a random order: only counting can pair them."""
    draw, words = random.Random(1), ["激光", "土豆", "悉尼", "短信", "内存", "导弹"]
    chosen = [draw.sample(words, 3) for _ in range(60)]
    firsts = [" ".join(each) for each in chosen]
    seconds = [" ".join(TERMS[word] for word in draw.sample(each, 3)) for each in chosen]
    cells = cells_of(tokenised(strings_of(firsts, seconds)))
    probabilities, history = em.uniform_probabilities(cells), [None]
    for _ in range(8):
        probabilities, progress = em.iteration(cells, probabilities, history[-1])
        history.append(progress)
    assert all(progress.change > 0 for progress in history[2:])
    best = cells.pairs.hstack(probabilities).sort("forward").unique("first", keep="last")
    found = dict(best.select("first", "second").rows())
    assert all(found[word] in fold(TERMS[word]) for word in words)


@pytest.mark.parametrize("count", [48, 250])
def test_planted_terms_are_linked_whole_and_nothing_else(count):
    alignment = aligned(translated(count))
    assert len(alignment.firsts) == count
    # The dictionary has a few compounds, such as 网络警察, which are rightly linked whole.
    compounds = {
        pair
        for (cn, tw), word in product(TERMS.items(), SHARED)
        for pair in ((cn + word, tw + traditional(word)), (word + cn, traditional(word) + tw))
    }
    assert set(differing(alignment)) - compounds == set(TERMS.items())


def test_a_word_that_one_side_adds_has_no_link():
    strings = translated(150)
    added = [(cn, f"已經{tw}" if at % 3 == 0 else tw) for at, (cn, tw) in enumerate(strings)]
    assert differing(aligned(added)) == differing(aligned(strings))


def test_links_of_any_text_lie_within_it_and_never_overlap():
    draw = random.Random(2)
    parts = [*SHARED[:20], *"的，。 \n\r\t\0_😀𠀀İß\ud800", "{0}", "%s", "a.b", "T恤", "１２"]
    firsts = [[draw.choice(parts) for _ in range(draw.randint(0, 12))] for _ in range(300)]
    seconds = [[draw.choice(parts) if draw.random() < 0.2 else p for p in each] for each in firsts]
    alignment = align_strings(*(["".join(each) for each in side] for side in (firsts, seconds)))
    assert len(alignment.links) > 300
    for side, texts in (("first", alignment.firsts), ("second", alignment.seconds)):
        assert not any("\n" in text or "\r" in text for text in texts)
        spans = sorted(alignment.links.select("string", f"{side}_start", f"{side}_end").rows())
        assert all(0 <= start < end <= len(texts[string]) for string, start, end in spans)
        assert all(one[0] < other[0] or one[2] <= other[1] for one, other in pairwise(spans))


@pytest.mark.parametrize(
    "unfit",
    [
        ("保存这个文件夹", "保存这个文件夹"),
        ("儲存這個資料夾", "儲存這個資料夾"),
        ("保存文件夹", "Save folder"),
        ("保存", ""),
        ("老师在服务器上保存文件夹", traditional("老师在服务器上保存文件夹")),
        ("等待 30 秒", "等待 60 秒"),
        ("学生参观工厂然后回到学校休息", "政府決定保護森林裡面的動物"),
        ("鼠标", "計程車"),
        ("登录", "這一段是很久以前的另一個句子的翻譯"),
    ],
)
def test_copied_stale_and_misaligned_strings_do_not_teach(unfit):
    good = [*translated(120), ("确定", "確定"), ("取消", "取消"), ("菜单", "功能表")]
    assert kept(aligned([*good[:60], unfit, *good[60:]])) == good


def test_two_traditional_sides_may_share_a_string():
    strings = [("開啟網路設定", "開啟網絡設定"), ("確定", "確定"), ("關閉軟體", "關閉軟件")]
    assert kept(aligned(strings)) == strings


@pytest.mark.parametrize("strings", [[], [("OK", "OK")], [("", "")]])
def test_nothing_to_teach_is_an_empty_alignment(strings):
    alignment = align_strings([s[0] for s in strings], [s[1] for s in strings])
    assert alignment.firsts == [] and alignment.phrases().is_empty()


def test_too_many_strings_are_sampled_from_end_to_end():
    strings = pl.DataFrame({"first": [f"{at:04}" for at in range(1000)], "second": "一二三四"})
    assert affordable(strings).equals(strings)
    half = affordable(strings, most_cells=4000)["first"]
    assert half.str.head(2).unique().sort().to_list() == ["00", "02", "04", "06", "08"]


def test_counts_are_of_distinct_strings_and_reach_over_links():
    strings = [("保存文件夹", "儲存資料夾")] * 2 + [("删除文件夹", "刪除目錄"), ("保存", "儲存")]
    pairs = [("保存", "储存"), ("保存文件夹", "储存资料夹"), ("文件夹", "目录"), ("保存", "资料夹")]
    asked = pl.DataFrame(pairs, ["first", "second"], orient="row")
    counts = aligned_counts(aligned(strings), asked)
    assert counts.select("count", "together", "first_strings").rows() == [
        (2, 2, 2),
        (1, 1, 1),
        (1, 1, 2),
        (0, 1, 2),
    ]
