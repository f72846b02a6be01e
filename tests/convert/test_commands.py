"""`convert` and `check` on the command line."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from ciqiao.cli import app
from ciqiao.errors import InputError

TEXT, CONVERTED = "头发\r\n移动鼠标，软件", "頭髮\r\n移動滑鼠，軟體"
CATALOGUE = 'msgid "软件"\nmsgstr "%(鼠标)s 软件"\n'


@pytest.fixture
def run(senses, plain, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_bytes(TEXT.encode())

    def command(name, *arguments, **options):
        arguments = [name, str(senses.root), *arguments]
        return CliRunner().invoke(app, arguments, catch_exceptions=False, **options)

    return command


def test_standard_input_is_answered_line_by_line_without_prefect(senses, plain):
    command = [sys.executable, "-X", "importtime", "-m", "ciqiao", "convert", senses.root]
    with (senses.root / "imports").open("w+") as imports:
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=imports)
        with subprocess.Popen(command, **pipes) as process:
            for line, answer in (("鼠标\r\n", "滑鼠\r\n"), ("软件\n", "軟體\n")):
                process.stdin.write(line.encode())
                process.stdin.flush()
                assert process.stdout.readline().decode() == answer
        imports.seek(0)
        modules = {line.split()[-1] for line in imports}
    assert process.returncode == 0
    assert "numpy" in modules
    assert not {"prefect", "numba"} & modules


def test_a_file_keeps_its_encoding_and_is_printed_in_utf8(run, tmp_path):
    (tmp_path / "b.txt").write_bytes(TEXT.encode("utf-16"))
    assert run("convert", "b.txt").stdout_bytes == CONVERTED.encode()
    run("convert", "b.txt", "--out", "new/c.txt")
    assert (tmp_path / "new/c.txt").read_bytes() == CONVERTED.encode("utf-16")


def test_changes_and_the_diff_give_each_place(run, tmp_path):
    done = run("convert", "a.txt", "--changes", "changes.tsv", "--diff")
    assert done.stdout == "a.txt:2:3: 移動[-鼠标-]{+滑鼠+}，[-软件-]{+軟體+}\n"
    header, *rows = [row.split("\t") for row in (tmp_path / "changes.tsv").read_text().splitlines()]
    assert " ".join(header) == "file part line column word replacement confidence layer chosen kept"
    assert [row[2:6] for row in rows] == [["2", "3", "鼠标", "滑鼠"], ["2", "6", "软件", "軟體"]]
    assert all(0.5 < float(row[6]) <= 1 and float(row[8]) > float(row[9]) for row in rows)
    coloured = run("convert", "a.txt", "--diff", env={"FORCE_COLOR": "1", "TERM": "xterm"})
    assert "\x1b[1;32m滑鼠\x1b[0m" in coloured.stdout


def test_a_folder_goes_to_a_folder_and_a_bad_file_stops_no_other(run, tmp_path):
    files = {
        "deep/a.po": CATALOGUE,
        "bad.json": '{"软件": ',
        "code.py": "软件 = 1",
        "z.txt": "鼠标",
    }
    for name, text in files.items():
        (tmp_path / "in" / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / "in" / name).write_text(text, "utf-8")
    expected = files | {"deep/a.po": 'msgid "软件"\nmsgstr "%(鼠标)s 軟體"\n', "z.txt": "滑鼠"}

    def contents(folder):
        files = (file for file in folder.rglob("*") if file.is_file())
        return {file.relative_to(folder).as_posix(): file.read_text("utf-8") for file in files}

    for _ in range(2):
        with pytest.raises(InputError, match=r"bad\.json"):
            run("convert", "in", "--out", "in/tw")
        assert contents(tmp_path / "in/tw") == expected
    (tmp_path / "in/tw").rename(tmp_path / "tw")
    with pytest.raises(InputError, match=r"bad\.json"):
        run("convert", "in", "--in-place")
    assert contents(tmp_path / "in") == expected


def test_in_place_keeps_links_and_modes_and_loses_nothing(run, tmp_path):
    (tmp_path / "a.txt").chmod(0o640)
    (tmp_path / "link.txt").symlink_to("a.txt")
    assert "Changed 1 file." in run("convert", "link.txt", "--in-place").stderr
    assert (tmp_path / "a.txt").read_bytes() == CONVERTED.encode()
    assert (tmp_path / "a.txt").stat().st_mode & 0o777 == 0o640

    big5 = ("請移動滑鼠到按鈕上，然後關閉這個軟體。\n" * 5).encode("cp950")
    (tmp_path / "big5.txt").write_bytes(big5)
    with pytest.raises(InputError, match=r"big5\.txt.*cannot hold"):
        run("convert", "big5.txt", "--to", "cn", "--in-place", "--changes", "changes.tsv")
    assert (tmp_path / "big5.txt").read_bytes() == big5
    assert (tmp_path / "changes.tsv").read_text().count("\n") == 1
    assert len(list(tmp_path.iterdir())) == 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.txt --out a.txt --force", "both input and output"),
        ("a.txt --out .", "both input and output"),
        ("a.txt --changes a.txt", "both input and output"),
        ("a.txt --protected mine.txt --out mine.txt --force", "both input and output"),
        ("a.txt --out mine.txt", "not as ciqiao wrote it"),
        ("a.txt --out b.txt --changes b.txt", "the same file"),
        ("a.txt mine.txt --out mine.txt", "need a folder"),
        ("a.txt --in-place --out b.txt", "--in-place"),
        ("--in-place", "--in-place"),
        ("missing.txt", "missing.txt: no such file"),
    ],
)
def test_what_would_lose_work_is_refused(run, tmp_path, arguments, cause):
    (tmp_path / "mine.txt").write_text("我的", "utf-8")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(InputError, match=cause):
        run("convert", *arguments.split())
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_an_edited_output_is_replaced_only_by_force(run, tmp_path):
    run("convert", "a.txt", "--out", "b.txt")
    run("convert", "a.txt", "--out", "b.txt", "--min-confidence", "1")
    (tmp_path / "b.txt").write_text("改過", "utf-8")
    with pytest.raises(InputError, match="--force"):
        run("convert", "a.txt", "--out", "b.txt")
    run("convert", "a.txt", "--out", "b.txt", "--force")
    assert (tmp_path / "b.txt").read_bytes() == CONVERTED.encode()


def test_check_lists_findings_as_text_or_json(run, tmp_path):
    done = run("check", "a.txt")
    assert done.exit_code == 1
    assert done.stdout.startswith("a.txt:1:1: 头发: Taiwan writes 頭髮 (1.00) [error, script]\n")
    assert "\na.txt:2:3: 鼠标: Taiwan says 滑鼠 (" in done.stdout
    (tmp_path / "a.po").write_text(f"{CATALOGUE}\n# ciqiao: ignore\n{CATALOGUE}", "utf-8")
    (found,) = json.loads(run("check", "a.po", "--format", "json").stdout)
    assert [found[key] for key in ("file", "line", "column", "word")] == ["a.po", 2, 16, "软件"]
    assert "軟體" in found["evidence"]
    clean = run("check", "a.txt", "--for", "cn", "--format", "json")
    assert (clean.exit_code, json.loads(clean.stdout)) == (0, [])
