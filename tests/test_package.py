"""The public surface: its names, its settings, its format and what it loads."""

import subprocess
import sys
from pathlib import Path

import duckdb
import polars as pl
import pytest

import ciqiao
from ciqiao import InputError, WorkspaceError, load_settings
from ciqiao.workspace import store
from ciqiao.workspace.store import open_store


def test_every_public_name_loads():
    assert all(getattr(ciqiao, name).__doc__ for name in ciqiao.__all__)


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "ciqiao", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"prefect", "polars", "numpy", "numba", "duckdb"}


def test_overrides_outrank_the_file_whose_paths_are_its_own(tmp_path):
    file = tmp_path / "ciqiao.toml"
    file.write_text('[align]\nmodel = "em"\niterations = 2\nknown = "known.tsv"\n')
    align = load_settings(file, {"align.iterations": "7"}).align
    assert (align.model, align.iterations, align.known) == ("em", 7, tmp_path / "known.tsv")


def test_the_docs_name_every_setting_and_public_name_and_the_examples_load():
    root = Path(__file__).parents[1]
    docs = "".join(page.read_text("utf-8") for page in (root / "docs").glob("*.md"))
    settings = [f"{section}.{key}" for section, values in load_settings() for key, _ in values]
    assert [name for name in [*settings, *ciqiao.__all__] if name not in docs] == []
    assert load_settings(root / "data" / "settings.toml").align.min_confidence == 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[align]\nmodle = 'em'", "ciqiao.toml: setting align.modle: no such setting"),
        ("[align]\nmin_confidence = 2", "ciqiao.toml: setting align.min_confidence: .* 1"),
        ("[align\n", "ciqiao.toml: not valid TOML.*line 1"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, text, message):
    (tmp_path / "ciqiao.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_settings(tmp_path / "ciqiao.toml")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mine", "--cn", "gone.txt", "--tw", "a.txt"], "gone.txt: no such file"),
        (["mine", "--cn", "a.txt", "--tw", "a.txt", "--known", "gone.tsv"], "gone.tsv"),
        (["mine", "--cn", "a.txt", "--tw", "a.txt", "--set", "align"], "NAME=VALUE"),
        (["align", "--cn", "a.txt", "--tw", "a.txt"], "use mine"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, tmp_path, arguments, message):
    (tmp_path / "a.txt").write_text("你好", "utf-8")
    done = cli(*arguments, "--out", "out", cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert len(done.stderr.splitlines()) == 1
    assert not (tmp_path / "out").exists()


def test_an_older_store_is_migrated_whole_and_a_newer_one_refused(tmp_path, monkeypatch):
    file = tmp_path / "ciqiao.duckdb"
    with open_store(file, write=True) as opened:
        opened.connection.execute("INSERT INTO snippets VALUES ('cn', 0, 'a.txt', 1, '你好')")
    scripts = store.migrations()
    later = f"ALTER TABLE snippets ADD note VARCHAR; INSERT INTO format VALUES ({len(scripts) + 1})"

    with monkeypatch.context() as next_release:
        next_release.setattr(store, "migrations", lambda: [*scripts, later, "SELECT broken"])
        with pytest.raises(duckdb.Error), open_store(file, write=False):
            pass
        next_release.setattr(store, "migrations", lambda: [*scripts, later])
        with open_store(file, write=False) as opened:
            rows = opened.connection.execute("SELECT text, note FROM snippets").fetchall()
    assert rows == [("你好", None)]
    with pytest.raises(WorkspaceError, match="Upgrade ciqiao"), open_store(file, write=False):
        pass


@pytest.mark.parametrize("version", [1, 2])
def test_a_store_from_before_bridges_keeps_its_pairs(tmp_path, monkeypatch, version):
    file, scripts = tmp_path / "ciqiao.duckdb", store.migrations()
    terms = {"cn": "软件", "tw": "軟體", "cn_id": 5, "tw_id": 6, "cn_count": 9, "tw_count": 8}
    facts = {"rank": 1, "score": 2.0, "confidence": 0.9, "kind": "", "known": False}
    with monkeypatch.context() as earlier:
        earlier.setattr(store, "migrations", lambda: scripts[:version])
        with open_store(file, write=True) as opened:
            opened.replace("pairs", pl.DataFrame([terms | facts]))
    with open_store(file, write=False) as opened:
        assert opened.rows("format/version") == [{"version": len(scripts)}]
        assert opened.rows("results/direct_pairs") == opened.rows("report/pairs") == [terms | facts]
