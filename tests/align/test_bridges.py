"""Short and full forms that share their evidence, on a made-up corpus of cut text."""

import random
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from samples import SHARED

from ciqiao.abbreviations.patterns import abbreviates
from ciqiao.align.evidence import bridges_table
from ciqiao.align.selection import weighted_pairs
from ciqiao.align.weighted.bridges import bridge
from ciqiao.align.weighted.loop import SCORES, confidences
from ciqiao.align.weighted.short_forms import spelt_links
from ciqiao.align.weighted.traits import term_traits
from ciqiao.contexts.profiles import count_contexts
from ciqiao.contexts.side_profiles import Profiles
from ciqiao.regions import OTHER_SIDE, REGIONS, SIDES
from ciqiao.text.tokens import CLASSES, EDGE

# Each meaning's terms on the two sides. 资全 has the characters of 资讯安全, but other contexts.
MEANINGS = [
    (["信息安全"], ["资讯安全", "资安"]),
    (["美联储", "美国联邦储备委员会"], ["联准会"]),
    (["环球时报"], ["环球时报", "环时"]),
    (["土豆"], ["资全"]),
]
WORDS = [*CLASSES, *SHARED, *sorted({term for both in MEANINGS for own in both for term in own})]
ID = {word: number for number, word in enumerate(WORDS)}
SURE = {("信息安全", "资讯安全"): 3.0, ("美联储", "联准会"): 3.0}
FED = "美国联邦储备委员会", "联准会"


def tokens(side):
    draw, ids = random.Random(side), []
    for number, meaning in enumerate(MEANINGS):
        places = [SHARED[number::4][at::6] for at in range(6)]
        for term in meaning[SIDES.index(side)] * 60:
            line = [draw.choice(words) for words in places]
            ids += [*map(ID.get, [*line[:3], term, *line[3:]]), EDGE]
    for _ in range(2000):
        ids += [*map(ID.get, draw.sample(SHARED, 7)), EDGE]
    return np.array(ids, np.int32)


def profiles_of(listed):
    texts = {side: tokens(side) for side in SIDES}
    counts = {side: np.bincount(ids, minlength=len(WORDS)) for side, ids in texts.items()}
    profiles = {}
    for side, text in texts.items():
        places = np.flatnonzero(text >= len(CLASSES))
        ids, rows = np.unique(text[places], return_inverse=True)
        terms = pl.DataFrame({"id": ids, "word": [WORDS[at] for at in ids]}).with_columns(
            **dict.fromkeys(("count", "sampled", "passages"), counts[side][ids]),
            **dict.fromkeys(("bound_character", "bound_word"), 0.1),
            elsewhere=counts[OTHER_SIDE[side]][ids],
            spelling="word",
            wordness=1.0,
            is_phrase=False,
            listed=pl.col("word").is_in(listed.get(side, [])),
        )
        seen = count_contexts(text, rows, places, places, (len(ids), len(WORDS)))
        profiles[side] = Profiles.from_counts(terms, seen, counts[side])
    return profiles


def ids_of(pairs):
    rows = [(ID[first], ID[second]) for first, second in pairs]
    return pl.DataFrame(rows, dict.fromkeys(SIDES, pl.Int32), orient="row")


def scored(odds, listed=(), repeats=()):
    lists = dict(listed)
    scores = ids_of(odds).with_columns(
        score=pl.Series(odds.values()),
        asked=pl.Series(
            [all(pair[SIDES.index(s)] in terms for s, terms in lists.items()) for pair in odds]
        ),
        known=False,
        regional=0.9,
        repeats=pl.Series([pair in repeats for pair in odds]),
    )
    scores = scores.with_columns(confidence=confidences(scores, len(lists)))
    return scores.select(SCORES.names()).cast(SCORES)


def bridged(scores, listed=(), rejected=()):
    profiles = profiles_of(dict(listed))
    traits = term_traits(profiles, (REGIONS["cn"], REGIONS["tw"]))
    return bridge(scores, profiles, traits, ids_of(rejected), [*dict(listed)])


def chosen(scores, has_lists=False):
    rows = weighted_pairs(scores, has_lists, "optimal", 0.2).select(*SIDES, "confidence").rows()
    return {(WORDS[first], WORDS[second]): confidence for first, second, confidence in rows}


def test_short_and_full_forms_find_their_partners_through_each_other():
    before = chosen(scored(SURE))
    scores, bridges = bridged(scored(SURE))
    assert {tuple(WORDS[at] for at in row) for row in bridges.rows()} == {
        ("信息安全", "资安", "信息安全", "资讯安全"),
        (*FED, "美联储", "联准会"),
        ("环球时报", "环时", "环球时报", "环球时报"),
    }
    after = chosen(scores)
    assert len(after) == 5 and min(after.values()) > 0.4
    assert list(after.items())[:2] == list(before.items())
    assert after["信息安全", "资安"] < after["信息安全", "资讯安全"]


def test_an_unlikely_pair_lends_nothing_and_a_rejected_one_gains_nothing():
    scores, _ = bridged(scored(SURE | {("信息安全", "资讯安全"): -2.0}), rejected=[FED])
    assert set(chosen(scores)) == {("美联储", "联准会"), ("环球时报", "环时")}


def test_a_pair_that_looked_like_a_wrong_cut_is_listed():
    scores = scored(SURE | {FED: 0.5}, repeats=[FED])
    assert FED not in chosen(scores) and FED in chosen(bridged(scores)[0])


def test_two_forms_in_one_list_share_their_partner():
    listed = {"first": ["美联储", FED[0], "土豆"]}
    odds = SURE | {FED: 1.0, (FED[0], "资全"): -2.0, ("土豆", "联准会"): 0.0}
    scores = scored(odds, listed)
    assert set(chosen(scores, True)) == {("美联储", "联准会"), (FED[0], "资全")}
    assert set(chosen(bridged(scores, listed)[0], True)) == {("美联储", "联准会"), FED}


def test_two_lists_are_still_paired_one_to_one():
    listed = {"first": ["美联储", FED[0]], "second": ["联准会"]}
    scores, _ = bridged(scored(SURE | {FED: 1.0}, listed), listed)
    assert list(chosen(scores, True)) == [("美联储", "联准会")]


def test_the_evidence_keeps_what_each_pair_was_worth_by_itself():
    direct = scored(SURE | {FED: -1.0})
    scores, bridges = bridged(direct)
    pairs = [weighted_pairs(each, False, "optimal", 0.2) for each in (scores, direct)]
    vocabulary = pl.DataFrame(dict.fromkeys(SIDES, WORDS)).with_row_index("id")
    table = bridges_table(*pairs, bridges, vocabulary)
    own = dict(table.select(first_via := pl.col("via").list.first(), "own_confidence").rows())
    assert own == {"信息安全": None, "环球时报": None, "美联储": pytest.approx(0.269, abs=1e-3)}
    assert list(chosen(scores))[table.filter(first_via == "美联储")["rank"][0] - 1] == FED


def test_links_are_all_the_abbreviations_that_lose_no_numeral_or_negation():
    draw = random.Random(0)
    words = {"".join(draw.choices("甲乙丙丁不三", k=draw.randint(1, 7))) for _ in range(300)}
    words = sorted(words, key=lambda word: (len(word), word))
    terms = pl.DataFrame({"word": words, "numerals": ["三" * word.count("三") for word in words]})
    expected = [
        (at, later)
        for (at, short), (later, full) in combinations(enumerate(words), 2)
        if len(short) > 1
        and abbreviates(short, full)
        and all(short.count(each) == full.count(each) for each in "不三")
    ]
    assert len(expected) > 100 and spelt_links(terms).rows() == expected
