"""`update`, run in this process and in an empty folder."""

import pytest
from in_process import run_command

from ciqiao.cli.update import commands


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "app").mkdir()
    monkeypatch.chdir(tmp_path / "app")
    return tmp_path / "app"


@pytest.fixture
def make(folder):
    def make(name, text="", encoding="utf-8"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode(encoding))
        return folder / name

    return make


@pytest.fixture
def update(capsys):
    """Learning is slow beside the rest, so a test must ask for it."""

    def run(line="", *, learn=False):
        settings = ["--set", "update.learn=false"] * (not learn)
        return run_command(commands, [*line.split(), *settings], capsys)

    return run
