import json
import math

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logit

from ciqiao.abbreviations.mining.analogies import PRIOR, with_analogies, with_support
from ciqiao.abbreviations.mining.classifier import (
    FREQUENT_THRESHOLD,
    LISTED_THRESHOLD,
    OTHER_THRESHOLD,
    PLACE_THRESHOLD,
    TERM_THRESHOLD,
    WEIGHTS_FILE,
    PairClassifier,
    shipped_classifier,
)
from ciqiao.abbreviations.mining.composition import with_composition
from ciqiao.abbreviations.mining.contexts import NEIGHBOURS, SIDES
from ciqiao.abbreviations.mining.features import ALONE, AMONG, lexical_features
from ciqiao.abbreviations.mining.ranking import RIVALS, pruned, score_pairs
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.learning.classifier import Classifier

PAIRS = [
    ("高铁", "高速 铁路"),
    ("高铁", "高雄 铁路"),
    ("高铁", "高架 铁路"),
    ("金价", "黄金 价格"),
    ("上班", "上下班"),
    ("河北", "河北 省"),
    ("陆生", "大陆 的 学生"),
    ("国发会", "国家 发展 委员会"),
    ("德", "德国"),
    ("仍", "仍然"),
    ("效票", "有效 选票"),
    ("效票", "无效 选票"),
    ("良率", "优良 比率"),
    ("良率", "不良 比率"),
    ("股市", "股票 市场"),
    ("股价", "股票 价格"),
    ("股东", "股票 东家"),
    ("股", "股票"),
    ("北市", "台北市"),
    ("北市府", "台北市 政府"),
]
PLAIN = {
    **dict.fromkeys(["abbr_count", "form_count"], 20),
    **dict.fromkeys(["recovered", "listed", "glossed"], 0),
    **dict.fromkeys(["similarity", "substitution", "accompanied", "accompanies", "boundness"], 0.1),
    **dict.fromkeys(["abbr_spread", "form_spread", "proximity", "frequency", "promise"], 1.0),
    **{f"{side}_{name}": 0.2 for side in SIDES for name in NEIGHBOURS},
    "closeness": 0.0,
}


@pytest.fixture(scope="module")
def measured():
    """Gives the rows of some forms, with PLAIN measurements but for what is said."""
    rows = pl.DataFrame(
        PLAIN | {"abbr": abbr, "form": form.replace(" ", ""), "words": form.split()}
        for abbr, form in PAIRS
    ).with_columns(short=pl.col("abbr").rank("dense"))
    words = rows["words"].explode().unique().sort().to_list()
    counts = pl.DataFrame({"word": [*words, "是"], "count": [200.0] * len(words) + [1e6]})
    rows = with_composition(rows, Vocabulary(counts), AbbreviationModel(["characters"]))
    return lambda *forms, **said: rows.filter(pl.col("form").is_in(forms)).with_columns(**said)


def scores(rows, classifier=None):
    return dict(score_pairs(rows, classifier).select("form", "score").rows())


def undecided(features):
    size = len(features)
    return Classifier(np.zeros(size), np.ones(size), [np.zeros((size, 1)), np.zeros(1)])


def test_the_weights_are_for_these_features():
    assert json.loads(WEIGHTS_FILE.read_text("utf-8"))["features"] == list(AMONG)


def test_a_form_is_taken_apart(measured):
    row = measured("大陆的学生").row(0, named=True)
    assert [tuple(part.values()) for part in row["parts"]] == [
        ("大陆", "陆"),
        ("的", ""),
        ("学生", "生"),
    ]
    assert (row["bits"], row["lost"], row["whole"], row["lost_joins"]) == ("01001", 1, 0, True)
    [found] = lexical_features(measured("大陆的学生"))
    assert {"大陆>陆", "的>", "^陆", "生$", "大-", "-的-", "学"} <= set(found)


def test_the_threshold_depends_on_the_kind_of_short_form(measured):
    thresholds = {
        "高速铁路": TERM_THRESHOLD,
        "黄金价格": TERM_THRESHOLD,
        "上下班": LISTED_THRESHOLD,
        "河北省": LISTED_THRESHOLD,
        "德国": PLACE_THRESHOLD,
        "国家发展委员会": OTHER_THRESHOLD,
        "仍然": OTHER_THRESHOLD,
    }
    classifier = PairClassifier(undecided(ALONE), undecided(AMONG), {})
    found = scores(measured(*thresholds), classifier)
    # Even odds, divided by the threshold's.
    assert found == pytest.approx({form: 1 - threshold for form, threshold in thresholds.items()})
    [frequent] = scores(measured("高速铁路", abbr_count=2000), classifier).values()
    assert frequent == pytest.approx(1 - FREQUENT_THRESHOLD)


@settings(max_examples=10, deadline=None)
@given(st.lists(st.floats(0, 1), min_size=3, max_size=3), st.floats(-3, 6))
def test_forms_are_ranked_by_context_and_share_one_score(measured, cosines, proximity):
    similarity = pl.Series(sorted(cosines, reverse=True))
    rows = measured("高速铁路", "高雄铁路", "高架铁路", similarity=similarity, proximity=proximity)
    found = list(scores(rows).values())
    assert found == pytest.approx(sorted(found, reverse=True))
    assert 0 < sum(found) <= 1 + 1e-9


def fragment(run):
    """One word nearly always continues it, on either side."""
    said = {"bound": 0.9, "varied": 0.1, "edge": 0}
    return {f"{side}_{run}_{name}": value for side in SIDES for name, value in said.items()}


@pytest.mark.parametrize(
    "doubt",
    [{"listed": 3}, fragment("form") | {"boundness": 0.9}, fragment("abbr"), {"proximity": -1.0}],
)
def test_evidence_against_a_pair_lowers_it(measured, doubt):
    [plain], [doubted] = (scores(measured("高速铁路", **said)).values() for said in ({}, doubt))
    assert doubted < plain


@pytest.mark.parametrize(("plain", "negated"), [("有效选票", "无效选票"), ("优良比率", "不良比率")])
def test_a_lost_negation_is_not_accepted_where_any_other_loss_would_be(measured, plain, negated):
    alike = dict.fromkeys(["similarity", "substitution", "accompanied", "accompanies"], 0.5)
    found = {f: scores(measured(f, proximity=3.0, **alike))[f] for f in (plain, negated)}
    assert found[negated] < 0.5 < found[plain]


def test_support_raises_a_compound_and_its_character(measured):
    together = scores(measured("股票市场", "股票价格", "股票"))
    for form in ("股票市场", "股票"):
        assert together[form] > scores(measured(form))[form]


def test_compounds_support_each_other_and_their_characters_but_not_themselves(measured):
    rows = measured("股票市场", "股票价格", "股票", chance=pl.Series([0.8, 0.4, 0.9]))
    assert with_support(rows, rows)["support"].to_list() == pytest.approx([0.2, 0.4, 1.2])


def test_analogies_come_from_the_other_words(measured):
    rows = measured("股票市场", "股票价格", "股票东家", chance=pl.Series([0.8, 0.4, 0.1]))
    rates = with_analogies(rows, rows)["most rate"].exp().to_list()
    assert rates == pytest.approx([(others + PRIOR) / 3 for others in (0.5, 0.9, 1.2)])
    rows = measured("台北市", "台北市政府", chance=pl.Series([0.3, 0.9]))
    nested = with_analogies(rows, rows).select("within others", "holds another").to_numpy()
    assert nested == pytest.approx(np.array([[math.log1p(0.9), 0], [0, 0.3]]))


def test_lexical_features_add_to_the_log_odds(measured):
    classifier = PairClassifier(
        undecided(ALONE), undecided(AMONG), {"速": 1.0, "铁路>铁": 0.5, "雄": -9.0}
    )
    [found] = scores(measured("高速铁路"), classifier).values()
    assert logit(found) == pytest.approx(1.5 - logit(TERM_THRESHOLD))


def test_a_classifier_is_saved_whole(tmp_path):
    shipped_classifier().save(tmp_path / "weights.json")
    assert (tmp_path / "weights.json").read_text("utf-8") == WEIGHTS_FILE.read_text("utf-8")


def test_only_a_compounds_weak_rivals_are_dropped():
    forms = [{"form": f"台{n}大", "similarity": n / 20} for n in range(RIVALS + 2)]
    rows = pl.DataFrame(PLAIN | {"abbr": abbr} | form for abbr in ("台", "台大") for form in forms)
    kept = pruned(rows.with_columns(short="abbr"))
    assert len(kept.filter(abbr="台")) == len(forms)
    assert kept.filter(abbr="台大")["form"].to_list() == [each["form"] for each in forms[2:]]
