"""`check` as a gate: its findings, corrections, baseline and reports."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest
import yaml

from ciqiao.formats.registry import FORMATS
from ciqiao.localise.inputs import find_inputs

ROOT = Path(__file__).parents[2]
WRONG, RIGHT = "移動鼠標到按鈕上\n", "移動滑鼠到按鈕上\n"
OTHER = "這個軟件會崩潰\n"


def words(done):
    return [(each["file"], each["line"], each["word"]) for each in json.loads(done.out)]


def test_fix_changes_only_the_errors_and_diff_changes_nothing(run, make, tree):
    page = '<html lang="zh-CN"><p title="移動&#x9F20;&#x6A19;">移動<b>鼠</b>標</p><code>鼠標</code>'
    make({"a.html": page, "b.txt": WRONG.encode("utf-16"), "c.txt": RIGHT})
    before, stamp = tree(), Path("c.txt").stat().st_mtime_ns
    shown = run("check . --diff")
    assert shown.code == 1 and tree() == before
    assert "b.txt:1:3: 移動[-鼠標-]{+滑鼠+}到按鈕上" in shown.out.splitlines()
    assert run("check . --fix") == (0, "", "Corrected 3 errors in 2 files.\n")
    assert tree()["a.html"] == (
        '<html lang="zh-CN"><p title="移動&#x6ED1;&#x9F20;">移動<b>滑</b>鼠</p><code>鼠標</code>'
    )
    assert Path("b.txt").read_bytes() == RIGHT.encode("utf-16")
    assert Path("c.txt").stat().st_mtime_ns == stamp
    assert run("check --fix", stdin=WRONG).code == 2


@pytest.mark.parametrize("how", ["convert . --in-place", "check . --fix"])
def test_links_on_other_pages_follow_a_heading(run, make, tree, how):
    link = "[見此](m.md#移動{})\n"
    make({"a.md": link.format("鼠標"), "m.md": "# 移動鼠標\n", "z.md": link.format("鼠標")})
    assert run(how).code == 0
    assert tree() == {
        "a.md": link.format("滑鼠"),
        "m.md": "# 移動滑鼠\n",
        "z.md": link.format("滑鼠"),
    }


def test_a_baseline_outlives_moved_lines_and_hides_nothing_new(run, make, tree, monkeypatch):
    make({"docs/a.txt": WRONG + OTHER, "docs/b.txt": RIGHT})
    assert run("check docs --write-baseline docs/old.json").code == 0
    make({"docs/a.txt": f"{RIGHT}\r\n  {OTHER}{RIGHT}{WRONG.strip()}\r\n"})
    monkeypatch.chdir("docs")
    command = "check . --baseline old.json --format json"
    done = run(command)
    assert (done.code, words(done)) == (0, []) and "hides 2 more" in done.err
    make({"docs/a.txt": f"{WRONG}{WRONG}啟動軟件之後\n", "docs/b.txt": OTHER})
    done = run(command)
    assert done.code == 1
    assert words(done) == [("a.txt", 2, "鼠標"), ("a.txt", 3, "軟件"), ("b.txt", 1, "軟件")]
    make({"docs/a.txt": f"{WRONG}啟動軟件之後\n"})
    assert run("check . --baseline old.json --fix").code == 0
    assert tree("docs")["a.txt"] == f"{WRONG}啟動軟體之後\n"


def test_writing_a_baseline_keeps_unchecked_files_and_replaces_nothing_else(run, make, tree):
    make({"a.txt": WRONG, "b.txt": OTHER, "gone.txt": OTHER, "mine.json": '{"a": 1}'})
    run("check . --write-baseline old.json")
    Path("gone.txt").unlink()
    make({"a.txt": RIGHT})
    run("check a.txt --write-baseline old.json")
    assert list(json.loads(tree()["old.json"])["files"]) == ["b.txt"]
    before = tree()
    for place in ("mine.json", "new/../b.txt"):
        assert run(f"check b.txt --write-baseline {place}").code == 2
    assert tree() == before


def test_a_baseline_of_format_1_keeps_its_meaning(run, make):
    shutil.copy(Path(__file__).with_name("baseline-1.json"), "old.json")
    make(
        {"文件/a.txt": f"請先讀完說明，然後  {WRONG.strip()}，再按一下左鍵就可以了\n{OTHER}{OTHER}"}
    )
    assert run("check 文件 --baseline old.json") == (
        0, "", "Found 0 errors and 0 notes. The baseline hides 3 more.\n",
    )  # fmt: skip


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"ciqiao-baseline": 2}', "newer release"),
        ('{"ciqiao-baseline": 1, "files": {"a.txt": 1}}', "no whole baseline"),
        ("<<<<<<< HEAD", "no whole baseline"),
        ("[]", "no whole baseline"),
        (None, "--write-baseline makes one"),
    ],
)
def test_a_baseline_that_cannot_be_read_is_an_error(run, make, content, cause):
    make({"a.txt": WRONG, "old.json": content})
    done = run("check a.txt --baseline old.json")
    assert done.code == 2 and "old.json: " in done.err and cause in done.err


PROJECT = """
[project]
sources = [{source = "zh_CN", tw = "zh_TW"}]
exclude = ["old.txt"]
[check]
language = "zh-TW"
"""


def test_a_project_is_obeyed_from_any_of_its_folders(run, make, monkeypatch):
    make({"ciqiao.toml": PROJECT, "ciqiao-protected.tsv": "軟件\n", "zh_CN/a.txt": "移动鼠标"})
    make({"zh_TW/a.txt": WRONG + OTHER, "zh_TW/old.txt": WRONG, "notes.txt": WRONG})
    assert words(run("check --format json")) == [("zh_TW/a.txt", 1, "鼠標")]
    done = run("check . --format json")
    assert [name for name, _, _ in words(done)] == ["notes.txt", "zh_TW/a.txt"]
    assert all(why in done.err for why in ("source of the project", "excluded", "command reads"))
    assert run("check zh_CN --for tw").code == 1
    assert "no target for cn" in run("check --for cn").err
    monkeypatch.chdir("zh_TW")
    assert "的說法" in run("check -", stdin=WRONG).out
    assert run("convert .").out == RIGHT + OTHER


IGNORING = {
    ".gitignore": "build/\n*.md\n!keep.md\n/top.txt\n\\\n\\#x.txt\nsub/deep/*\n!sub/deep/b.txt\n",
    "sub/.gitignore": "!*.md\r\na.txt\r\n",
    **dict.fromkeys(["top.txt", "a.txt", "a.md", "keep.md", "#x.txt", "mine.txt"], WRONG),
    **dict.fromkeys(["build/keep.md", "build/in/a.txt", "sub/build/b.txt", "sub/top.txt"], WRONG),
    **dict.fromkeys(["sub/a.txt", "sub/a.md", "sub/deep/b.txt", "sub/deep/c.txt"], WRONG),
}


@pytest.mark.parametrize("named", [".", "sub", "sub/deep"])
def test_a_folder_leaves_out_what_git_does(make, named):
    make(IGNORING)
    subprocess.run(["git", "init", "-q"], check=True)
    make({".git/info/exclude": "mine.txt"})
    listed = subprocess.check_output(
        ["git", "ls-files", "-o", "--exclude-standard", named], text=True
    )
    found = find_inputs([named], obey_git=True).files
    assert {str(each.path) for each in found} == {n for n in listed.split() if "ignore" not in n}


def test_what_is_named_is_checked_though_git_ignores_it(run, make):
    make(IGNORING)
    found = words(run("check a.md build --format json"))
    assert [name for name, _, _ in found] == ["a.md", "build/in/a.txt", "build/keep.md"]
    assert "in .gitignore" in run("check sub").err
    assert len(words(run("check sub --no-gitignore --format json"))) == 6


def test_annotations_escape_names_and_count_from_the_repository(run, make, folder, monkeypatch):
    make({"sub/a,b:100%.txt": f"\n😀{WRONG}"})
    monkeypatch.setenv("GITHUB_WORKSPACE", str(folder))
    monkeypatch.chdir("sub")
    done = run("check . --format github")
    assert done.code == 1 and done.out.startswith(
        "::error file=sub/a%2Cb%3A100%25.txt,line=2,endLine=2,col=4,endColumn=5,"
        "title=ciqiao (word)::鼠標: Taiwan says 滑鼠"
    )


@pytest.fixture
def sarif_logs(run, make):
    import docx

    make({"说 明.json": '{"a":\n "\\u79fb\\u52d5\\u9f20\\u6a19"}', "right.txt": RIGHT})
    document = docx.Document()
    document.add_paragraph(WRONG)
    document.save("a.docx")
    commands = ("check . --format sarif", "check right.txt --format sarif --language zh-TW")
    return [json.loads(run(command).out) for command in commands]


def test_sarif_gives_each_place_as_a_uri_and_a_region(sarif_logs):
    in_document, in_json = sarif_logs[0]["runs"][0]["results"]
    assert (in_json["ruleId"], in_json["level"]) == ("word", "error")
    assert in_json["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "%E8%AF%B4%20%E6%98%8E.json"},
        "region": {"startLine": 2, "startColumn": 15, "endLine": 2, "endColumn": 27},
    }
    assert in_document["message"]["text"].startswith("paragraph 1: 鼠標")
    assert sarif_logs[1]["runs"][0]["results"] == []


def test_sarif_is_valid(sarif_logs):
    if not (schema := os.environ.get("CIQIAO_TEST_SARIF_SCHEMA")):
        pytest.skip("CIQIAO_TEST_SARIF_SCHEMA names no copy of the SARIF 2.1.0 schema")
    for log in sarif_logs:
        jsonschema.validate(log, json.loads(Path(schema).read_bytes()))


@pytest.mark.parametrize(
    ("variables", "flag", "said"),
    [
        ({"LC_ALL": "zh_TW.UTF-8"}, "", "鼠標：台灣的說法是「滑鼠」"),
        ({"LC_ALL": "", "LC_MESSAGES": "", "LANG": "zh_SG"}, "", "鼠標：台湾的说法是“滑鼠”"),
        ({"LC_ALL": "en_GB", "LANGUAGE": "zh_HK:en"}, "", "[錯誤, word]"),
        ({"LC_ALL": "C", "LANGUAGE": "zh_TW"}, "", "Taiwan says"),
        ({"LC_ALL": "zh_TW"}, "--language en", "Taiwan says"),
        ({}, "--set check.language=zh-CN", "[错误, word]"),
    ],
)
def test_findings_follow_the_locale_or_the_setting(run, monkeypatch, variables, flag, said):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert said in run(f"check {flag}", stdin=WRONG).out


def test_one_hook_or_the_other_is_given_every_format():
    text, binary = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text("utf-8"))
    assert (text["types"], binary["types"]) == (["text"], ["binary"])
    for form in FORMATS:
        for suffix in form.suffixes.split():
            assert bool(re.search(binary["files"], f"a{suffix.upper()}")) == form.converts, suffix


@pytest.mark.skipif(not shutil.which("actionlint"), reason="needs actionlint")
def test_the_documented_workflow_is_valid():
    page = (ROOT / "docs/checking.md").read_text("utf-8")
    workflow = re.search(r"```yaml\n(name: [^`]*)```", page)[1]
    done = subprocess.run(["actionlint", "-"], input=workflow, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "")
