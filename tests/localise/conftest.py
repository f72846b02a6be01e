"""The commands, run in this process and in an empty folder, with a small model."""

import io
import sys
from pathlib import Path

import pytest
from in_process import run_command

from ciqiao.cli import app

MODEL = Path(__file__).parents[1] / "promises/format-1.model"


@pytest.fixture(autouse=True)
def folder(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for name in ("LANGUAGE", "GITHUB_WORKSPACE"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.fixture(scope="session")
def model():
    return MODEL


@pytest.fixture
def run(capfd, monkeypatch):
    """A string is split at spaces. With `model=None`, the built-in model is used."""

    def command(line, *more, model=MODEL, stdin=None):
        name, *arguments = line.split()
        if stdin is not None:
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        layers = [str(model), "--no-builtin"] * bool(model)
        return run_command(app, [name, *layers, *arguments, *more], capfd)

    return command


@pytest.fixture
def make(folder):
    """Write files from a mapping. A Path makes a link, and None a folder."""

    def write(files):
        for name, content in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, Path):
                path.symlink_to(content)
            elif content is None:
                path.mkdir()
            else:
                path.write_bytes(content if isinstance(content, bytes) else content.encode())

    return write


@pytest.fixture
def tree(folder):
    """The same mapping, read back. Of folders, it has only the empty ones."""

    def read(name="."):
        top, found = folder / name, {}
        for path in top.rglob("*"):
            key = path.relative_to(top).as_posix()
            if path.is_symlink():
                found[key] = path.readlink()
            elif path.is_file():
                found[key] = path.read_bytes().decode(errors="replace")
            elif not any(path.iterdir()):
                found[key] = None
        return found

    return read
