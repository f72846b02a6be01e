import pytest

from ciqiao.regions import REGIONS
from ciqiao.sources.search.cleaning import clean, in_wrong_script, is_excluded, snippet_lines
from ciqiao.sources.search.services import Hit


@pytest.mark.parametrize(
    ("snippet", "lines"),
    [
        ("新的<em>激</em><em>光</em>打印机", ["新的激光打印机"]),
        ('<span class="searchmatch">激光</span>很\n亮', ["激光很 亮"]),
        ("激光 &lt;b&gt; a<c &copy=1 &#x5149;", ["激光 <b> a<c &copy=1 光"]),
        ("...印机很快，激光很亮。价格也不...", ["激光很亮。"]),
        ("…用激光切割…", ["用激光切割"]),
        ("激光很亮。 ... 量很大，激光很贵。", ["激光很亮。", "激光很贵。"]),
        ("激光……真亮", ["激光……真亮"]),
        ("2024年3月5日 — 激光很亮", ["激光很亮"]),
        ("激光\ud83d", ["激光"]),
        ("laser only ...", []),
    ],
)
def test_markup_and_cut_ends_go(snippet, lines):
    assert clean(snippet, "激光") == lines


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("这台打印机的软件", {"cn"}),
        ("這台印表機的軟體", {"tw", "hk"}),
        ("台北的皇后在千里之外", {"cn", "tw", "hk"}),
        ("臺灣稱為軟體，對岸寫作「软件」", {"tw", "hk"}),
        ("看着温度", {"cn", "hk"}),
        ("レーザーは光です", set()),
    ],
)
def test_each_side_keeps_its_own_script(text, sides):
    assert {name for name, each in REGIONS.items() if not in_wrong_script(text, each)} == sides


@pytest.mark.parametrize(
    ("url", "excluded"),
    [
        ("https://zh.wikipedia.org/zh-tw/雷射", True),
        ("https://ZH.m.Wikipedia.org:443/wiki/雷射", True),
        ("http://big5.news.example/a", True),
        ("http://news.example/gate/big5/www.news.example/a", True),
        ("https://www.farm.example/a", True),
        ("https://windfarm.example/wikipedia.org", False),
        ("//zh.wikipedia.org/a", True),
        ("https://a.mill.example", True),
        ("https://a.pasted.example", True),
        ("", False),
    ],
)
def test_converting_sites_are_excluded(url, excluded):
    assert (
        is_excluded(url, ["farm.example", "*.mill.example", "https://pasted.example/", ""])
        == excluded
    )


def test_lines_keep_their_address_and_rank():
    hits = [
        Hit("https://zh.wikipedia.org/a", ("激光很亮",)),
        Hit("https://a.example", ("這種激光",)),
        Hit("https://b.example", ()),
        Hit("", ("这种激光",)),
    ]
    lines, left_out = snippet_lines({"激光": hits}, REGIONS["cn"], "search:web", [])
    assert lines.rows() == [("search:web", 4, "这种激光")]
    assert list(left_out.values()) == [1, 1, 1]


@pytest.mark.parametrize(
    "address",
    [
        ["https://a.example", "https://zh.wikipedia.org/a"],
        ["https://zh.wikipedia.org/a"],
        {"raw": "https://zh.wikipedia.org/a"},
    ],
)
def test_any_of_a_results_addresses_excludes_it(address):
    lines, left_out = snippet_lines({"激光": [Hit.of(address, "激光")]}, REGIONS["cn"], "web", [])
    assert (len(lines), left_out) == (0, {"from excluded sites": 1})


@pytest.mark.parametrize(("side", "kept"), [("tw", ["tw", "example"]), ("hk", ["hk", "example"])])
def test_regions_of_one_script_are_told_apart_by_domain(side, kept):
    hits = [Hit(f"https://news.{end}/a", ("這種雷射",)) for end in ("tw", "hk", "example")]
    lines, _ = snippet_lines({"雷射": hits}, REGIONS[side], "web", [])
    assert lines["source"].to_list() == [f"https://news.{end}/a" for end in kept]
