import math
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.settings.words import WordsSettings
from ciqiao.words.division import divide, piece_ends, pmi
from ciqiao.words.features import features
from ciqiao.words.survey import PASSAGE
from ciqiao.words.terms import AffixStatistics
from ciqiao.words.validation import Criteria, validate


def cohesion(terms, survey, word):
    [divided] = divide(terms, survey, terms.ids(pl.Series([word])))
    return pmi(divided, survey, terms.han & terms.known)[0]


def test_one_division_point_follows_eq_12(tabled):
    terms, survey = tabled("甲乙丙\n" * 2 + "甲乙\n丙\n丙\n", {"甲乙": 1, "丙": 1})
    total = survey.usage.sum()
    assert cohesion(terms, survey, "甲乙丙") == pytest.approx(math.log(2 * total / (3 * 4)))


def test_two_division_points_follow_eq_11(tabled):
    terms, survey = tabled("甲乙丙\n" * 3 + "甲乙\n" + "丙\n" * 2, {"丁": 1})
    whole, left, middle, right, opening, closing = np.array([3, 4, 4, 5, 4, 3]) / survey.usage.sum()
    by_chance = left * middle * right + left * closing + opening * right
    assert cohesion(terms, survey, "甲乙丙") == pytest.approx(math.log(whole / by_chance))


def test_overlapping_divisions_follow_eq_13_and_take_the_weaker(tabled):
    text = "甲乙丙\n" * 2 + "甲乙\n" + "乙丙\n" * 4 + "甲\n" * 5
    terms, survey = tabled(text, {"甲乙": 1, "乙丙": 1, "甲": 1, "丙": 1, "甲乙丙": 9})
    total = survey.usage.sum()
    assert cohesion(terms, survey, "甲乙丙") == pytest.approx(math.log(2 * total / (7 * 6)))


def test_a_passage_counts_once_for_a_term(tabled):
    terms, survey = tabled("甲乙，" * 3 + ("丙丁，" + "。" * PASSAGE) * 3 + "\n", {"戊": 1})
    ids = terms.ids(pl.Series(["甲乙", "丙丁"]))
    assert (survey.count[ids].tolist(), survey.passages[ids].tolist()) == ([3, 3], [1, 3])


def test_a_word_is_taken_apart_into_its_likeliest_other_terms(tabled):
    counts = {"甲乙丙丁": 50, "甲乙": 5, "丙丁": 5, "甲乙丙": 1, "丁": 1}
    terms, survey = tabled("甲乙丙丁\n" + "甲乙\n丙丁\n" * 3 + "甲乙丙\n丁\n", counts)
    [divided] = divide(terms, survey, terms.ids(pl.Series(["甲乙丙丁"])))
    assert piece_ends(divided, terms.log_probabilities(survey.usage))[0, [0, 2]].tolist() == [2, 4]


def test_a_word_looks_the_same_to_the_ranker_in_the_dictionary_and_out_of_it(tabled, language):
    text = "".join("".join(line) + "\n" for line in language.lines[:600])
    word = next(word for word in language.known[60:] if len(word) == 3)

    def row(known):
        terms, survey = tabled(text, dict.fromkeys(known, 1), most=100_000)
        affixes = AffixStatistics.of(Lexicon.of(pl.DataFrame({"word": known, "count": 1.0})), terms)
        divisions = list(divide(terms, survey, terms.ids(pl.Series([word]))))
        cohesion = pmi(divisions[0], survey, terms.han & terms.known)
        return features(terms, affixes, survey, divisions, cohesion).rows[0]

    without = row([other for other in language.known if other != word])
    assert row(language.known) == pytest.approx(without, abs=0.05)


def test_the_four_verdicts_of_table_1(tabled):
    around = "子丑寅卯辰巳"
    lines = [f"{a}咖啡{b}" for a, b in zip(around, around[::-1], strict=True)]
    lines += [f"{a}巧克力" for a in around]
    lines += [f"{a}的了{b}" for a, b in zip(around, around[::-1], strict=True)]
    lines += ["了的我"] * 6 + ["的", "了"] * 100
    terms, survey = tabled("\n".join(lines) + "\n", {"的": 1})
    criteria = replace(Criteria.of(WordsSettings()), min_cohesion=2)
    affixes = AffixStatistics(np.zeros((3, len(terms))), 0)
    judged = validate(terms, affixes, survey, criteria, None)
    rows = {terms.words[row["id"]]: row for row in judged.to_dicts()}
    shown = ["咖啡", "巧克", "的了", "了的"]
    verdicts = ["correct", "over-segmented", "over-combined", "wrong"]
    assert [rows[word]["verdict"] for word in shown] == verdicts
    assert [rows[word]["accepted"] for word in shown] == [True, False, False, False]
    assert [rows[word]["undecided"] for word in shown] == [False, True, True, False]
