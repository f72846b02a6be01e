"""Choosing what to ask a side that has no term list."""

import polars as pl
import pytest

from ciqiao.corpus.keywords import count_words, keywords
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.regions import REGIONS
from ciqiao.sources.search.queries import Batch, affordable, shares, spelt


@pytest.mark.parametrize(
    ("side", "words"),
    [
        ("cn", ["后台", "软体", "卫星", "USB 线"]),
        ("tw", ["後臺", "軟體", "衛星", "USB 線"]),
        ("hk", ["後台", "軟體", "衞星", "USB 線"]),
    ],
)
def test_words_are_asked_in_the_regions_own_characters(side, words):
    assert spelt(["后台", "軟體", "软体", "衛星", "USB 线"], REGIONS[side]) == words


def test_the_rounds_share_what_the_opening_leaves():
    assert shares(0) == [0.5, 1]
    assert shares(2) == [0.25, 0.5, 0.75, 1]


def test_a_batch_gets_new_words_for_its_share_of_the_pages():
    assert affordable("甲乙丙丁戊己", [Batch("乙", 0.5)], 0.75, budget=24) == list("甲丙丁")


def test_keywords_are_judged_against_the_other_side_or_else_the_dictionary(tmp_path):
    counts = {"我们": 1000, "安装": 10, "软件": 10, "软体": 1}
    lexicon = Lexicon.of(pl.DataFrame({"word": [*counts], "count": [*counts.values()]}))

    def counted(*lines):
        pl.DataFrame({"text": lines}).write_parquet(tmp_path / "part")
        return count_words([tmp_path / "part"], lexicon)

    first = counted("我们安装软件", "我们安装安装软件的软件软件")
    second = counted("我們安裝軟體", "我們安裝安裝軟體")
    assert keywords(first, second, lexicon) == ["软件"]
    assert keywords(second, first, lexicon)[0] == "软体"
    assert keywords(first, count_words([], lexicon), lexicon) == ["软件", "安装"]
    assert keywords(count_words([], lexicon), first, lexicon) == []
