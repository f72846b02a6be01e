"""`update`, run in this process and in an empty folder."""

import sys
from typing import NamedTuple

import pytest

from ciqiao.cli.update import commands
from ciqiao.errors import CiqiaoError


class Done(NamedTuple):
    code: int
    out: str
    err: str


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
        try:
            commands([*line.split(), *["--set", "update.learn=false"] * (not learn)])
        except SystemExit as end:
            code = end.code
        except CiqiaoError as error:
            print(f"ciqiao: {error}", file=sys.stderr)
            code = 2
        return Done(code, *capsys.readouterr())

    return run
