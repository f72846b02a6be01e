import math
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.abbreviations.mining.recovery import good_turing
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.patterns import (
    TABLE_1,
    abbreviates,
    kept,
    length_prior,
    pattern_prior,
    patterns_of,
)

FACTORS = ("characters", "pattern", "length")
PAIRS = [("央行", ["中央", "银行"]), ("央企", ["中央", "企业"]), ("央视", ["中央", "电视台"])]


def all_patterns(n):
    return ["".join(bits) for bits in product("01", repeat=n)]


@pytest.mark.parametrize("n", range(2, 11))
def test_the_prior_is_a_distribution_headed_by_table_1(n):
    priors = {bits: pattern_prior(bits) for bits in all_patterns(n)[1:-1]}
    assert sum(priors.values()) == pytest.approx(1)
    if n in TABLE_1:
        assert max(priors.items(), key=lambda item: item[1]) == TABLE_1[n]
    for m in range(1, n):
        of_length = sum(p for bits, p in priors.items() if bits.count("1") == m)
        assert length_prior(m, n) == pytest.approx(of_length)


@given(st.text("甲乙丙", max_size=3), st.text("甲乙丙", max_size=6))
def test_patterns_equal_brute_force(short, full):
    expected = [bits for bits in all_patterns(len(full)) if kept(full, bits) == short]
    assert sorted(patterns_of(short, full)) == expected


@pytest.mark.parametrize("pairs", [[], PAIRS])
@pytest.mark.parametrize("word", ["中", "中央", "电视台"])
def test_a_words_pieces_are_a_distribution(pairs, word):
    model = AbbreviationModel(["characters"], pairs)
    logs = [model.word_log_probability(bits, word) for bits in all_patterns(len(word))]
    assert sum(map(math.exp, logs)) == pytest.approx(1)


@pytest.mark.parametrize("chosen", [c for n in (1, 2, 3) for c in combinations(FACTORS, n)])
def test_submodels_multiply_and_count_the_length_once(chosen):
    expected = (0.8 * 0.87) ** 2 if "characters" in chosen else 1
    expected *= 0.56 if "pattern" in chosen else length_prior(2, 4) if "length" in chosen else 1
    found = AbbreviationModel(chosen).log_probability("1010", ["台湾", "大学"])
    assert found == pytest.approx(math.log(expected))


def test_training_overturns_the_prior():
    def prefers_second(model):
        words = ["中央", "大学"]
        return model.log_probability("0110", words) > model.log_probability("1010", words)

    assert not prefers_second(AbbreviationModel(["characters"]))
    assert prefers_second(AbbreviationModel(["characters"], PAIRS))


def test_good_turing_discounts_small_counts_only():
    counts = [1] * 10 + [2] * 3 + [3] + [40]
    adjusted = dict(zip(counts, good_turing(counts), strict=True))
    assert adjusted == pytest.approx({1: 2 * 3 / 10, 2: 3 * 1 / 3, 3: 3, 40: 40})


@pytest.mark.parametrize(
    ("short", "full", "expected"),
    [
        ("印尼", "印度尼西亚", True),
        ("参院", "参议院", True),
        ("港", "香港", True),
        ("印度尼西亚", "印尼", False),
        ("数据", "数据库", False),
        ("布兰德", "布兰纳德", False),
        ("川普", "特朗普", False),
        ("ai", "apple inc", False),
        ("", "", False),
    ],
)
def test_abbreviates(short, full, expected):
    assert abbreviates(short, full) is expected
