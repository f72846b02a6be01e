"""A small workspace in which 程序 has two senses, filled without mining."""

import random

import polars as pl
import pytest

from ciqiao import load_converter, load_settings
from ciqiao.text.script import converter
from ciqiao.workspace import Workspace

# Each meaning: the Mainland's word, Taiwan's, and the frames in which both use it.
COMPUTING = ["编写{}的工程师", "这个{}会崩溃", "调试{}很费时", "{}正在运算", "启动{}之后"]
MEANINGS = [
    ("程序", "程式", COMPUTING * 2),
    ("程序", "程序", ["依照法律{}办理", "司法{}要公正", "诉讼{}很复杂", "法院的审判{}"]),
    ("软件", "軟體", COMPUTING),
    ("鼠标", "滑鼠", ["移动{}到按钮上", "{}坏了要换"]),
    ("内存", "記憶體", ["{}不够用", "释放{}空间"]),
    ("代码", "程式碼", ["这段{}很短", "阅读{}要耐心"]),
    ("终端", "終端機", ["在{}输入", "关闭{}以后"]),
    ("U盘", "隨身碟", ["插入{}备份", "{}丢了"]),
    ("文件", "檔案", ["删除{}以前", "{}的大小"]),
    ("文档", "文件", ["说明{}写得好", "参考官方{}"]),
    ("人民币", "人民幣", ["{}汇率上升", "兑换{}很方便"]),
    ("新台币", "新台幣", ["{}汇率上升", "兑换{}很方便"]),
    ("日志", "日誌", ["查看{}", "{}太长了"]),
    ("台湾", "台灣", ["她的头发很长，住在{}", "{}发展很快"]),
]
FOUND = {(cn, tw): 0.95 for cn, tw, _ in MEANINGS[:10] if cn != tw} | {("人民币", "新台幣"): 0.9}
ALONE = {"convert.builtin": False}
PRIVATE_SENTENCE = "只有語料裡才有的一句話"


def side_lines(side):
    draw, spelt = random.Random(side), converter("s2tw").convert if side else str
    clauses = [spelt(frame).format(each[side]) for each in MEANINGS for frame in each[2]]
    lines = [f"{draw.choice(clauses)}。" for _ in range(6000)]
    return [*lines, PRIVATE_SENTENCE] if side else lines


def fill(folder, found=FOUND, known=()):
    workspace = Workspace(folder)
    blank = dict(cn_id=0, tw_id=0, score=3.0, kind="different word", cn_count=1, tw_count=1)
    pairs = [
        blank | dict(rank=rank, cn=cn, tw=tw, confidence=confidence, known=(cn, tw) in known)
        for rank, ((cn, tw), confidence) in enumerate(found.items(), 1)
    ]
    snippets = [
        dict(side=name, snippet=line, source="/private/corpus.txt", line=line, text=text)
        for side, name in enumerate(("cn", "tw"))
        for line, text in enumerate(side_lines(side))
    ]
    with workspace.locked(), workspace.store(write=True) as store:
        store.replace("pairs", pl.DataFrame(pairs).cast({"confidence": pl.Float64}))
        store.replace("snippets", pl.DataFrame(snippets))
    return workspace


@pytest.fixture(scope="session")
def fill_workspace():
    return fill


@pytest.fixture(scope="session")
def senses(tmp_path_factory):
    return fill(tmp_path_factory.mktemp("senses"))


@pytest.fixture(scope="session")
def plain(senses):
    """The workspace's converter by itself."""
    return load_converter(senses.root, settings=load_settings(overrides=ALONE))


@pytest.fixture
def asking(tmp_path):
    """Settings with these for `convert`. A list is given as its text."""

    def settings(**options):
        for name in {"known", "rejected", "protected"} & options.keys():
            (tmp_path / f"{name}.txt").write_text(options[name], "utf-8")
            options[name] = tmp_path / f"{name}.txt"
        return load_settings(overrides={f"convert.{name}": each for name, each in options.items()})

    return settings


@pytest.fixture
def wishing(senses, asking):
    """The workspace's converter by itself, with these `convert` settings."""
    return lambda **options: load_converter(senses.root, settings=asking(builtin=False, **options))


@pytest.fixture
def builtin_with(asking):
    return lambda **options: load_converter(settings=asking(**options))


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
