import os

import polars as pl
import pytest

from ciqiao.cli.explain import explain
from ciqiao.errors import InputError
from ciqiao.report.examples import REACH, example_of


@pytest.fixture
def told(workspace, capsys):
    def run(*terms, folder=workspace.root):
        explain(folder, *terms)
        return capsys.readouterr().out

    return run


def test_a_pair_is_explained_without_the_heavy_libraries(workspace, cli):
    done = cli("explain", workspace.root, "软件", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.stdout.startswith("软件 / 軟體: rank 1, confidence 0.90")
    for fact in ["请安装【软件】吧。  (cn.txt:1)", "請安裝【軟體】吧。", "before 安装 12/1"]:
        assert fact in done.stdout
    assert ["2", "滑鼠", "0.500", "鼠标"] in map(str.split, done.stdout.split("\n"))
    imported = {line.split("|")[-1].strip() for line in done.stderr.split("\n")}
    assert "duckdb" in imported
    assert not imported & {"prefect", "polars", "numpy", "numba"}


def test_a_terminal_without_chinese_gets_escapes(workspace, cli):
    done = cli("explain", workspace.root, "软件", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert done.stdout.startswith(r"\u8f6f\u4ef6 / ")


@pytest.mark.parametrize(
    "terms", [["軟件"], ["軟體"], ["软体"], [" 软件", "軟體"], ["軟體", "软件"]]
)
def test_terms_may_be_typed_in_either_script_and_order(told, terms):
    assert told(*terms) == told("软件")


def test_a_word_in_two_pairs_names_both(told):
    first, second = told("文件").split("\n")[:2]
    assert first.startswith("文件 / 檔案") and second.startswith("Also: 文档 / 文件")
    assert told("文档", "文件").startswith("文档 / 文件")


def test_terms_that_were_not_paired_get_their_neighbours(told):
    text = told("软件", "滑鼠")
    assert text.startswith("软件 / 滑鼠: not paired\nInstead: 软件 / 軟體")
    assert "before 安装 3/3" in text


def test_a_word_with_no_stored_evidence_gets_sentences(told):
    text = told("安装")
    assert "安裝 (tw): seen 12×" in text and "請【安裝】軟體吧。" in text


def test_text_that_is_no_word_is_said_to_be_so(told):
    assert "请安 (cn): in 6 lines, but never cut as a word" in told("请安")
    assert "雷射 (tw): not in the corpus" in told("软件", "雷射")


def test_other_results_are_looked_up(told, words_only):
    assert "In words.tsv: word 雲端硬碟, score 0.9" in told("云端硬碟", folder=words_only.root)
    assert "abbr 臺大, full 臺灣大學" in told("臺大", folder=words_only.root)


def test_markup_is_printed_as_it_is(told):
    assert "【#[bold]号】" in told("#[bold]号")


@pytest.mark.parametrize(
    ("term", "message"),
    [("激光'%", "not in this workspace"), (" ", "blank"), ("\udcb4", "not valid Unicode")],
    ids=["absent", "blank", "undecodable"],
)
def test_unknown_terms_are_refused(told, term, message):
    with pytest.raises(InputError, match=message):
        told(term)


def test_long_sentences_are_clipped():
    row = {"text": "前" * 99 + "词" + "后" * 99, "start": 99, "length": 1, "source": "a", "line": 1}
    assert example_of(row)[:3] == ("…" + "前" * REACH, "词", "后" * REACH + "…")


def test_a_pair_that_format_3_inferred_from_another_says_so(told, make_workspace):
    bridged = make_workspace()
    with bridged.store(write=True) as store:
        store.replace("bridges", pl.DataFrame({"rank": [1], "via": [["文件", "檔案"]]}))
    assert "by way of 文件 / 檔案" in told("软件", folder=bridged.root).split("\n")[0]
    assert "by way of" not in told("软件")
