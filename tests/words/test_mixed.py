import numpy as np
import polars as pl
import pytest

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.text.tokens import LATIN
from ciqiao.words.division import divide
from ciqiao.words.segmenter import LearnedSegmenter

KNOWN = dict.fromkeys(["列印", "维生素", "码头", "码", "年", "双", "用"], 5)


def candidates(terms):
    return set(terms.words.filter(terms.candidates & terms.mixed))


@pytest.mark.parametrize("word", ["qr码", "k歌房", "3d列印", "维生素c", "哆啦a梦", "u 盘", "双11"])
def test_a_short_string_and_its_han_are_a_candidate(tabled, word):
    terms, survey = tabled(f"{word}。\n" * 3, KNOWN)
    assert word in candidates(terms)
    assert survey.count[terms.ids(pl.Series([word]))] == 3


def test_long_strings_and_counted_things_are_no_candidates(tabled):
    years = "".join(f"{year}年\n" for year in range(2015, 2021))
    terms, _ = tabled((years + "linux列印\nqr码\n") * 3, KNOWN)
    assert candidates(terms) == {"qr码"}


def test_a_string_that_is_mostly_used_alone_makes_a_phrase(tabled):
    terms, _ = tabled("用api\n" * 3 + "api\n" * 100, KNOWN)
    assert candidates(terms) == set()


def test_a_string_is_one_letter_and_a_space_is_none(tabled):
    terms, survey = tabled("3d 列印\n" * 3, KNOWN)
    [divided] = divide(terms, survey, terms.ids(pl.Series(["3d 列印"])))
    assert terms.words.gather(divided.letters[0]).to_list() == ["3d", "列", "印"]
    assert terms.words.gather(divided.part(1, 3)).to_list() == ["列印"]


def test_the_tail_of_a_longer_string_has_no_edge_beside_it(tabled):
    terms, survey = tabled("covid-19疫情\n" * 3, KNOWN)
    assert survey.left[terms.ids(pl.Series(["19疫情"]))].indices.tolist() == [LATIN]


def test_a_learned_mixed_word_is_not_carved_out_of_its_neighbour(tabled):
    terms, survey = tabled("qr码\n" * 3 + "码头\n" * 40 + "qr,ok\n" * 20, KNOWN)
    dictionary = Lexicon.of(pl.DataFrame({"word": list(KNOWN), "count": KNOWN.values()}))
    lexicon = terms.lexicon(dictionary, np.where(terms.mixed, survey.count, survey.usage))
    assert LearnedSegmenter(lexicon).words("用QR碼，QR碼頭") == ["用", "QR碼", "，", "QR", "碼頭"]
    assert "ok" not in lexicon.words
