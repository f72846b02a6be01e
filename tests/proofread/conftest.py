"""A project in an empty folder, with a small model and a server of its own."""

import os
from contextlib import ExitStack
from pathlib import Path
from threading import Thread

import pytest

from ciqiao import load_converter
from ciqiao.cli.choices import Choices
from ciqiao.editor.proofread.desk import Desk
from ciqiao.editor.proofread.live import LiveConverter
from ciqiao.editor.proofread.server import listening, server_of

# It is sure of 软件, 鼠标 and 代码.
MODEL = Path(__file__).parents[1] / "promises" / "format-1.model"


class Served:
    def __init__(self, files, port, task, built_in):
        def load(settings):
            return load_converter(None if built_in else MODEL, settings=settings)

        live = LiveConverter(Choices(no_builtin=not built_in).settings, load)
        self.desk, self.listener = Desk(live, files, task), listening(port)
        self.port = self.listener.getsockname()[1]
        self.address = f"http://127.0.0.1:{self.port}/"
        self.server = server_of(self.desk, self.listener)
        self.thread = Thread(target=self.server.run, args=([self.listener],))
        self.thread.start()

    def stop(self):
        self.server.should_exit = self.server.force_exit = True
        self.thread.join()
        self.listener.close()


@pytest.fixture
def model():
    return MODEL


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The current folder. The user's data folder is beside it."""
    home = tmp_path / "data"
    monkeypatch.setenv(
        "XDG_DATA_HOME" if os.name == "posix" else "WIN_PD_OVERRIDE_LOCAL_APPDATA", str(home)
    )
    (folder := tmp_path / "project").mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def serve(project):
    """Serve files of the project. Those given as `name=text` are written first."""
    with ExitStack() as stack:

        def start(*names, port=0, task=None, built_in=False, **texts):
            for name, text in texts.items():
                (project / f"{name}.txt").write_text(text, "utf-8")
            files = [Path(name) for name in (*names, *(f"{name}.txt" for name in texts))]
            served = Served(files, port, task, built_in)
            stack.callback(served.stop)
            return served

        yield start
