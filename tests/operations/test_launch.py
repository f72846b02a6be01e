"""A job's command, with and without a Prefect server."""

import os
import re
import sys

import psutil
import pytest
from servers import background, free_port, has_ended, wait_for

from ciqiao.workspace import Workspace


@pytest.fixture
def serverless(tmp_path):
    environment = {name: value for name, value in os.environ.items() if "PREFECT" not in name}
    return environment | {"PREFECT_HOME": str(tmp_path / "home")}


def test_a_temporary_server_runs_the_job_without_a_word(
    cli, corpora, dictionary, serverless, tmp_path
):
    given = corpora.cn, "--dictionary", dictionary
    done = cli("words", *given, "--out", tmp_path / "out", env=serverless)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out" / "words.tsv").exists()
    assert not re.search(r"(?i)prefect|traceback|warning|\| INFO", done.stdout + done.stderr)
    # Had ours failed to start, Prefect's own would have stood in, and made this.
    assert not (tmp_path / "home" / "prefect.db").exists()


@pytest.mark.slow
def test_the_temporary_server_does_not_outlive_a_killed_job(corpora, serverless, tmp_path):
    command = [sys.executable, "-m", "ciqiao", "words", corpora.cn, "--out", tmp_path / "out"]
    with background(command, tmp_path / "log", env=serverless) as job:
        wait_for((tmp_path / "out" / "ciqiao.duckdb").exists)
        (server,) = psutil.Process(job.pid).children()
        job.kill()
        wait_for(lambda: has_ended(server), 30)


def assert_refused(done, cause):
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2 and cause in message


def test_an_unreachable_server_is_named(cli, corpora, tmp_path):
    url = f"http://127.0.0.1:{free_port()}/api"
    environment = os.environ | {"PREFECT_API_URL": url}
    assert_refused(cli("words", corpora.cn, "--out", tmp_path, env=environment), url)


def test_a_second_command_on_a_busy_workspace_is_refused(cli, corpora, tmp_path):
    with Workspace(tmp_path).locked():
        assert_refused(cli("words", corpora.cn, "--out", tmp_path), "another job is running")
