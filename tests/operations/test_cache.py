"""A job that has nothing to redo ends at once. Any change makes it run."""

import os
import shutil
import subprocess
import sys

import polars as pl
import pytest

from ciqiao.localise.settings_file import load_settings
from ciqiao.settings import Settings
from ciqiao.workspace import Workspace, checkpoints
from ciqiao.workspace.cache import cache_entry
from ciqiao.workspace.ownership import write_files


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Makes requests of a workspace that `words corpus` has left."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "corpus").mkdir()
    (tmp_path / "corpus" / "a.txt").write_text("激光", "utf-8")
    (tmp_path / "mine.txt").write_text("激光", "utf-8")
    workspace = Workspace(tmp_path / "out")

    def ask(job="words", settings=(), **given):
        chosen = load_settings(overrides={"text.user_dictionary": "mine.txt", **dict(settings)})
        return cache_entry(job, chosen, {"out": "out", "sources": ["corpus"], **given})

    with workspace.locked():
        workspace.prepare()
        workspace.checkpoints.get_or_build("stage", [], lambda draft: None)
        workspace.write_table("words.tsv", pl.DataFrame({"word": ["激光"]}))
        write_files(workspace.root, {"report.html": b"first"})
        workspace.record_run("words", inputs={}, settings={}, summary={"accepted": 1})
    ask().save(["Skipped 1 file"])
    return ask


def test_a_repeat_is_recorded_and_warns_as_the_first_run_did(ask, tmp_path, capsys):
    for number in range(2):
        write_files(tmp_path / "out", {"report.html": b"with samples" * number})
        summary = ask(gold=None).reuse()
        assert summary == {"accepted": 1, "checkpoints": {"built": 0, "reused": 1}, "seconds": {}}
        assert "Skipped 1 file" in capsys.readouterr().err
    assert Workspace(tmp_path / "out").runs()[0]["summary"] == summary


CHANGES = {
    "a source is edited": lambda at: (at / "corpus/a.txt").write_text("雷射", "utf-8"),
    "a source is added": lambda at: (at / "corpus/b.txt").write_text("雷射", "utf-8"),
    "a source is renamed": lambda at: (at / "corpus/a.txt").rename(at / "corpus/a.csv"),
    "a list is edited": lambda at: (at / "mine.txt").write_text("雷射", "utf-8"),
    "a result is edited": lambda at: (at / "out/words.tsv").write_text("mine"),
    "the report is edited": lambda at: (at / "out/report.html").write_text("mine"),
    "a result is deleted": lambda at: (at / "out/words.tsv").unlink(),
    "the store is deleted": lambda at: (at / "out/ciqiao.duckdb").unlink(),
    "a checkpoint is deleted": lambda at: shutil.rmtree(next(at.glob("out/checkpoints/stage-*"))),
    "another job starts": lambda at: Workspace(at / "out").prepare(),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_on_the_disk_is_no_repeat(ask, tmp_path, change):
    CHANGES[change](tmp_path)
    assert ask().reuse() is None


def test_another_request_or_release_is_no_repeat(ask, monkeypatch):
    assert ask("abbreviations").reuse() is None
    assert ask(settings={"words.min_count": 9}).reuse() is None
    assert ask(gold="mine.txt").reuse() is None
    assert ask("refresh") is None
    assert ask("align", cn=["search:web"]) is None
    monkeypatch.setattr(checkpoints, "code_version", lambda: "next")
    assert ask().reuse() is None


def test_a_repeated_command_loads_no_prefect(tmp_path, prefect_server):
    from ciqiao.flows.abbreviations import abbreviate

    forms, out = tmp_path / "forms.txt", tmp_path / "out"
    forms.write_text("北京大学\n", "utf-8")
    first, again = (abbreviate(str(forms), str(out), Settings()) for _ in range(2))
    assert first["seconds"] and not again["seconds"]

    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "ciqiao",
        "abbreviate",
        forms,
        "--out",
        out,
    ]
    serverless = {name: value for name, value in os.environ.items() if "PREFECT" not in name}
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=serverless)
    assert "北京大学" in done.stdout
    assert "prefect" not in {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
