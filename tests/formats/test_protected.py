"""What stays within a text, in every format. In each case, what is within «» must stay."""

import re
from pathlib import Path

import pytest

from ciqiao.formats import plain
from ciqiao.formats.documents import open_text
from ciqiao.formats.japanese import japanese_among
from ciqiao.formats.pieces import has_han
from ciqiao.regions import REGIONS

SENTENCES = [
    "可以在这里启用/禁用内置的Node.js",
    "把软件的设置导入/导出为config.json",
    "基于TCP/IP的网络库Socket.io",
    "上传/下载.zip文件",
    "将数据复制/转换为.csv",
    "同时支持浏览器/Node.js",
    "客户端/服务器都读取config.json",
    "用on/off开关在config.json中设置",
    "访问https://example.com可以启用/禁用软件",
    "软件使用C#/网络库",
    "有50%的用户和30%的软件",
    "见 `foo' 和软件 `bar'",
]
PATHS = [
    "保存在 «C:\\Program Files\\软件» 中",
    "位于«C:\\Program Files (x86)\\软件\\数据»，请查看",
    "«D:\\我的 文档\\软件» 复制到 «E:\\备份»",
    "«%APPDATA%\\My App\\软件»",
    "«~/Library/Application Support/软件» 里的文件",
    "«$HOME/软件» 和 «www.example.com/软件»",
    "请打开«文档/软件.md»，或«docs/软件logo.png»",
    "«软件安装指南/第一章.md»、«图片/截图v2.png»、«文档\\软件.txt»",
    "«#/definitions/软件»",
]
MESSAGES = [
    "安装 «@:软件» 和 «@.lower:菜单.软件»，«@:(软件 名)»或«@:{'软件'}»",
    "安装@:name软件 «$t(软件)» «%用户名%»",
    "已删除{0,choice,0#零个文件|1#一个«{名称}»|1<{0,number}个文件}和«{软件}»",
    "更新于{0,date,H时m分}，{1,number,#万个}",
    "{n, plural, other {{0,date,H时}的文件}}«{软件}»",
    "已删除{{PLURAL:$1|$1个文件|0=没有«{{软件}}»}}，{{GENDER:«用户»|他的软件}}",
    "参阅 :ref:`安装软件 <«安装»>` 和 `软件文档 <https://example.com>`_，以及 :ref:`«软件»`",
    "见 `Author's Guide <https://example.com>`__ 获取软件，并参阅 :pep:`8`",
    "点击 :guilabel:`保存文件`，运行 `print('«软件»')` 或 `it's` 软件 `«软件 <a>»`",
]
JAPANESE = [
    "«来年また学校で会おう»",
    "«国会の写真»",
    "«画面サイズ»",
    "«了解。学校の「国語」は目的地に到着した後で終了します。»",
    "«綺麗な写真»",
    "«基本的人権を尊重する»",
    "明年学校再见 «来年また学校で会おう»",
    "明年学校再见\n«来年また学校で会おう»",
    "明天去学校上学。«来年また学校で会おう»。",
    "这句话是「«来年また学校で会おう»」，意思是再见",
    "他写下「ありがとう」。",
    "日语里ありがとう是谢谢的意思",
    "我会写ひらがな",
    "我們點了かき氷",
    "这是我の软件",
    "我の学校",
    "軟體の世界",
    "点心很好吃，学校の点心，我们都喜欢",
    "学会了ヽ(°▽°)ノ",
    "下载ドラえもん的视频",
    "«国際会議\n\n会議は来週から始まります。\n写真を送ってください。»",
]


def han_at(text, spans):
    return [(i, text[i]) for start, end in spans for i in range(start, end) if has_han(text[i])]


@pytest.mark.parametrize("case", [*SENTENCES, *PATHS, *MESSAGES, *JAPANESE])
def test_what_stays(case):
    text = re.sub("[«»]", "", case)
    marked = enumerate(re.finditer("«[^»]*»", case))
    wanted = [(match.start() - 2 * n, match.end() - 2 * n - 2) for n, match in marked]
    (piece,) = plain.block_pieces(Path(), [text])
    assert han_at(text, piece.protected) == han_at(text, wanted)


def test_a_text_without_kana_is_in_the_language_of_its_fellows():
    assert japanese_among(["学校へ行く", "国会", "这是软件"] + ["写真です"] * 4)[:3] == [1, 1, 0]
    assert japanese_among(["学校へ行く", "国会", "这是软件"]) == [True, False, False]


def silenced(document):
    return [
        piece.is_silenced(word.start())
        for batch in document.batches()
        for piece in batch
        for word in re.finditer("软件", piece.text)
    ]


CUE = "00:01.000 --> 00:02.000\n软件\n"
EVENT = "Dialogue: 0,0:00:01.00,0:00:02.00,a,,0,0,0,,软件"


@pytest.mark.parametrize(
    ("name", "entry", "comment", "frame"),
    [
        ("text", "软件", "{}", "{}"),
        ("markdown", "软件\n", "<!-- {} -->\n", "{}"),
        ("html", "软件", "<!--{}-->", "<p>{}</p>"),
        ("yaml", "- 软件", "# {}", "{}"),
        ("jsonc", '"软件",', "// {}", "[{}]"),
        ("po", 'msgid "a"\nmsgstr "软件"', "# {}", "{}"),
        ("properties", "a=软件", "# {}", "{}"),
        ("Fluent", "a = 软件", "# {}", "{}"),
        ("vtt", CUE, "NOTE {}\n", "WEBVTT\n\n{}"),
        ("ass", EVENT, "; {}", "[Events]\n{}"),
    ],
)
def test_a_passage_is_switched_off_and_on(monkeypatch, name, entry, comment, frame):
    monkeypatch.setattr(plain, "LONGEST_BLOCK", 14)
    off, on = comment.format("ciqiao: off"), comment.format("ciqiao: on")
    text = frame.format("\n".join([entry, off, entry, entry, on, entry, off, entry]))
    assert silenced(open_text(text, name, REGIONS["tw"])) == [False, True, True, False, True]


def test_to_mention_a_switch_does_not_throw_it():
    text = "写 `ciqiao: off` 或 `<!-- ciqiao: off -->`，ciqiao: offline 软件"
    assert silenced(open_text(text, "markdown", REGIONS["tw"])) == [False]
