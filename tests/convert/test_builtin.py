"""The built-in model, with no argument and default settings."""

import multiprocessing
import pickle
import random
import subprocess
import sys
from itertools import permutations

import pytest

import ciqiao
from ciqiao.convert import builtin, review
from ciqiao.convert.converter import reviser_of
from ciqiao.formats.pieces import Source
from ciqiao.regions import REGIONS

SOFTWARE = [
    "无法连接到服务器，请检查网络设置",
    "打开文件夹并删除文件",
    "请参阅在线文档",
    "默认情况下，此应用程序会保存您的用户名",
    "该函数返回一个字符串",
    "导出为 PDF 文档",
    "回到文档",
    "打开计算器",
]


@pytest.fixture(scope="module")
def converter():
    return ciqiao.load_converter()


def pieces_of(*texts):
    return [Source("a.txt", text).piece(0, len(text)) for text in texts]


@pytest.mark.parametrize(
    ("to", "text", "converted"),
    [
        ("tw", "软件", "軟體"),
        ("tw", "特朗普吃了酸奶和三文鱼", "川普吃了優格和鮭魚"),
        ("hk", "请开启这个账户，阅读说明，然后叫出租车", "請開啟這個帳戶，閱讀說明，然後叫的士"),
        ("cn", "請用滑鼠點開軟體，瞭解藉口與答覆", "请用鼠标点开软件，了解借口与答复"),
        ("cn", "的士司機收到短訊", "出租车司机收到短信"),
        ("hk", "用計程車的軟體傳簡訊", "用的士的軟件傳短訊"),
        ("tw", "用的士的軟件傳短訊", "用計程車的軟體傳簡訊"),
        ("tw", "看着裏面", "看著裡面"),
    ],
)
def test_every_direction(converter, to, text, converted):
    assert converter.convert(text, to) == converted


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("这个函数返回一个整数", "回傳"),
        ("飞船顺利返回地球", "返回"),
        ("用这个程序编译代码", "程式"),
        ("法院认为该案审理程序违法", "程序"),
        ("服务员拿来菜单让我们点菜", "菜單"),
        ("点击右键菜单中的图标", "選單"),
    ],
)
def test_a_word_follows_its_sense(converter, text, word):
    assert word in converter.convert(text)


def test_a_file_tells_the_field_of_a_lone_word(converter, builtin_with):
    assert converter.convert("\n".join([*SOFTWARE, "文件"])).endswith("\n檔案")
    assert builtin_with(field="law").convert("签署文件") == "簽署文件"


@pytest.mark.parametrize(
    ("text", "converted"),
    [
        ("这出戏演完了，他的表停了，头发也干了", "這齣戲演完了，他的錶停了，頭髮也乾了"),
        ("范先生和余小姐在沈阳", "范先生和余小姐在瀋陽"),
        ("他在店里等，以后再說", "他在店裡等，以後再說"),
        ("重新啟動係統後會髮送通知", "重新啟動系統後會發送通知"),
        ("皇后鎮與台中的后里，臺灣", "皇后鎮與台中的后里，臺灣"),
        ("写作⿰鱼东的字", "寫作⿰鱼东的字"),
        ("《数据安全法》和字节跳动的软件", "《數據安全法》和字節跳動的軟體"),
    ],
)
def test_characters_and_names(converter, text, converted):
    assert converter.convert(text) == converted


def test_a_setting_chooses_among_accepted_forms(builtin_with):
    assert builtin_with(forms="臺裏").convert("台北的家里，台州") == "臺北的家裏，台州"
    assert builtin_with(forms="台").convert("臺北與台南") == "台北與台南"


@pytest.mark.parametrize("to", ["tw", "hk"])
def test_converting_twice_changes_nothing_more(converter, to):
    draw = random.Random(0)
    for text in [*SOFTWARE, *("\n".join(draw.sample(SOFTWARE, n)) for n in range(2, 9))]:
        once = converter.convert(text, to)
        assert converter.convert(once, to) == once
        findings = reviser_of(converter, to).findings(pieces_of(*once.split("\n")))
        assert [c for each in findings for c in each.changes if c.severity == "error"] == []


def test_a_term_has_one_rendering_in_a_run(converter):
    reviser = reviser_of(converter, "tw")
    texts = ["把函数作为参数传入，再调用箭头函数。", "这个函数很长", "声明函数", "回调之后函数结束"]
    converted = "".join(reviser.text(piece) for piece in pieces_of(*texts))
    assert (converted.count("函式"), converted.count("函數")) == (5, 0)


def test_findings_have_a_kind_a_severity_and_grounds(converter):
    text = "請安裝軟件，然後重新啟動係統，就能删除檔案"
    (revised,) = reviser_of(converter, "tw").findings(pieces_of(text))
    assert [(c.word, c.replacement, c.kind, c.severity) for c in revised.changes] == [
        ("軟件", "軟體", "word", "error"),
        ("係", "系", "form", "error"),
        ("删", "刪", "script", "error"),
    ]
    word = revised.changes[0]
    assert word.layer.startswith("built-in") and word.chosen > word.kept


def test_a_format_keeps_its_code(converter):
    text = "软件 `软件`\n\n```\n软件\n```\n"
    assert converter.convert(text, format="markdown") == "軟體 `软件`\n\n```\n软件\n```\n"
    assert [change.column for change in converter.check(text, format="a.md")] == [1]


@pytest.mark.parametrize("seed", range(5))
def test_a_stream_gives_what_the_whole_text_does(converter, seed):
    text = (
        "软件坏了。换鼠标！`软件。`内存\n\n```\n"
        + "print('软件。')\n" * 80
        + "```\n\n[硬盘](软件.md)不够"
    )
    draw = random.Random(seed)
    cuts = sorted(draw.sample(range(len(text)), 60))
    pieces = [text[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    streamed = converter.stream(pieces, format="markdown")
    assert "".join(streamed) == converter.convert(text, format="markdown")


def test_a_stream_answers_before_it_ends(converter):
    def arriving():
        yield from ("软", "件坏了。鼠")
        raise AssertionError("waited for more")

    assert next(converter.stream(arriving())) == "軟體壞了。"


def test_a_converter_crosses_processes(builtin_with, senses, asking):
    layered = ciqiao.load_converter(senses.root, settings=asking(known="头发\t秀髮\n"))
    assert pickle.loads(pickle.dumps(layered)).convert("头发和软件") == "秀髮和軟體"
    layered.convert("软件")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(layered.convert, ["鼠标"]).get(60) == "滑鼠"


def test_it_loads_no_heavy_library():
    code = "import ciqiao, sys; ciqiao.load_converter().convert('软件'); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"prefect", "polars", "duckdb", "scipy", "numba"} & set(done.stdout.split())


def test_the_review_is_well_formed():
    header, *rows = (
        line.split("\t") for line in review.FILE.read_text("utf-8").splitlines() if line[0] != "#"
    )
    assert header == ["from", "to", "term", "partner", "verdict"]
    assert {tuple(row[:2]) for row in rows} == set(permutations(REGIONS, 2))
    assert [
        row for row in rows if len(row) != 5 or not all(row) or row[4] not in review.VERDICTS
    ] == []
    assert len({tuple(row[:4]) for row in rows}) == len(rows)


def test_one_line_of_the_review_mends_a_word(monkeypatch, save):
    monkeypatch.setattr(
        review,
        "FILE",
        save("review.tsv", "cn\ttw\t软件\t軟體\tnever\ncn\ttw\t蒲公英\t婆婆丁\talways\n"),
    )
    monkeypatch.setattr(builtin, "model", builtin.model.__wrapped__)
    assert ciqiao.load_converter().convert("软件，蒲公英，鼠标") == "軟件，婆婆丁，滑鼠"


def test_it_is_small_and_holds_terms_alone():
    assert sum(file.stat().st_size for file in builtin.FOLDER.iterdir()) < 20_000_000
    model = builtin.model()
    terms = [term for layers in model.layers.values() for layer in layers for term in layer.terms]
    assert not model.memory and [term for term in terms if set(term) & set(",。?!:")] == []
    assert builtin.knows(("cn", "tw"), [("软件", "軟體"), ("软件", "滑鼠")]) == [True, False]
