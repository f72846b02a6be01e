"""How the glossary, translations, mined text and the built-in model stand on each other."""

import zipfile

import pytest

import ciqiao
from ciqiao.align.parallel import align_strings
from ciqiao.convert.layer import Layer, Uses, added
from ciqiao.convert.model import Model
from ciqiao.convert.model_file import model_bytes, read_model
from ciqiao.loading import converter_of
from ciqiao.regions import REGIONS
from ciqiao.text.script import converter
from ciqiao.training.aligned import Translations, translated_model

FRAMES = ["打开{}", "无法删除{}", "{}已经过期", "请选择一个{}", "正在下载{}", "分享这个{}给朋友"]
OWN_TERMS = {"视频": "視訊", "软件": "軟件", "工作区": "工作空間", "服务器": "伺服器"}
TBX = """<?xml version="1.0"?><tbx xmlns="urn:iso:std:iso:30042:ed-2"><text><body>
<conceptEntry><langSec xml:lang="en"><termSec><term>only English</term></termSec></langSec>
</conceptEntry><conceptEntry><langSec xml:lang="zh-Hans"><termSec><term>罗恩</term></termSec>
<termSec><term>朗恩</term></termSec></langSec>
<langSec xml:lang="zh-TW"><termSec><term>隆恩</term>
<termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></termSec>
<termSec><term>榮恩</term></termSec></langSec></conceptEntry></body></text></tbx>"""


def model_of(kind, partner, uses, name="ours"):
    layer = Layer.of(name, kind, {}, {"鼠标": Uses(uses, 0, 0, {partner: uses})})
    return Model(("cn", "tw"), {("cn", "tw"): [layer]})


@pytest.fixture(scope="module")
def translated():
    spell = converter("s2tw").convert
    rows = [
        (frame.format(cn), spell(frame).format(tw))
        for frame in FRAMES
        for cn, tw in OWN_TERMS.items()
    ]
    rows += [("欢迎回来，{name}", "{name}，好久不見"), ("没有 {0} 可用", "目前沒有 {0} 可以使用")]
    alignment = Translations.of(align_strings(*zip(*rows, strict=True)))
    # The aligner may leave out so free a translation, which a memory holds all the same.
    whole = alignment._replace(
        sources=[*alignment.sources, *(cn for cn, _ in rows[-2:])],
        targets=[*alignment.targets, *(tw for _, tw in rows[-2:])],
    )
    return translated_model(whole, (REGIONS["cn"], REGIONS["tw"]))


@pytest.mark.parametrize(
    ("layers", "converted"),
    [
        ([], "滑鼠"),
        ([("mined", "電子鼠", 500)], "電子鼠"),
        ([("translations", "游標器", 30), ("mined", "電子鼠", 500)], "游標器"),
        ([("translations", "游標器", 0.2)], "滑鼠"),
        ([("translations", "游標器", 30), ("translations", "電子鼠", 30)], "電子鼠"),
    ],
)
def test_each_tier_outranks_those_beneath_as_far_as_its_evidence_goes(asking, layers, converted):
    models = [model_of(*layer) for layer in layers]
    assert converter_of(models, asking()).convert("鼠标") == converted
    assert converter_of(models, asking(known="鼠标\t老鼠\n")).convert("鼠标") == "老鼠"


def test_a_change_names_its_layer_and_counts(asking):
    (change,) = converter_of([model_of("translations", "游標器", 30)], asking()).check("鼠标")
    assert (change.layer, change.chosen, change.kept) == ("ours", 30, 0)


def test_counts_add_up():
    one, other = (
        {"甲": Uses(3, 1, 1, {"乙": 2})},
        {"甲": Uses(2, 0, 0, {"乙": 1, "丙": 1}), "丁": Uses(1, 1, 1)},
    )
    assert added([one, other]) == {"甲": Uses(5, 1, 1, {"乙": 3, "丙": 1}), "丁": Uses(1, 1, 1, {})}


def test_model_files_stack_and_can_be_read_as_tables(tmp_path, asking):
    file = tmp_path / "ours.model"
    file.write_bytes(model_bytes(model_of("translations", "游標器", 30)))
    table = zipfile.ZipFile(file).read("cn-tw/0/counts.tsv").decode()
    assert table == "source\ttarget\tchosen\tseen\tkept\town\n鼠标\t游標器\t30\t30\t0\t0\n"
    assert read_model(file).layers["cn", "tw"][0].pairs() == [("鼠标", "游標器")]
    for has_builtin, converted in ((True, "游標器和軟體"), (False, "游標器和軟件")):
        settings = asking(layers=[file], builtin=has_builtin)
        assert ciqiao.load_converter(settings=settings).convert("鼠标和软件") == converted


def test_translations_teach_what_to_change_and_what_to_keep(translated, asking):
    convert = converter_of([translated], asking()).convert
    assert convert("关闭工作区中的视频和软件，移动鼠标") == "關閉工作空間中的視訊和軟件，移動滑鼠"
    assert convert("關閉工作空間", "cn") == "关闭工作区"


def test_a_string_that_was_translated_whole_gets_its_translation(translated, asking):
    convert = converter_of([translated], asking()).convert
    assert convert("  没有 {0} 可用\n") == "  目前沒有 {0} 可以使用\n"
    assert convert("欢迎回来，{name}") == "歡迎回來，{name}", "its placeholder would have to move"
    assert (
        converter_of([translated], asking(known="视频\t短片\n"))
        .convert("打开视频")
        .endswith("短片")
    )


@pytest.mark.parametrize(
    ("known", "text", "converted"),
    [
        ("罗恩\t榮恩\n", "罗恩来了", "榮恩來了"),
        ("于志高\t于志高\n余干\t余干\n", "我对于志高说余干活着", "我對于志高說余干活著"),
        ("内存\t主記憶體\n", "国内存在内存问题", "國內存在主記憶體問題"),
        ("软件\t軟件\n", "软件", "軟件"),
        (TBX, "罗恩和朗恩", "榮恩和榮恩"),
        ("cn\ttw\thk\n鼠标\t\t老鼠\n软件\t程式集\t\n", "鼠标和软件", "滑鼠和程式集"),
    ],
)
def test_the_glossary_always_wins(builtin_with, known, text, converted):
    assert builtin_with(known=known).convert(text) == converted


def test_what_the_glossary_wrote_is_not_changed_again(builtin_with):
    convert = builtin_with(known="文档\t文件\n文件\t檔案\n").convert
    assert convert("这个文档和文件") == "這個文件和檔案" == convert("這個文件和檔案")


@pytest.mark.parametrize(
    "known",
    [
        "cn\ttw\tpreferred\n程序\t軟體程式\tyes\n",
        "cn,tw,status\n程序,軟體程式,preferred\n",
        "程序\t軟體程式\tpreferred\n",
    ],
)
def test_a_preferred_entry_applies_only_where_its_sense_fits(builtin_with, known):
    convert = builtin_with(known=known).convert
    assert "軟體程式" in convert("用这个程序编译代码")
    assert convert("法院认为该案审理程序违法") == "法院認為該案審理程序違法"


def test_a_broken_termbase_is_named(builtin_with):
    with pytest.raises(ciqiao.InputError, match=r"known\.txt: not valid TBX"):
        builtin_with(known=TBX[:-9])


def test_a_remembered_string_never_puts_a_placeholder_where_it_is_syntax(asking):
    memory = {("cn", "tw"): [("已将%S删除", "%S已刪除"), ("已将它删除", "它已刪除")]}
    converter = converter_of([Model(("cn", "tw"), {}, memory=memory)], asking())
    converted = converter.convert("a: 已将%S删除\nb: 已将它删除\n", format="yaml")
    assert converted == "a: 已將%S刪除\nb: 它已刪除\n"
