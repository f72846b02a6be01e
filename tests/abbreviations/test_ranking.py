import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ciqiao.abbreviations import acceptance
from ciqiao.abbreviations.acceptance import CLUES, fitted_weights
from ciqiao.abbreviations.evidence import PIECES
from ciqiao.abbreviations.ranking import RIVALS, score_pairs, serious_rivals

PLAIN = {
    **dict.fromkeys(["abbr_count", "form_count"], 20),
    **dict.fromkeys(["recovered", "listed", "lost"], 0),
    **dict.fromkeys(["similarity", "substitution", "accompanied", "accompanies"], 0.1),
    **dict.fromkeys(["boundness", "abbr_boundness"], 0.1),
    **dict.fromkeys(["proximity", "frequency", "promise"], 1.0),
    **dict.fromkeys(["abbr_tag", "form_tag"], "n"),
    "log_probability": -1.0,
    "is_place": False,
}
EVEN = {kind: {"bias": 0.0} for kind in CLUES}


def pair(abbr, form, **evidence):
    words = form.split()
    pieces = [{"piece": c, "word": word} for c, word in zip(abbr, words, strict=False)]
    return (
        PLAIN | {"abbr": abbr, "form": "".join(words), "words": words, "pieces": pieces} | evidence
    )


def table(pairs):
    rows = pl.DataFrame(pairs, schema_overrides={"pieces": PIECES})
    return rows.with_columns(short=pl.col("abbr").rank("dense"), full=pl.col("form").rank("dense"))


def scores(*pairs, weights=None):
    return dict(score_pairs(table(pairs), weights).select("form", "score").rows())


def test_every_clue_has_a_fitted_weight():
    assert {kind: list(each) for kind, each in fitted_weights().items()} == {
        kind: list(each) for kind, each in CLUES.items()
    }


def test_the_bar_depends_on_the_kind_of_short_form():
    found = scores(
        pair("高铁", "高速 铁路"),
        pair("可为", "可以 为", abbr_tag=""),
        pair("德", "德国", is_place=True),
        pair("仍", "仍然"),
        weights=EVEN,
    )
    bars = acceptance.LISTED_BAR, acceptance.OTHER_BAR, acceptance.PLACE_BAR, acceptance.OTHER_BAR
    # Even odds, divided by the bar's.
    expected = dict(zip(["高速铁路", "可以为", "德国", "仍然"], bars, strict=True))
    assert found == pytest.approx({form: 1 - bar for form, bar in expected.items()})


@settings(max_examples=15, deadline=None)
@given(st.lists(st.floats(0, 1), min_size=1, max_size=4), st.floats(-3, 6))
def test_forms_are_ranked_by_context_and_share_one_score(cosines, proximity):
    pairs = [
        pair("台大", f"台湾 大{n}", similarity=cosine, proximity=proximity)
        for n, cosine in enumerate(sorted(cosines, reverse=True))
    ]
    found = list(scores(*pairs).values())
    assert found == pytest.approx(sorted(found, reverse=True))
    assert 0 < sum(found) <= 1 + 1e-9


@pytest.mark.parametrize(
    "doubt", [{"listed": 3}, {"boundness": 0.9}, {"abbr_boundness": 0.9}, {"proximity": -1.0}]
)
def test_evidence_against_a_pair_lowers_it(doubt):
    [plain], [doubted] = (scores(pair("高铁", "高速 铁路", **e)).values() for e in ({}, doubt))
    assert doubted < plain


def test_a_lost_negation_is_never_accepted():
    sure = {"similarity": 0.3, "proximity": 2.0}
    found = scores(pair("看清", "看 得 清", **sure), pair("买到", "买 不 到", **sure))
    assert found["买不到"] < 0.5 < found["看得清"]


def test_compounds_support_each_other_and_their_characters_but_not_themselves():
    market, price, share = pair("股市", "股票 市场"), pair("股价", "股票 价格"), pair("股", "股票")
    assert score_pairs(table([market]))["support"].item() == 0
    together = scores(market, price, share)
    assert together["股票市场"] > scores(market)["股票市场"]
    assert together["股票"] > scores(share)["股票"]


def test_only_a_compounds_weak_rivals_are_dropped():
    forms = [{"form": f"台{n}大", "similarity": n / 20} for n in range(RIVALS + 2)]
    kept = serious_rivals(table([pair(abbr, "台") | f for abbr in ("台", "台大") for f in forms]))
    assert len(kept.filter(abbr="台")) == len(forms)
    assert kept.filter(abbr="台大")["form"].to_list() == [each["form"] for each in forms[2:]]
