"""Evaluation, search and the term lists, on a store whose every row is written here."""

import subprocess
import sys

import polars as pl
import pytest
from papers.tiny import window_tables, word_ids

from ciqiao.align.evaluation import evaluate
from ciqiao.align.papers.vocabularies import split_vocabularies
from ciqiao.align.results import for_regions
from ciqiao.align.search import search
from ciqiao.errors import InputError
from ciqiao.workspace import Workspace

WINDOWS = {
    ("cn", "运行", "程序", "的"): 40,
    ("cn", "法律", "程序", "的"): 20,
    ("cn", "的", "运行", "的"): 5,
    ("cn", "的", "软件", "的"): 90,
    ("cn", "的", "芯片", "的"): 5,
    ("tw", "执行", "程式", "的"): 30,
    ("tw", "的", "程式", "出错"): 30,
    ("tw", "法律", "程序", "的"): 20,
    ("tw", "的", "程序", "正义"): 20,
    ("tw", "的", "执行", "的"): 5,
    ("tw", "的", "软体", "的"): 5,
    ("tw", "的", "晶片", "的"): 5,
    ("tw", "的", "应用程式", "的"): 60,
}
CANDIDATES = {
    ("cn", "程序"): ["程式", "软体"],
    ("cn", "运行"): ["执行"],
    ("cn", "软件"): ["程式", "晶片", "软体"],
    ("cn", "芯片"): ["软体"],
    ("tw", "程式"): ["软件", "程序"],
    ("tw", "程序"): ["程序"],
    ("tw", "执行"): ["运行"],
    ("tw", "软体"): ["软件"],
}
PAIRS = [("程序", "程式"), ("运行", "执行"), ("软件", "晶片")]


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    workspace, ids = Workspace(tmp_path_factory.mktemp("store")), word_ids(WINDOWS)
    candidates = [
        {"side": side, "term": ids[term], "rank": rank, "partner": ids[word], "score": 1 / rank}
        for (side, term), partners in CANDIDATES.items()
        for rank, word in enumerate(partners, 1)
    ]
    pairs = [
        {"rank": rank, "cn_id": ids[cn], "tw_id": ids[tw], "cn": cn, "tw": tw}
        | {"score": 1.0, "kind": "term", "known": False, "cn_count": 1, "tw_count": 1}
        for rank, (cn, tw) in enumerate(PAIRS, 1)
    ]
    sides = {"cn": "first", "tw": "second"}
    tables = window_tables({(sides[own], *words): n for (own, *words), n in WINDOWS.items()})
    with workspace.store(write=True) as store:
        for name, rows in tables.items():
            store.replace(name, for_regions(rows, store.regions))
        store.replace("candidates", pl.DataFrame(candidates))
        store.replace("pairs", pl.DataFrame(pairs))
    return workspace


def test_measures_allow_several_answers_and_leave_absent_terms_to_coverage(workspace):
    gold = [
        ("程序", "软体"),
        ("程序", "程式"),
        ("软件", "软体"),
        ("芯片", "晶片"),
        ("激光", "雷射"),
    ]
    with workspace.store() as store:
        measures = evaluate(store, gold)
    # Ranks: 程序 1, 软件 3, 芯片 none; and back, 程式 2, 软体 1, 晶片 none.
    common = {"terms": 4, "covered": 3, "coverage": 3 / 4, "top1": 1 / 3, "top10": 2 / 3}
    common |= {"correct": 1, "acc": 1 / 3, "precision": 1 / 2}
    assert measures["s2t"] == pytest.approx(common | {"arr": 4 / 9, "ar": 9 / 4})
    assert measures["t2s"] == pytest.approx(common | {"arr": 1 / 2, "ar": 2})


def test_with_no_term_covered_there_are_no_rates(workspace):
    with workspace.store() as store:
        measures = evaluate(store, [("激光", "雷射")])["s2t"]
    assert (measures["coverage"], measures["acc"], measures["ar"]) == (0, None, None)


def test_evaluate_reads_gold_in_either_script(workspace, cli, tmp_path):
    gold = tmp_path / "gold.tsv"
    gold.write_text("cn\ttw\n运行\t執行\n软件\t軟體\n", "utf-8")
    lines = cli("evaluate", workspace.root, "--gold", gold).stdout.splitlines()
    s2t = dict(zip(lines[0].split(), lines[1].split(), strict=True))
    assert (s2t["Coverage"], s2t["Top1"], s2t["AR"], s2t["Acc"]) == (
        "1.000",
        "0.500",
        "1.500",
        "0.500",
    )


@pytest.mark.parametrize(
    ("neighbours", "best", "seen"),
    [
        ({}, "程式", (None, None)),
        ({"left": "法律"}, "程序", (20, None)),
        ({"right": "正義"}, "程序", (None, 20)),
        ({"left": "运行"}, "程式", (30, None)),  # through the pair 运行/执行
        ({"left": "应用"}, "程式", (60, None)),  # inside the word 应用程式
        ({"right": "法律"}, "程式", (None, 0)),
        ({"left": "从未见过", "right": "出错"}, "程式", (0, 30)),
    ],
)
def test_neighbours_choose_the_sense(workspace, neighbours, best, seen):
    with workspace.store() as store:
        answers = search(store, "程序", side="cn", **neighbours)["cn"]
    assert (answers[0].word, (answers[0].left, answers[0].right)) == (best, seen)
    assert sum(answer.probability for answer in answers) == pytest.approx(1)


def test_search_goes_either_way(workspace):
    with workspace.store() as store:
        assert search(store, "程式")["tw"][0].word == "软件"
        assert search(store, "程式", left="執行")["tw"][0].word == "程序"
        assert list(search(store, "程序")) == ["cn", "tw"]


@pytest.mark.parametrize(
    ("term", "side", "cause"),
    [("激光", None, "not a word"), ("法律", None, "not among"), ("程式", "cn", "the cn terms")],
)
def test_search_says_why_it_has_no_answer(workspace, term, side, cause):
    with workspace.store() as store, pytest.raises(InputError, match=cause):
        search(store, term, side=side)


def test_search_is_a_quick_command(workspace):
    command = [
        "-X",
        "importtime",
        "-m",
        "ciqiao",
        "search",
        workspace.root,
        "程序",
        "--left",
        "法律",
    ]
    result = subprocess.run([sys.executable, *command], capture_output=True, text=True)
    assert result.stdout.splitlines()[1].split()[::2] == ["程序", "20"]
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"prefect", "polars", "numba", "numpy"}


def test_course_needs_an_em_run(workspace, cli):
    result = cli("course", workspace.root, "程序", "程式")
    assert result.returncode == 2 and "--model em" in result.stderr


def test_vocabularies_differ_by_word_and_not_by_script():
    cn = ["激光", "学习", "１９９８年", "第三", "DVD", "U盘", "一部"]
    tw = ["學習", "雷射", "裡面", "裏面", "兩千萬", "一部"]
    assert split_vocabularies({"cn": cn, "tw": tw}) == {
        "cn": ["激光", "U盘"],
        "tw": ["雷射", "裡面"],
        "common": ["学习", "一部"],
    }


def test_terms_writes_three_lists(cli, tmp_path):
    (tmp_path / "cn.txt").write_text("激光 5 n\n学习 9 v\n", "utf-8")
    (tmp_path / "tw.txt").write_text("學習\n雷射\n", "utf-8")
    dictionaries = ["--cn-dictionary", "cn.txt", "--tw-dictionary", "tw.txt"]
    assert cli("terms", *dictionaries, "--out", "lists", cwd=tmp_path).returncode == 0
    written = {path.name: path.read_text("utf-8") for path in (tmp_path / "lists").glob("*.txt")}
    assert written == {
        "cn_terms.txt": "激光\n",
        "tw_terms.txt": "雷射\n",
        "common_terms.txt": "学习\n",
    }
