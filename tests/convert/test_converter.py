"""What the converter changes and what it leaves, from Python."""

from unittest.mock import Mock

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ciqiao
from ciqiao.text.script import fold, is_han
from ciqiao.training import building

WORDS = [
    "程序",
    "软件",
    "軟體",
    "鼠标",
    "终端",
    "机",
    "法律",
    "编写",
    "U盘",
    "头发",
    "发展",
    "的",
    "文件",
    "文档",
    "，",
    "\n",
]
TEXTS = st.lists(st.sampled_from(WORDS), max_size=30).map("".join)


@pytest.mark.parametrize(
    ("text", "converted"),
    [
        ("编写程序的工程师", "編寫程式的工程師"),
        ("依照法律程序办理", "依照法律程序辦理"),
        ("她的头发很长，发展很快", "她的頭髮很長，發展很快"),
        ("台湾的日志，同志", "台灣的日誌，同志"),
        ("干净的面条", "乾淨的麵條"),
        ("删除文件以前，参考官方文档", "刪除檔案以前，參考官方文件"),
        ("U盘，u盘，Ｕ盘", "隨身碟，隨身碟，隨身碟"),
        ("鼠标垫和鼠標", "滑鼠墊和滑鼠"),
        ("国内存在现代码头，用CPU盘点", "國內存在現代碼頭，用CPU盤點"),
        ("在终端输入，终端机坏了", "在終端機輸入，終端機壞了"),
        ("阅读程式代码", "閱讀程式代碼"),
        ("兑换人民币很方便", "兌換人民幣很方便"),
        ("參考官方文件，編寫程式", "參考官方文件，編寫程式"),
        ("软件 https://example.com/软件 {软件}", "軟體 https://example.com/软件 {软件}"),
        ("软件 # ciqiao: ignore\n软件", "軟件 # ciqiao: ignore\n軟體"),
        ("\ufeff“软件”\r\n\ud800\0", "\ufeff“軟體”\r\n\ud800\0"),
        ("", ""),
    ],
)
def test_to_taiwan(plain, text, converted):
    assert plain.convert(text, to="tw") == converted


def test_to_the_mainland(plain):
    text = "編寫程式的人移動滑鼠，依照法律程序刪除檔案，參考官方文件。頭髮"
    assert (
        plain.convert(text, "cn")
        == "编写程序的人移动鼠标，依照法律程序删除文件，参考官方文档。头发"
    )


@given(st.text(st.characters().filter(lambda character: not is_han(character))))
def test_all_but_chinese_stays(plain, text):
    assert plain.convert(f"{text}\n鼠标") == f"{text}\n滑鼠"


@given(TEXTS)
def test_check_lists_the_changes_of_convert(plain, text):
    lines, converted = text.split("\n"), plain.convert(text).split("\n")
    for change in reversed(plain.check(text)):
        line, start = lines[change.line - 1], change.column - 1
        assert line[start:].startswith(change.word)
        assert change.replacement in converted[change.line - 1]
        lines[change.line - 1] = (
            line[:start] + change.replacement + line[start + len(change.word) :]
        )
    assert fold("\n".join(lines)) == fold("\n".join(converted))


def test_check_says_where_and_why(plain):
    (change,) = plain.check("好\r\n𠮷請移動鼠標")
    assert (change.line, change.column, change.word, change.replacement) == (2, 5, "鼠標", "滑鼠")
    assert change.confidence > ciqiao.Settings().convert.min_confidence
    assert change.evidence in ("移動滑鼠到按鈕上", "滑鼠壞了要換")


def test_one_setting_makes_it_bolder_or_more_cautious(wishing):
    text = "鼠标\n程序\n兑换人民币"
    words = [[c.word for c in wishing(min_confidence=least).check(text)] for least in (0, 0.8, 1)]
    assert words == [["鼠标", "程序", "人民币"], ["鼠标"], []]


def test_known_pairs_always_apply_in_either_script_and_direction(wishing):
    pairs = "cn\ttw\n程序\t程式\n出租車\t计程车\n软件\t軟件包\n台湾\t臺灣\n内存条\tRAM\n"
    converter = wishing(known=pairs, min_confidence=1)
    text = "法律程序，出租车司机的软件，台湾，臺灣，内存条，鼠标"
    assert converter.convert(text) == "法律程式，計程車司機的軟件包，臺灣，臺灣，RAM，鼠標"
    assert [change.word for change in converter.check("台灣，臺灣")] == ["台灣"]
    assert converter.convert("計程車和ram，program", "cn") == "出租车和内存条，program"


def test_rejected_pairs_never_apply(wishing, plain):
    text = "软件，软件包，鼠标"
    assert "軟件" not in plain.convert(text)
    assert wishing(rejected="cn\ttw\n軟件\t软体\n").convert(text).startswith("軟件，")
    assert wishing(rejected="cn\ttw\n软件\t軟體\n").convert("軟體和滑鼠", "cn") == "软体和鼠标"
    with pytest.raises(ciqiao.InputError, match=r"软件 / 軟體 is both known .*known\.txt"):
        wishing(known="软件\t軟體\n", rejected="软件\t软体\n")


def test_protected_terms_are_left_alone(wishing):
    converter = wishing(protected="金山软件\n鼠標之家\n", known="软件\t軟體\n")
    assert converter.convert("金山软件的软件，鼠标之家") == "金山软件的軟體，鼠標之家"


def test_quotation_marks_follow_the_target_on_request(wishing):
    converter, text = wishing(quotes=True), "他说“用‘鼠标’，don’t”\nsay “it’s”"
    assert converter.convert(text) == "他說「用『滑鼠』，don’t」\nsay “it’s”"
    assert converter.convert(converter.convert(text), "cn") == text
    text = "“……”\n他说：“她喊‘快\n跑’\nOK”"
    assert converter.convert(text) == "「……」\n他說：「她喊『快\n跑』\nOK」"


def test_opencc_phrases_are_candidates_unless_turned_off(fill_workspace, asking, tmp_path):
    workspace = fill_workspace(tmp_path / "work", {("软件", "軟體"): 0.95})
    converted = [
        ciqiao.load_converter(
            workspace.root, settings=asking(builtin=False, opencc_phrases=phrases)
        ).convert("软件和鼠标")
        for phrases in (True, False)
    ]
    assert converted == ["軟體和滑鼠", "軟體和鼠標"]


def test_a_region_that_is_not_the_converters_is_refused(plain):
    with pytest.raises(ciqiao.InputError, match="hk: this converter's regions are cn and tw"):
        plain.convert("软件", "hk")


def test_the_converter_is_built_from_each_pairs_own_evidence(fill_workspace, tmp_path, monkeypatch):
    workspace = fill_workspace(tmp_path, {("软件", "軟體"): 0.95, ("鼠标", "滑鼠"): 0.9})
    with workspace.store(write=True) as store:
        own = {"own_score": [2.0, None], "own_confidence": [0.9, None]}
        store.replace("bridges", pl.DataFrame({"rank": [1, 2], "via": [["甲", "乙"]] * 2, **own}))
    # The rest of building takes seconds.
    monkeypatch.setattr(building, "candidate_pairs", judge := Mock(side_effect=NotImplementedError))
    with pytest.raises(NotImplementedError):
        ciqiao.load_converter(tmp_path)
    assert [(row["cn"], row["confidence"]) for row in judge.call_args[0][0]] == [("软件", 0.9)]
