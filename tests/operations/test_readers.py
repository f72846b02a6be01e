"""A reader of the store does not stop a writer, nor a writer a reader."""

import subprocess
import sys
from contextlib import contextmanager
from threading import Timer

import duckdb
import pytest

from ciqiao.errors import WorkspaceError
from ciqiao.sql import migrations
from ciqiao.workspace import Workspace, connection, store

HOLD = """
import duckdb, sys
held = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    print(held.execute(line).fetchall()[0][0], flush=True)
"""
COUNT = "SELECT count(*) FROM runs"


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(tmp_path / "it's [a] folder")
    workspace.root.mkdir()
    workspace.prepare()
    return workspace


@contextmanager
def notebook(workspace, *, read_only):
    command = [sys.executable, "-c", HOLD, workspace.database, str(read_only)]
    with subprocess.Popen(command, stdin=-1, stdout=-1, text=True) as process:

        def ask(query):
            print(query, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        assert ask(COUNT) == "0"
        yield ask, process


def record(workspace):
    workspace.record_run("job", inputs={}, settings={}, summary={})


def test_a_job_finishes_beside_readers_who_keep_what_they_opened(workspace):
    with (
        notebook(workspace, read_only=True) as (ask, _),
        duckdb.connect(workspace.database, read_only=True) as in_this_process,
    ):
        record(workspace)
        assert len(workspace.runs()) == 1
        assert ask(COUNT) == "0" and in_this_process.execute(COUNT).fetchall() == [(0,)]


def test_a_reader_gets_in_while_a_job_writes(workspace):
    with workspace.store(write=True), notebook(workspace, read_only=True):
        assert workspace.runs() == []


def test_another_writer_is_named_or_waited_for_and_its_work_kept(workspace, monkeypatch):
    with notebook(workspace, read_only=False) as (ask, process):
        ask("CREATE TABLE notes AS SELECT 7")
        with monkeypatch.context() as patch:
            patch.setattr(connection, "SECONDS_TO_WAIT", 0)
            with pytest.raises(WorkspaceError, match="another program has the database open"):
                record(workspace)
        Timer(0.3, process.kill).start()
        record(workspace)
    with workspace.store() as opened:
        assert opened.connection.execute("FROM notes").fetchall() == [(7,)]


def test_no_other_writer_gets_in_between_a_jobs_writes(workspace):
    with workspace.batching_writes():
        with workspace.store(write=True):
            pass
        command = [sys.executable, "-c", HOLD, workspace.database, "False"]
        assert b"Could not set lock" in subprocess.run(command, input=b"", stderr=-1).stderr


def test_a_read_only_workspace_is_migrated_in_a_copy(workspace, monkeypatch):
    script = f"CREATE TABLE later AS SELECT 1; INSERT INTO format VALUES ({len(migrations()) + 1})"
    monkeypatch.setattr(store, "migrations", lambda: [*migrations(), script])
    workspace.database.chmod(0o444)
    before = workspace.database.read_bytes()
    with workspace.store() as opened:
        assert opened.connection.execute("FROM later").fetchall() == [(1,)]
    assert workspace.database.read_bytes() == before
