"""The scorer: its features on cases worked out by hand, its fitting, and the weights that ship."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy.special import expit, logit

from ciqiao.align.selection import weighted_pairs
from ciqiao.align.spelling.names import holds_own_place
from ciqiao.align.spelling.parts import differing_parts, swaps
from ciqiao.align.weighted.competition import (
    COMPETITION_FEATURES,
    HOPELESS,
    UNLIKELY,
    competition_features,
    with_own_odds,
)
from ciqiao.align.weighted.features import OWN_NAMES, sided
from ciqiao.align.weighted.loop import repeats
from ciqiao.align.weighted.scorer import (
    RIGHT_LABELS,
    fit_network,
    load_networks,
    save_networks,
    shipped_scorer,
    swapped,
)
from ciqiao.align.weighted.term_features import _plain
from ciqiao.regions import REGIONS, SIDES
from ciqiao.workspace.tables import read_parquet, read_tsv

DATA = Path(__file__).parents[2] / "data" / "scorer"


@pytest.fixture(scope="module")
def labelled():
    features = read_parquet(DATA / "features.parquet")
    return read_tsv(DATA / "labels.tsv").join(
        features, on=["corpus", *SIDES], maintain_order="left"
    )


def chances(scorer, features):
    return expit(scorer.among.log_odds(with_own_odds(features, scorer.alone.log_odds(features))))


def competition(rows, counts=()):
    """The competition features of (first, second, log odds), by pair."""
    table = pl.DataFrame(rows, [*SIDES, "odds"], orient="row")
    words = {side: table[side].unique().sort() for side in SIDES}
    term_features = {
        side: pl.DataFrame({"word": own, "count": [dict(counts).get(word, 100) for word in own]})
        for side, own in words.items()
    }
    numbers = {s + end: words[s].search_sorted(table[s]) for s in SIDES for end in ("", "_row")}
    features = competition_features(
        pl.DataFrame(numbers), term_features, table["odds"].to_numpy().astype("f")
    )
    return dict(zip(table.select(SIDES).rows(), features.to_dicts(), strict=True))


def test_the_shipped_weights_are_what_the_shipped_labels_give(labelled):
    """Fitting all three networks takes too long for a test. They are saved together."""
    shipped, is_right = shipped_scorer(), labelled["label"].is_in(RIGHT_LABELS)
    refitted = fit_network(labelled, OWN_NAMES, is_right)
    assert shipped.alone.features == OWN_NAMES
    assert set(shipped.among.features) >= {*OWN_NAMES, *COMPETITION_FEATURES}
    # Processors round differently, and training lets that grow a little.
    gaps = expit(refitted.log_odds(labelled)) - expit(shipped.alone.log_odds(labelled))
    assert np.abs(gaps).mean() < 0.015


def test_confidence_is_calibrated_on_a_corpus_that_was_not_fitted_to(labelled):
    is_held = pl.col("corpus") == "hongkong"
    rest, held = labelled.filter(~is_held), labelled.filter(is_held)
    network = fit_network(rest, OWN_NAMES, rest["label"].is_in(RIGHT_LABELS), members=1)
    chance, right = expit(network.log_odds(held)), held["label"].is_in(RIGHT_LABELS).to_numpy()
    for band in (chance < 0.3, (chance >= 0.3) & (chance < 0.7), chance >= 0.7):
        assert right[band].mean() == pytest.approx(chance[band].mean(), abs=0.1)


def test_it_does_not_matter_which_side_is_first(labelled):
    some = labelled.head(200)
    mirrored = chances(shipped_scorer(), some.rename(swapped))
    assert mirrored == pytest.approx(chances(shipped_scorer(), some), abs=1e-5)


def test_a_planted_rule_is_learned_and_survives_saving(tmp_path):
    values = np.random.default_rng(1).normal(size=(2000, 3)).astype("f")
    features = pl.DataFrame(values, ["first_size", "second_size", "noise"])
    answers = features.select(pl.min_horizontal("first_size", "second_size") > -0.5).to_series()
    network = fit_network(features, features.columns, answers, members=2)
    save_networks({"among": network}, tmp_path / "scorer.json")
    odds = load_networks(tmp_path / "scorer.json")["among"].log_odds(features)
    assert odds == pytest.approx(network.log_odds(features), abs=0.01)
    assert ((odds > 0) == answers.to_numpy()).mean() > 0.95


@pytest.mark.parametrize("seed", range(5))
def test_a_rival_is_the_best_other_pair_of_the_term(seed):
    random = np.random.default_rng(seed)
    odds = {(a, b): random.normal() for a in "甲乙丙" for b in "子丑寅" if random.random() < 0.6}
    for pair, features in competition([(*pair, value) for pair, value in odds.items()]).items():
        for at, side in enumerate(SIDES):
            others = [other for other in odds if other != pair and other[at] == pair[at]]
            if not others:
                assert (features[f"{side}_rival"], features[f"{side}_taken"]) == (HOPELESS, 0)
                continue
            rival = max(others, key=odds.get)
            partners_best = max(odds[each] for each in odds if each[1 - at] == rival[1 - at])
            assert features[f"{side}_rival"] == pytest.approx(odds[rival], abs=1e-5)
            assert features[f"{side}_taken"] == pytest.approx(partners_best - odds[rival], abs=1e-5)


def test_fragments_and_recuts_see_the_pairs_that_they_are_cut_from():
    rows = [
        ("泽连斯基", "泽伦斯基", 3.0),
        ("连斯基", "伦斯基", 2.0),
        ("泽连斯基", "伦斯基", 1.0),
        ("信息", "资讯", 3.0),
        ("信息", "讯息", 1.0),
    ]
    whole, piece, recut, _, sense = competition(rows, {"泽连斯基": 90, "泽伦斯基": 80}).values()
    assert (piece["holder"], piece["holder_share"]) == (3, pytest.approx(0.9))
    assert (whole["core"], whole["second_shorter"]) == (2, 1)
    assert (recut["second_longer"], recut["second_longer_share"]) == (3, pytest.approx(0.8))
    assert {sense[name] for name in ("core", "holder", "second_longer")} == {UNLIKELY}


def test_siblings_on_one_stem_see_that_their_parts_have_other_partners():
    rows = [("文件结构", "物件结构", 1.0), ("文件", "档案", 3.0), ("对象", "物件", 2.0)]
    siblings, word, _ = competition(rows).values()
    assert [siblings[n] for n in ("parted", "first_part_odds", "second_part_odds")] == [1, 3, 2]
    assert (siblings["core"], word["parted"]) == (UNLIKELY, 0)


def test_counterparts_name_places_of_their_own():
    words, others = ["中国队", "北京时间", "美国参议院"], ["中华队", "台北时间", "美国联邦参议院"]
    assert holds_own_place(words, others) == [True, True, False]


def test_swaps_tell_a_regional_change_from_a_contrast_that_both_sides_make():
    words = [
        *[(f"网络{end}", 30, 0) for end in ("安全", "游戏")],
        *[(f"网路{end}", 0, 30) for end in ("安全", "游戏")],
        *[(f"{sex}{end}", 20, 20) for sex in "男女" for end in "子生性"],
    ]
    vocabulary = pl.DataFrame(words, ["word", "first_count", "second_count"], orient="row")
    parts = differing_parts(["上网络", "男队", "网络", "激光"], ["上网路", "女队", "网路", "雷射"])
    assert parts.rows()[:2] == [(2, 0, "络", "路"), (0, 1, "男", "女")]
    parts = pl.DataFrame(
        {"first_part": ["网络", "网路", "男"], "second_part": ["网路", "网络", "女"]}
    )
    assert np.expm1(swaps(parts, vocabulary).to_numpy()).round().tolist() == [
        [2, 0, 0],
        [0, 2, 0],
        [0, 0, 3],
    ]


def test_a_phrase_repeats_only_a_sure_regional_pair_and_a_word_never_does():
    rows = [
        ("特朗普", "川普", 0.9, 0.9, 0, False),
        ("特朗普政府", "川普政府", 0.9, 0.9, 0, True),
        ("前总统特朗普", "前总统川普", 0.6, 0.9, 0, True),
        ("特朗普政府", "川普内阁", 0.3, 0.9, 0, False),
        ("信息", "资讯", 0.9, 0.9, 1, False),
        ("信息安全", "资讯安全", 0.9, 0.9, 1, False),
        ("该信息", "该资讯", 0.9, 0.9, 0, True),
        ("运行", "执行", 0.9, 0.2, 1, False),
        ("运行时间", "执行时间", 0.9, 0.9, 0, False),
        ("打印", "列印", 0.9, 0.9, 1, False),
        ("3d打印", "3d列印", 0.9, 0.9, 0, False),
        ("pdf 打印", "pdf 列印", 0.9, 0.9, 0, True),
    ]
    names = [
        "first_word",
        "second_word",
        "confidence",
        "regional",
        "first_in_dictionary",
        "repeats",
    ]
    scores = pl.DataFrame(rows, names, orient="row")
    scores = scores.with_columns(second_in_dictionary=0, asked=True, known=False)
    uncut = dict.fromkeys(sided("longer", "shorter"), UNLIKELY)
    scores = scores.with_columns(alone=0.0, **uncut)
    assert repeats(scores).tolist() == scores["repeats"].to_list()

    word = scores.head(1)
    leads = (repeats(word.with_columns(second_shorter=odds))[0] for odds in (0.5, 2.0))
    assert list(leads) == [False, True]
    assert not repeats(word.with_columns(second_shorter=2.0, known=True))[0]


def test_a_mined_list_puts_regional_pairs_before_plain_synonyms_and_keeps_second_partners():
    rows = [
        (1, 1, 0.95, 0.1, False),
        (2, 2, 0.8, 0.9, False),
        (2, 3, 0.3, 0.9, False),
        (4, 4, 0.3, 0.1, False),
        (5, 5, 0.9, 0.9, True),
        (6, 6, 0.1, 0.9, False),
    ]
    scores = pl.DataFrame(rows, [*SIDES, "confidence", "regional", "repeats"], orient="row")
    scores = scores.with_columns(score=logit(scores["confidence"]), asked=True, known=False)
    pairs = weighted_pairs(scores, False, "optimal", 0.2)
    assert pairs.select(*SIDES, "plain").rows() == [(2, 2, False), (2, 3, False), (1, 1, True)]
    assert pairs["confidence"].to_list() == [0.8, 0.3, 0.95]


def test_terms_that_differ_by_a_space_or_by_script_alone_are_no_find():
    spellings = pl.Series(["N95 口罩", "N95口罩", "了解", "瞭解", "软件", "軟體"])
    plain = _plain(spellings, (REGIONS["cn"], REGIONS["tw"]))
    assert (plain[::2] == plain[1::2]).to_list() == [True, True, False]
