"""A model file that a release exported keeps its meaning."""

from pathlib import Path

import pytest

import ciqiao


@pytest.mark.parametrize(
    "file", sorted(Path(__file__).parent.glob("*.model")), ids=lambda file: file.stem
)
def test_its_pairs_contexts_and_lists_hold(file):
    converter = ciqiao.load_converter(
        file, settings=ciqiao.load_settings(overrides={"convert.builtin": False})
    )
    text = "编写程序的工程师\n依照法律程序办理\n头发，发展，终端，内存，Ｕ盘"
    converted = "編寫程式的工程師\n依照法律程序辦理\n頭髮，發展，終端機，內存，隨身碟"
    assert converter.regions == ("cn", "tw")
    assert converter.convert(text) == converted
    assert converter.convert(converted, "cn") == text.replace("Ｕ", "U")
    assert ciqiao.load_converter(file).convert(text).split("\n")[1:] == converted.split("\n")[1:]
