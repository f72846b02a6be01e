"""A model file that a release exported keeps its meaning."""

from pathlib import Path

import ciqiao


def test_format_1():
    converter = ciqiao.load_converter(Path(__file__).with_name("format-1.model"))
    text = "编写程序的工程师\n依照法律程序办理\n头发，发展，终端，内存，Ｕ盘"
    converted = "編寫程式的工程師\n依照法律程序辦理\n頭髮，發展，終端機，內存，隨身碟"
    assert converter.regions == ("cn", "tw")
    assert converter.convert(text) == converted
    assert converter.convert(converted, "cn") == text.replace("Ｕ", "U")
