"""Telling a line's region, on sentences written for this test."""

import polars as pl

from ciqiao.align.synonyms.identification import describe_lines, identify
from ciqiao.text.script import fold

LINES = {
    "cn": ["用户可以通过网络下载这个软件，默认设置会保存相关信息。", "该项目的视频质量有所提高。"],
    "tw": [
        "使用者可以透過網路下載這個軟體，預設的設定會儲存相關資訊。",
        "民眾今天搭捷運前往台北，行政院表示這項計畫的品質很好。",
    ],
    "hk": [
        "本港今日新增多宗個案，警方指一名的士司機涉案，當局呼籲市民留意。",
        "立法會議員批評港鐵及巴士公司加價，運輸署回應指會檢視有關安排。",
    ],
}


def regions(lines, sources=None):
    snippets = pl.DataFrame({"text": lines, "source": sources or [""] * len(lines)})
    return identify(describe_lines(snippets)).to_list()


def test_script_and_wording_tell_three_regions_in_one_file():
    lines = [line for own in LINES.values() for line in own]
    assert regions(lines) == ["cn", "cn", "tw", "tw", "hk", "hk"]


def test_taiwan_text_that_is_never_plainly_so_is_not_lost_beside_hong_kongs():
    scores = {"cn": [0.0, 0.0], "tw": [2.0, 0.0], "hk": [0.0, 9.0]}
    lines = pl.DataFrame(scores).with_columns(source=0, size=10, script=-1)
    assert identify(lines).to_list() == ["tw", "hk"]


def test_wording_tells_text_whose_script_was_converted():
    assert regions([*LINES["cn"], *map(fold, LINES["tw"])]) == ["cn", "cn", "tw", "tw"]


def test_a_line_that_tells_nothing_follows_its_file():
    lines = [*LINES["cn"], "山水", *LINES["tw"], "山水"]
    assert regions(lines, list("aaabbb")) == ["cn"] * 3 + ["tw"] * 3


def test_without_telling_words_the_script_decides():
    assert regions(["鸟语花香", "鳥語花香"]) == ["cn", "tw"]
    assert regions(["山水", "abc"]) == ["cn", "cn"]
