"""Which files `convert` reads and writes, and what it refuses."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from ciqiao.localise import files, writer

CN, TW = "移动鼠标\n", "移動滑鼠\n"
GLOSSARY = "cn\ttw\n鼠标\t滑鼠\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("cn --out new/../tw", "not as ciqiao wrote it"),
        ("cn --out new/deeper/../../tw/", "not as ciqiao wrote it"),
        ("cn/a.txt --out new/../tw", "not as ciqiao wrote it"),
        ("cn --out far/../tw", "not as ciqiao wrote it"),
        ("cn --out out --changes new/../tw/a.txt", "not as ciqiao wrote it"),
        ("cn --in-place --changes tw/a.txt", "not as ciqiao wrote it"),
        ("cn --out new/../cn --force", "both input and output"),
        ("cn --out alias --force", "both input and output"),
        ("cn/a.txt --out twin.txt --force", "both input and output"),
        ("cn/a.txt --changes new/../cn/a.txt --force", "both input and output"),
        ("cn/a.txt --known known.tsv --out new/../known.tsv --force", "both input and output"),
        ("cn/a.txt --config own.toml --changes own.toml --force", "both input and output"),
        ("cn/a.txt --out b.txt --changes new/../b.txt", "the same file"),
        ("cn/a.txt --changes new/../tw", "is a folder"),
        ("cn --out new/../known.tsv", "need a folder"),
        ("cn --out /dev/null", "need a folder"),
        ("cn/a.txt --out known.tsv/b.txt", "cannot be written to"),
        ("/dev/null --in-place", "--in-place"),
    ],
)
def test_no_spelling_of_a_path_gets_past_the_guards(run, make, tree, arguments, cause):
    make(
        {"cn/a.txt": CN, "cn/b.txt": CN, "tw/a.txt": "手工", "known.tsv": GLOSSARY, "own.toml": ""}
    )
    make({"alias": Path("cn"), "far": Path("tw")})
    os.link("cn/a.txt", "twin.txt")
    before = tree()
    done = run(f"convert {arguments}")
    assert done.code == 2 and cause in done.err
    assert tree() == before


@pytest.mark.parametrize(
    "source", ["res", "res/*", "res/*.tsv res/a.txt", "res/a.txt res/link.tsv"]
)
@pytest.mark.parametrize("how", ["--known", "--rejected", "--protected", "--config"])
def test_a_list_that_the_command_reads_is_not_converted_in_place(run, make, tree, source, how):
    listed = "鼠标垫\n" if how == "--protected" else "cn\ttw\n软件\t軟體\n"
    make({"res/a.txt": CN, "res/list.tsv": listed, "res/link.tsv": Path("list.tsv")})
    make({"own.toml": 'convert.known = "res/list.tsv"'})
    done = run(
        f"convert {source} --in-place {how}", "own.toml" if how == "--config" else "res/list.tsv"
    )
    assert done.code == 0 and "that this command reads" in done.err
    assert tree("res") == {"a.txt": TW, "list.tsv": listed, "link.tsv": Path("list.tsv")}


@pytest.mark.parametrize("how", ["convert in --in-place", "convert in --out out", "check in --fix"])
def test_a_save_during_the_work_is_kept(run, make, tree, monkeypatch, how):
    make({"in/a.txt": CN, "in/b.txt": CN})
    saved, put = Path("out/a.txt" if "--out" in how else "in/a.txt"), writer.Writer.put

    def put_after_a_save(self, place, blocks, *more, **options):
        blocks = list(blocks)
        if place.name == "a.txt":
            saved.write_text("saved")
        return put(self, place, blocks, *more, **options)

    monkeypatch.setattr(writer.Writer, "put", put_after_a_save)
    done = run(how)
    assert done.code == 2 and done.err.count("a.txt: was changed meanwhile") == 1
    assert tree(saved.parent)["a.txt"] == "saved" and "滑鼠" in tree(saved.parent)["b.txt"]


@pytest.mark.parametrize("pattern", ["p/app", "p/*", "p/**", "p/**/*", "p/*/*", "p/app/*.*"])
def test_a_glob_spares_code_and_what_lies_outside(run, make, tree, pattern):
    make({"p/app/a.txt": CN, "p/app/code.py": "KEY = '鼠标'", "elsewhere/a.txt": CN})
    make({"p/app/vendor": Path("../../elsewhere"), "p/app/far.txt": Path("../../elsewhere/a.txt")})
    before = tree()
    done = run(f"convert {pattern} --in-place")
    assert done.code == 0 and "code.py" in done.err and "leads out" in done.err
    assert tree() == before | {"p/app/a.txt": TW}


def test_a_glob_that_spells_out_a_suffix_names_those_files(run, make, tree):
    make({"p/deep/a.log": CN, "p/b.py": CN})
    assert run("convert p/**/*.log --in-place").code == 0
    assert tree("p") == {"deep/a.log": TW, "b.py": CN}


def test_a_folder_keeps_its_links_modes_and_empty_folders(run, make, tree, folder):
    links = {"latest": Path("v2"), "index.md": Path("README.md"), "v2/up": Path("..")}
    shape = {"v2/a.txt": CN, "README.md": CN, "run.sh": "echo", "empty": None, "own/id.key": "k"}
    make({f"in/{name}": content for name, content in (shape | links).items()})
    make({"in/whole.md": folder / "in/README.md", "in/broken": Path("nowhere")})
    modes = {"v2/a.txt": 0o600, "run.sh": 0o755, "own/id.key": 0o400, "own": 0o700}
    for name, mode in modes.items():
        (folder / "in" / name).chmod(mode)
    converted = {"v2/a.txt": TW, "README.md": TW, "whole.md": Path("README.md")}
    for _ in range(2):
        done = run("convert in --out out")
        assert done.code == 0 and "(broken)" in done.err
        assert tree("out") == shape | links | converted
        assert {name: (folder / "out" / name).stat().st_mode & 0o777 for name in modes} == modes


def test_a_link_never_replaces_a_file_and_both_names_of_a_file_get_an_output(run, make, tree):
    make({"in/a.txt": CN, "in/b.txt": Path("a.txt"), "out/b.txt": "mine"})
    assert "b.txt" in run("convert in --out out --force").err
    assert tree("out") == {"a.txt": TW, "b.txt": "mine"}
    run("convert in/a.txt in/b.txt --out flat")
    assert tree("flat") == {"a.txt": TW, "b.txt": TW}


def test_the_right_bytes_are_no_obstacle_on_another_machine(run, make, tree, monkeypatch):
    make({"in/a.txt": CN, "in/b.txt": CN, "in/c.txt": CN, "in/code.py": "x"})
    command = "convert in --out out --changes changes.tsv"

    def elsewhere(line, **options):
        shutil.rmtree(Path(os.environ["XDG_CACHE_HOME"], "ciqiao/written"))
        return run(line, **options)

    run(command)
    make({"in/new/d.txt": "头发"})
    assert elsewhere(command).code == 0 and tree("out")["new/d.txt"] == "頭髮"
    assert elsewhere("convert --out out/a.txt", stdin=CN).code == 0
    make({"out/a.txt": "手工", "out/c.txt": "手工", "in/newer/e.txt": "头发"})
    before, done = tree(), elsewhere(command)
    assert done.code == 2 and "out/a.txt, out/c.txt: exist" in done.err and "machine" in done.err
    assert tree() == before


def test_a_pipe_is_read_as_standard_input_is(run, make):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_text, args=(CN, "utf-8"), daemon=True).start()
    make({"a.txt": "头发\n"})
    assert run("convert pipe a.txt -", stdin="软件").out == f"{TW}頭髮\n軟體"


def test_output_to_a_descriptor_joins_what_is_there(run, make, tree):
    make({"a.txt": CN})
    text, header, row = run("convert a.txt --changes /dev/stdout").out.splitlines()
    assert (text, header[:4], row[:5]) == (TW.strip(), "file", "a.txt")
    with Path("log.txt").open("w", encoding="utf-8") as log:
        print("before", file=log, flush=True)
        assert run(f"convert a.txt --out /dev/fd/{log.fileno()}").code == 0
        print("after", file=log)
    assert tree()["log.txt"] == f"before\n{TW}after\n"


def test_names_are_shown_harmlessly_and_on_one_line(run, make):
    make({"in/e\x1b[31m\n.json": '{"鼠标', "in/new\nline.txt": "滑鼠和鼠標", "in/\x1b.py": "鼠标"})
    make({"in/\u202etxt.json": "{}", os.fsdecode(b"in/\xff.md"): "滑鼠"})
    for command in ("check in", "convert in --diff --show-left", "convert in/*.json --out in"):
        done = run(command)
        said = done.out + done.err
        assert done.code == 2 and "\x1b" not in said and "\u202e" not in said
        assert not [line for line in said.splitlines() if line.startswith(("line", ".json"))]


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("convert a.txt >/dev/full", "standard output: cannot be written to: No space"),
        ("check a.txt --format json >&-", "standard output: cannot be written to"),
        ("convert <&-", "standard input: is closed"),
        ("convert a.txt >>a.txt", "goes to one of the inputs"),
        ("convert --out a.txt --force <a.txt", "both input and output"),
    ],
)
def test_a_useless_stream_gives_one_line(make, tree, model, script, said):
    make({"a.txt": CN})
    name, rest = script.split(" ", 1)
    command = ["sh", "-c", f'"$0" -m ciqiao {name} "$1" {rest}', sys.executable, model]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert said in done.stderr.splitlines()[-1] and tree() == {"a.txt": CN}


def test_a_full_temporary_folder_is_named(run, make, tree, monkeypatch):
    make({"a.txt": CN})
    monkeypatch.setattr(writer, "SpooledTemporaryFile", lambda _: Path("/dev/full").open("r+b"))  # noqa: SIM115
    done = run("convert a.txt --out b.txt --changes changes.tsv")
    assert done.code == 2 and "Set TMPDIR" in done.err and tree() == {"a.txt": CN}


def test_a_file_too_large_for_memory_stops_no_other(run, make, tree, monkeypatch):
    make({"a.json": "{}", "b.txt": CN})
    real = files.open_document

    def exhausted(path, *arguments, **options):
        if path.suffix == ".json":
            raise MemoryError
        return real(path, *arguments, **options)

    monkeypatch.setattr(files, "open_document", exhausted)
    done = run("convert a.json b.txt --in-place")
    assert done.code == 2 and "a.json: too large" in done.err and tree()["b.txt"] == TW


@pytest.mark.parametrize(
    "first",
    [
        "no-such.model", "wrok", "cut.model", "empty.model", "pointer", "renamed", "zeroed",
        "old.model.bak", "lost", "early", "work/checkpoints", "work/ciqiao.duckdb", "models",
    ],
)  # fmt: skip
def test_a_damaged_or_mistyped_model_is_never_taken_for_text(run, make, tree, model, first):
    whole = model.read_bytes()
    make({"a.txt": CN, "cut.model": whole[:999], "empty.model": "", "renamed": whole[:999]})
    make({"zeroed": bytes(999), "old.model.bak": "x", "models/a.model": whole})
    make({"pointer": "version https://git-lfs.github.com/spec/v1\n"})
    make({"lost/.ciqiao-files.json": "{}", "lost/words.tsv": CN})
    make({"early/pairs.tsv": GLOSSARY, "early/report.html": CN})
    make({"work/ciqiao.duckdb": "x", "work/checkpoints/a.txt": CN})
    before, done = tree(), run(f"convert {first} a.txt --in-place", model=None)
    assert done.code == 2 and done.err.startswith(f"ciqiao: {first}: ")
    assert tree() == before


def test_a_missing_model_is_called_missing(run, make):
    make({"a.txt": CN})
    done = run("convert no-such.model a.txt", model=None)
    assert done.err == "ciqiao: no-such.model: no such file or folder.\n"


def test_what_was_left_is_counted_by_reason_and_listed_on_request(run, make):
    page = "鼠标 `软件` `程式`\n\n\n`echo 软件`\n"
    make({"in/a.txt": page, "in/code.py": "a = 1\nb = '软件'\n", "in/logo.bin": b"\0\xff" * 9})
    summary = "Left Simplified characters in 3 places: code (2), a file of no known format (1)."
    assert f"{summary} --show-left lists them.\n" in run("convert in --out out").err
    listed = run("convert in --out out --show-left").err.splitlines()
    assert listed[-1] == summary
    assert "in/code.py:2:1: a file of no known format: b = '软件'" in listed
    assert sorted(line[:10] for line in listed if ": code: " in line) == [
        "in/a.txt:1",
        "in/a.txt:4",
    ]
    assert run("convert", stdin=CN).err == ""
