"""One Prefect server for all the tests, started when the first of them needs it."""

import os
import subprocess
import sys
import tempfile

import pytest
from hypothesis import settings
from servers import background, free_port, wait_until_up

from ciqiao.flows.server.environment import NO_TELEMETRY

# Prefect reads its settings on import, so the address is fixed before any test is collected.
RUNNING_SERVER = os.environ.get("CIQIAO_TEST_PREFECT_API_URL")
PORT = free_port()
HOME = tempfile.TemporaryDirectory(prefix="ciqiao-prefect-", ignore_cleanup_errors=True)
os.environ.update(
    NO_TELEMETRY,
    PREFECT_HOME=HOME.name,
    PREFECT_API_URL=RUNNING_SERVER or f"http://127.0.0.1:{PORT}/api",
)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    """The API's address."""
    url = os.environ["PREFECT_API_URL"]
    if RUNNING_SERVER:
        yield url
        return
    command = [sys.executable, "-m", "prefect", "server", "start", "--no-ui", "--port", str(PORT)]
    with background(command, tmp_path_factory.mktemp("prefect") / "server.log") as server:
        wait_until_up(f"{url}/health", server)
        yield url
        _send_what_is_queued()


def _send_what_is_queued():
    """Otherwise Prefect tries at exit, and keeps retrying a server that has gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all()
    EventsWorker.drain_all()


@pytest.fixture(scope="session")
def cli():
    """Run `ciqiao` in a new process. A job's command also needs `prefect_server`."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "ciqiao", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, **options)

    return run


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    """Write text or bytes to a file of that name."""
    folder = tmp_path_factory.mktemp("saved")

    def write(name, content, encoding="utf-8"):
        path = folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write
