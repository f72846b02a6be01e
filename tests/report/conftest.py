"""Small workspaces, filled by hand."""

import polars as pl
import pytest

from ciqiao.localise.settings_file import load_settings
from ciqiao.text.script import fold
from ciqiao.workspace import Workspace

PAIRS = [
    ("软件", "軟體"),
    ("鼠标", "滑鼠"),
    ("文件", "檔案"),
    ("文档", "文件"),
    ("=1+1", '@甲,"乙"=>丙'),
    ("#[bold]号", "</script><img src=x onerror=alert(1)>&"),
]
OTHER_WORDS = [("安装", "安裝"), ("程序", "程序"), ("应用", "應用")]


def fill(folder, pairs=PAIRS, **overrides):
    """Each pair follows 安装 in one sentence a side. Its runner-up is the next pair's term."""
    workspace = Workspace(folder)
    spellings, ids = {}, {}
    for terms in [*pairs, *OTHER_WORDS]:
        for side, term in zip(("cn", "tw"), terms, strict=True):
            ids[term] = spellings.setdefault(fold(term), {"id": len(spellings) + 5})["id"]
            spellings[fold(term)] |= {side: term, f"{side}_count": 12}
    unused = {"cn": None, "tw": None, "cn_count": 0, "tw_count": 0}
    tables = {"vocabulary": [unused | row | {"word": word} for word, row in spellings.items()]}

    def add(table, **row):
        tables.setdefault(table, []).append(row)

    for rank, (cn, tw) in enumerate(pairs, 1):
        both, counts = {"cn_id": ids[cn], "tw_id": ids[tw]}, {"cn_count": 12, "tw_count": rank}
        kind = "transliteration" if rank == 2 else "different word"
        facts = {"score": -rank, "confidence": 1 - rank / (len(pairs) + 4), "kind": kind}
        add("pairs", rank=rank, cn=cn, tw=tw, known=False, **facts, **both, **counts)
        add("shared_contexts", position="left", word=ids["安装"], weight=1, **both, **counts)
        rival = pairs[rank % len(pairs)]
        for side, term, partners, opening in [
            ("cn", cn, [tw, rival[1]], "𠮷。请安装"),
            ("tw", tw, [cn, rival[0]], "𠮷。請安裝"),
        ]:
            place = {"side": side, "snippet": rank}
            add(
                "snippets",
                **place,
                source=f"/a/{side}.txt",
                line=rank,
                text=f"{opening}{term}吧。完",
            )
            add("examples", **place, term=ids[term], start=len(opening), length=len(term))
            add("windows", side=side, term=ids[term], left_word=ids["安装"], right_word=0, count=3)
            for at, partner in enumerate(partners, 1):
                add(
                    "candidates",
                    side=side,
                    term=ids[term],
                    rank=at,
                    partner=ids[partner],
                    score=1 / at,
                )
    for number, objective in enumerate([-9.0, -4.0, float("nan"), -3.5], 1):
        step = {"objective": objective, "change": 1 / number, "converged": False}
        add("iterations", model="weighted", iteration=number, **step)
    with workspace.locked():
        with workspace.store(write=True) as store:
            for name, rows in tables.items() if pairs else []:
                store.replace(name, pl.DataFrame(rows, infer_schema_length=None))
        workspace.record_run(
            "mine" if pairs else "words",
            inputs={"cn": ["<b>cn.txt"], "tw": ["tw.txt"]} if pairs else {"sources": ["a.txt"]},
            settings=load_settings(overrides=overrides).model_dump(mode="json"),
            summary={"pairs": len(pairs), "seconds": {"Reading": id(workspace)}},
        )
    words = {"word": ["雲端硬碟", "這一個"], "score": [0.9, 0.1], "accepted": [True, False]}
    workspace.write_table("words.tsv", pl.DataFrame(words))
    short = {"abbr": ["臺大"], "full": ["臺灣大學"], "score": [0.9], "accepted": [True]}
    workspace.write_table("abbreviations.tsv", pl.DataFrame(short))
    with workspace.store(write=True) as store:
        store.replace("abbreviations", pl.DataFrame(short | {"rank": 1, "count": 9, "example": ""}))
    return workspace


@pytest.fixture(scope="session")
def pairs():
    return PAIRS


@pytest.fixture(scope="session")
def make_workspace(tmp_path_factory):
    return lambda *args, **overrides: fill(tmp_path_factory.mktemp("run"), *args, **overrides)


@pytest.fixture(scope="session")
def workspace(make_workspace):
    return make_workspace()


@pytest.fixture(scope="session")
def words_only(make_workspace):
    return make_workspace([])
