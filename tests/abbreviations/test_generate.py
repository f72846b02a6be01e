import polars as pl
import pytest

from ciqiao.abbreviations.generating.abbreviator import Abbreviator
from ciqiao.abbreviations.lists import read_forms, read_training_pairs
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.errors import InputError
from ciqiao.settings.read import ReadSettings

FACTORS = ["characters", "pattern", "length"]
KINDS = ["银行", "企业", "电视", "政府", "机关", "剧团", "车站", "公园"]
WORDS = [*KINDS, "中央", "台湾", "大学", "交通", "交行", "台湾大学"]
LEXICON = Lexicon.of(pl.DataFrame({"word": WORDS, "count": 10}))


def best(forms, pairs=(), submodels=FACTORS):
    made = Abbreviator(pairs, submodels, LEXICON).abbreviate(forms)
    return dict(made.unique("full", keep="first").select("full", "abbr").rows())


def test_untrained_it_follows_table_1_and_the_dictionary_in_the_users_script():
    assert best(["臺灣大學", "交通銀行"]) == {"臺灣大學": "臺大", "交通銀行": "交行"}


@pytest.mark.parametrize("submodels", [FACTORS, ["characters"]])
def test_it_learns_what_a_word_becomes(submodels):
    pairs = [("央" + kind[0], "中央" + kind) for kind in KINDS]
    assert best(["中央大學"], [], submodels) == {"中央大學": "中大"}
    assert best(["中央大學"], pairs, submodels) == {"中央大學": "央大"}


def test_a_given_pair_comes_first_even_if_no_pattern_makes_it():
    assert best(["上海"], [("沪", "上海")]) == {"上海": "沪"}


def test_rows_keep_the_lists_order_best_first():
    made = Abbreviator([], FACTORS, LEXICON).abbreviate(["台湾大学", "台", "中央"])
    assert made["full"].unique(maintain_order=True).to_list() == ["台湾大学", "中央"]
    for rows in made.partition_by("full"):
        assert rows["score"].is_sorted(descending=True)
    assert made.filter(full="中央")["score"].sum() == pytest.approx(1)


def test_latin_words_stay_whole_and_punctuation_goes():
    made = Abbreviator([], FACTORS, LEXICON).abbreviate(["ABC（台湾）银行"])
    assert {"".join(filter(str.isascii, abbr)) for abbr in made["abbr"]} <= {"", "ABC"}
    assert not made["abbr"].str.contains("[（）]").any()


def test_a_list_with_nothing_to_abbreviate_gives_no_rows():
    assert best(["台", "GDP"]) == {}


def test_training_pairs_take_the_order_of_most_rows(tmp_path):
    (file := tmp_path / "pairs.tsv").write_text(
        "台湾大学\t台大\n中央银行\t央行\n台\t台湾\n", "utf-8"
    )
    assert read_training_pairs(file, ReadSettings()) == [("台大", "台湾大学"), ("央行", "中央银行")]


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [(read_training_pairs, "激光\t雷射\n", "no pair"), (read_forms, "很长" * 31, "more than 60")],
)
def test_unusable_lists_are_refused(tmp_path, read, text, cause):
    (file := tmp_path / "list.txt").write_text(text, "utf-8")
    with pytest.raises(InputError, match=cause):
        read(file, ReadSettings())
