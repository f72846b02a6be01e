"""The kinds of finding and their severities, with the built-in model."""

import json
import subprocess
import sys
from functools import partial

import pytest

PAGE = "請安裝軟件。\n這個问題很難。\n她的頭發很長。\n請先登入會員中心。\n他說“好”。\n"
KINDS = {"word": "軟件", "script": "问", "form": "發", "glossary": "會員中心", "quotes": "“"}


@pytest.fixture
def run(run):
    return partial(run, model=None)


def found(done):
    return {each["kind"]: each for each in reversed(json.loads(done.out))}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_an_error_and_can_be_turned_off(run, make, kind):
    make({"a.txt": PAGE, "known.tsv": "cn\ttw\n会员中心\t會員專區\n"})
    command = "check a.txt --known known.tsv --quotes --format json --no-notes"
    others = ",".join(KINDS.keys() - {kind})
    done = run(f"{command} --disable {others}")
    assert done.code == 1 and list(found(done)) == [kind]
    assert (found(done)[kind]["word"], found(done)[kind]["severity"]) == (KINDS[kind], "error")
    assert run(f"{command} --disable {others} --disable {kind}")[:2] == (0, "[]\n")


def test_quotation_marks_pass_unless_asked_for_and_a_misspelt_kind_is_refused(run):
    assert run("check", stdin="他說“好”。")[:2] == (0, "")
    done = run("check --disable wrod", stdin="好")
    assert done.code == 2 and "'word', 'script'" in done.err


def test_an_allowed_word_must_still_have_the_right_script(run, make, tree):
    make({"a.txt": "請移動鼠标。"})
    assert list(found(run("check a.txt --disable word --format json"))) == ["script"]
    assert run("check a.txt --disable word --fix").code == 0
    assert tree() == {"a.txt": "請移動鼠標。"}


def test_a_term_that_is_written_in_two_ways_is_a_note_with_both_counts(run, make, tree):
    make({"a.txt": "啟動用戶端。\n關閉用戶端。\n", "b.txt": "我的用戶端。\n我的客戶端。\n"})
    before, done = tree(), run("check . --format json --fix --disable word")
    note = found(done)["inconsistent"]
    assert (done.code, tree()) == (0, before)
    assert [note[key] for key in ("file", "line", "word", "replacement", "severity")] == [
        "b.txt", 2, "客戶端", "用戶端", "note",
    ]  # fmt: skip
    assert (
        note["counts"] == {"用戶端": 3, "客戶端": 1} and "(用戶端: 3, 客戶端: 1)" in note["message"]
    )
    assert "::notice file=b.txt" in run("check . --format github --disable word").out
    assert "inconsistent" not in run("check . --disable inconsistent").out


def test_a_silenced_passage_has_no_findings_and_is_not_fixed(run, make, tree):
    passage = "<!-- ciqiao: off -->\n\n这个软件\n\n<!-- ciqiao: on -->\n\n"
    make({"a.md": f"{passage}这个软件\n"})
    assert run("check a.md --fix").code == 0
    assert tree() == {"a.md": f"{passage}這個軟體\n"}


def test_what_convert_writes_has_no_errors(run, make):
    make({"cn/a.txt": "稍后系统会发送通知。请点击返回按钮，删除这个文件，释放内存。\n"})
    assert run("check cn").code == 1
    run("convert cn --out tw")
    assert run("check tw").code == 0


def test_a_bare_check_takes_each_target_for_its_own_region(run, make):
    make(
        {
            "ciqiao.toml": '[project]\nsources = ["zh_CN"]\nto = ["tw", "hk"]\n',
            "zh_CN/a.txt": "软件",
        }
    )
    make({f"zh_{region}/a.txt": "安裝這個軟件。\n" for region in ("TW", "HK")})
    for command in ("check", "check ."):
        (line,) = run(f"{command} --no-notes").out.splitlines()
        assert line.startswith("zh_TW/a.txt:1:5: 軟件: Taiwan says 軟體")


def test_layers_and_comments_are_chosen_by_flags(run, make, model):
    make({"a.md": "出租车\n\n```python\n软件 = 1  # 软件\n```\n"})
    assert run("convert a.md").out == "計程車\n\n```python\n软件 = 1  # 软件\n```\n"
    done = run("convert a.md --code-comments --no-builtin --from cn --with", str(model))
    assert done.out == "出租車\n\n```python\n软件 = 1  # 軟體\n```\n"


@pytest.mark.parametrize("command", ["convert", "check"])
def test_a_model_file_needs_no_heavy_library(make, model, command):
    make({"in/a.md": "滑鼠", "in/.gitignore": "b"})
    line = [sys.executable, "-X", "importtime", "-m", "ciqiao", command, model, "in"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    loaded = {each.split()[-1] for each in done.stderr.splitlines()}
    assert "numpy" in loaded and not {"prefect", "duckdb", "polars", "scipy", "numba"} & loaded
