"""The command, its record, and whole projects."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from docx import Document

LINE = "zh-CN.json zh-TW.json"
LOCK = Path("ciqiao.lock")


def write(name, **entries):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(json.dumps(entries, ensure_ascii=False, indent=2) + "\n", "utf-8")


def read(name="zh-TW.json"):
    return json.loads(Path(name).read_text("utf-8"))


def files(folder="."):
    return {p.as_posix(): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


def test_it_says_what_it_did_and_lists_a_review_until_someone_looks(update):
    write("zh-CN.json", a="一", b="软件", c="鼠标", d="二", e="三")
    write("zh-TW.json", a="壹", d="貳", e="參")
    update(LINE)
    write("zh-CN.json", a="一个", b="内存", e="三个", f="软件")
    reviews = [
        "zh-TW.json:2: review: a (its source has changed)",
        "zh-TW.json:4: review: d (it has no source)",
        "zh-TW.json:5: review: e (its source has changed)",
    ]
    done = update(LINE)
    changes = ["zh-TW.json:6: added: f", "zh-TW.json:3: changed: b", "zh-TW.json: removed: c"]
    assert done.out.splitlines() == changes + reviews
    assert done.err == "Updated: 1 added, 1 changed, 1 removed, 3 for review.\n"
    write("zh-TW.json", **read() | {"a": "壹個"})
    assert update(LINE).out.splitlines() == reviews[1:]
    assert update(f"{LINE} --reviewed").out == update(LINE).out == ""


def test_check_and_diff_write_nothing(update):
    write("zh-CN.json", a="一", b="软件")
    write("zh-TW.json", a="壹")
    before = files()
    assert update(f"{LINE} --check").code == 1
    assert update(f"{LINE} --diff")[:2] == (
        0,
        '--- zh-TW.json\n+++ zh-TW.json\n@@ -1,3 +1,4 @@\n {\n-  "a": "壹"\n+  "a": "壹",\n'
        '+  "b": "軟體"\n }\n',
    )
    assert files() == before
    update(LINE)
    write("zh-TW.json", a="壹", b="我的軟體")
    assert update(f"{LINE} --check").code == 0
    write("zh-CN.json", a="一个", b="软件")
    assert update(f"{LINE} --check").code == 1


def test_with_no_record_all_is_peoples_work(update):
    write("zh-CN.json", a="软件", b="鼠标")
    update(LINE)
    LOCK.unlink()
    write("zh-CN.json", a="内存")
    update(LINE)
    assert read() == {"a": "軟體", "b": "滑鼠"}


def test_an_entry_is_a_persons_once_its_mark_is_off_or_it_has_a_comment(make, update):
    entries = "".join(f'msgid "{key}"\nmsgstr "软件"\n\n' for key in "abcd")
    make("a.po", entries)
    update("a.po b.po")
    text = Path("b.po").read_text("utf-8").replace('#, fuzzy\nmsgid "a"', 'msgid "a"')
    make("b.po", text.replace('#, fuzzy\nmsgid "b"', '# 待查\n#, fuzzy\nmsgid "b"'))
    make("a.po", 'msgid "a"\nmsgstr "鼠标"\n\nmsgid "d"\nmsgstr "鼠标"\n')
    assert update("a.po b.po").out.count("review") == 2
    assert Path("b.po").read_text("utf-8") == (
        'msgid "a"\nmsgstr "軟體"\n\n# 待查\n#, fuzzy\nmsgid "b"\nmsgstr "軟體"\n\n'
        '#, fuzzy\nmsgid "d"\nmsgstr "滑鼠"\n\n'
    )


def test_a_persons_comment_outlives_the_entry_below_it(make, update):
    make("a.properties", "a=一\n# 注\nb=软件\nc=软件\n")
    update("a.properties b.properties")
    make("b.properties", "a=一\n# 注\nb=軟體\n# 我的\nc=軟體\n")
    make("a.properties", "a=一\n")
    update("a.properties b.properties")
    assert Path("b.properties").read_text("utf-8") == "a=一\n# 我的\n"


@pytest.mark.parametrize(
    ("suffix", "old", "new", "edited"),
    [
        (".yml", "a: 软件\n", "a: 鼠标\n", "a: # 待查\n  軟體\n"),
        (".yml", "a:\n  b: 软件\n", "a: 鼠标\n", "a:\n  # 待查\n  b: 軟體\n"),
        (".json", '{"a": "软件"}', "{}", '{"a": /* 待查 */ "軟體"}'),
        (".json", '{"a": {"b": "软件"}}', "{}", '{"a": {"b": "軟體"\n// 待查\n}}'),
    ],
)
def test_a_comment_in_an_odd_place_stays(suffix, old, new, edited, make, update):
    make(f"a{suffix}", old)
    update(f"a{suffix} b{suffix}")
    make(f"a{suffix}", new)
    file = make(f"b{suffix}", edited)
    assert update(f"a{suffix} b{suffix}").code == 0
    assert "待查" in file.read_text("utf-8")


def test_paragraphs_follow_a_move_in_the_source_but_not_against_a_person(make, update):
    first, second, third = "第一段写的是天气", "其次谈谈吃的", "最后再看看地图"

    def page(*blocks):
        return "\n\n".join(blocks) + "\n"

    make("a.md", page(first, second, third))
    update("a.md b.md")
    one, two, three = Path("b.md").read_text("utf-8").split()
    make("b.md", page(one + "！", two, three))
    make("a.md", page(second, third, first))
    update("a.md b.md")
    assert Path("b.md").read_text("utf-8") == page(two, three, one + "！")
    make("b.md", page(three, two, one + "！"))
    assert update("a.md b.md").code == update("a.md b.md").code == 0
    assert Path("b.md").read_text("utf-8") == page(three, two, one + "！")


def test_it_learns_from_peoples_entries_and_not_from_its_own(make, update):
    verbs = {"打开": "開啟", "关闭": "關閉", "删除": "刪除", "添加": "新增", "显示": "顯示"}
    verbs |= {"隐藏": "隱藏", "选择": "選取", "编辑": "編輯", "移动": "移動", "复制": "複製"}
    source = {f"k{n}": f"{verb}这个书签" for n, verb in enumerate(verbs)}
    people = {f"k{n}": f"{verb}這個最愛" for n, verb in enumerate(verbs.values())}
    write("zh-CN.json", **source, new="没有书签")
    write("zh-TW.json", **people)
    assert "Learned from 10 strings" in update(LINE, learn=True).err
    assert read()["new"] == "沒有最愛"
    write("zh-CN.json", **source, new="没有书签", newer="软件")
    assert "Learned from 10 strings" in update(LINE, learn=True).err


def test_refresh_brings_a_new_glossary_to_what_was_filled(make, update):
    write("zh-CN.json", a="软件", b="软件")
    write("zh-TW.json", a="軟體")
    make("ciqiao.toml")
    update(LINE)
    make("ciqiao-glossary.tsv", "cn\ttw\n软件\t程式\n")
    assert update(f"{LINE} --check").code == 0
    assert update(f"{LINE} --refresh").out == "zh-TW.json:3: changed: b\n"
    assert read() == {"a": "軟體", "b": "程式"}


def test_a_project_is_updated_for_both_regions_from_any_folder(make, update, monkeypatch):
    make(
        "ciqiao.toml",
        '[project]\nto = ["tw", "hk"]\nexclude = ["drafts/"]\n'
        'sources = ["**/*_zh_CN.properties", {source = "docs", tw = "docs/tw", hk = "docs/hk"}]',
    )
    make("src/m_zh_CN.properties", "a=软件\n")
    for name in ("a.md", "b.md", "c.md", "drafts/d.md", "e.png", "f.mo"):
        make(f"docs/{name}", "软件\n")
    monkeypatch.chdir("src")
    assert update().code == 0
    monkeypatch.chdir("..")
    assert sorted(files("docs/tw")) == [f"docs/tw/{e}" for e in ("a.md", "b.md", "c.md", "e.png")]
    assert Path("src/m_zh_HK.properties").read_text("utf-8") == "a=軟件\n"
    assert update("--check").code == 0
    # Of pages whose sources go, those that people wrote or edited stay.
    make("docs/tw/b.md", "軟體\n\n譯註\n"), make("docs/tw/own.md", "自己\n")
    for name in ("a.md", "b.md", "e.png"):
        Path("docs", name).unlink()
    assert update("--to tw").out.count("review") == 2
    assert sorted(files("docs/tw")) == [f"docs/tw/{e}" for e in ("b.md", "c.md", "own.md")]
    assert Path("docs/tw/b.md").read_text("utf-8") == "軟體\n\n譯註\n"
    assert "docs/tw/a.md" not in LOCK.read_text("utf-8")
    assert len(files("docs/hk")) == 4


def test_a_document_is_one_entry(update):
    def save(name, text):
        document = Document()
        document.add_paragraph(text)
        document.save(name)

    for source, target in (("软件", "軟體"), ("鼠标", "滑鼠")):
        save("a.docx", source)
        assert update("a.docx b.docx").code == 0
        assert Document("b.docx").paragraphs[0].text == target
    save("b.docx", "我的"), save("a.docx", "内存")
    assert "review" in update("a.docx b.docx").out
    assert Document("b.docx").paragraphs[0].text == "我的"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("zh-TW.json zh-CN.json --to tw", "named for another script"),
        ("zh-CN.json zh-CN.json", "name a target apart"),
        ("zh-CN.json zh-TW.yml", "is not named or written as JSON"),
        ("zh-CN.json broken.json", "broken.json, line 1: not valid JSON"),
        ("broken.json zh-TW.json", "broken.json, line 1: not valid JSON"),
        ("zh-CN.json list.json", "is not laid out as"),
        ("missing.json zh-TW.json", "no such file"),
        (". zh-TW.json", "is a file, but"),
        (f"{LINE} --to jp", "the regions are"),
        (f"{LINE} --set update.record=list.json", "is not a record"),
        ("", "name a source"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(line, message, make, update):
    write("zh-CN.json", a="软件"), write("zh-TW.json", b="壹")
    make("broken.json", '{"a":'), make("list.json", '["壹"]')
    before, done = files(), update(line)
    assert (done.code, files()) == (2, before)
    assert message in done.err


def test_no_link_leads_a_write_out_of_the_target(make, update, tmp_path):
    make("zh_CN/inner/a.md", "软件"), make("zh_CN/b.md", "软件"), make("zh_TW/c.md", "一")
    (tmp_path / "outside").mkdir()
    Path("zh_TW/inner").symlink_to(tmp_path / "outside")
    Path("zh_TW/b.md").symlink_to("../zh_CN/b.md")
    assert update("zh_CN").code == 0
    assert (files(tmp_path / "outside"), Path("zh_CN/b.md").read_text("utf-8")) == ({}, "软件")
    LOCK.unlink()
    LOCK.symlink_to(tmp_path / "outside/record")
    assert "is a link" in update("zh_CN").err


def test_a_record_of_format_1_is_read(make, update):
    for name, text in read(Path(__file__).parent / "record-1.json").items():
        make(name, text)
    assert update("--check").code == 0
    for file in Path("zh_CN").iterdir():
        file.write_bytes(file.read_bytes().replace("软件".encode(), "鼠标".encode()))
    assert update().code == 0
    for file in Path("zh_TW").iterdir():
        text = re.sub(r"\\u(....)", lambda unit: chr(int(unit[1], 16)), file.read_text("utf-8"))
        assert "我的軟體" in text and text.count("軟體") == 1 and "滑鼠" in text, file


def test_a_later_record_is_refused(make, update):
    write("zh-CN.json", a="软件")
    make(LOCK, "# ciqiao record 2\n")
    assert "later release" in update(LINE).err


@pytest.mark.parametrize("renames", [0, 1, 2])
def test_a_kill_at_any_point_loses_nothing(renames, update, monkeypatch):
    write("zh-CN.json", a="一", b="软件", c="软件")
    write("zh-TW.json", a="壹")
    update(LINE)
    write("zh-CN.json", a="一个", b="鼠标", d="软件")
    left, replace = iter(range(renames)), os.replace

    def dying(*arguments, **options):
        if next(left, None) is None:
            raise KeyboardInterrupt
        replace(*arguments, **options)

    with monkeypatch.context() as patched:
        patched.setattr(os, "replace", dying)
        patched.setattr(Path, "replace", lambda path, other: dying(path, other))
        assert update(LINE).code or renames == 2
    write("zh-CN.json", a="一个", b="内存")
    assert "review: a" in update(LINE).out
    assert read() == {"a": "壹", "b": "記憶體"}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("attributes", ["", "ciqiao.lock merge=union\n"])
def test_two_branches_merge(attributes, make, update):
    def git(line):
        names = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        return subprocess.run(["git", *names, *line.split()], capture_output=True).returncode

    def release(**entries):
        write("zh-CN.json", **entries)
        update(LINE), git("add -A"), git("commit -m release")

    middle = {f"z{number}": "一" for number in range(5)}
    git("init -b main"), make(".gitattributes", attributes)
    release(**middle)
    git("checkout -b other"), release(a="软件", **middle)
    git("checkout main"), release(**middle, b="软件")
    assert git("merge other") == (0 if attributes else 1)
    assert update(f"{LINE} --check").code == 0
    release(a="鼠标", **middle, b="鼠标")
    assert (read()["a"], read()["b"]) == ("滑鼠", "滑鼠")
    rows = LOCK.read_text("utf-8").splitlines()
    assert rows == sorted(rows) and len(rows) == 8


def test_learning_loads_no_prefect():
    write("zh-CN.json", a="打开文件", b="软件")
    write("zh-TW.json", a="開啟檔案")
    script = (
        "import sys; from ciqiao.cli.update import commands\n"
        "commands(sys.argv[1:], standalone_mode=False); assert 'prefect' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, *LINE.split()], check=True)
    assert read()["b"] == "軟體"
