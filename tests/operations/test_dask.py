"""A real scheduler and two worker processes."""

import os
import signal
import sys
from contextlib import ExitStack
from pathlib import Path

import killing
import pytest
from distributed import Client, get_task_stream
from servers import background, free_port

from ciqiao.errors import InputError
from ciqiao.flows.pairs import mine
from ciqiao.localise.settings_file import load_settings
from ciqiao.tasks import mapping

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, prefect_server):
    logs, port = tmp_path_factory.mktemp("dask"), free_port()
    address = f"tcp://127.0.0.1:{port}"
    environment = os.environ | {"PYTHONPATH": str(Path(killing.__file__).parent)}

    def start(name, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return stack.enter_context(background(command, logs / f"{name}.log", env=environment))

    with ExitStack() as stack:
        start("scheduler", "scheduler", "--port", str(port))
        workers = [start(name, "worker", address, "--nthreads", "1", "--no-nanny") for name in "ab"]
        client = stack.enter_context(Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


def mine_on(address, unbroken, out):
    settings = load_settings(overrides=unbroken.settings | {"run.dask_address": address})
    mine(**unbroken.sources, out=str(out), settings=settings)


def test_a_cluster_gives_the_local_result(cluster, unbroken, results, tmp_path):
    client, _ = cluster
    with get_task_stream(client) as stream:
        mine_on(client.scheduler.address, unbroken, tmp_path)
    done = {task["key"].split("-")[0] for task in stream.data}
    assert results(tmp_path) == results(unbroken.out)
    assert {"pack_shards", "validate_words", "iterate_weighted"} <= done
    assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_so_it_does_when_a_worker_is_killed_in_mid_shard(cluster, unbroken, results, tmp_path):
    client, workers = cluster
    token = tmp_path / "token"
    token.touch()
    client.run(killing.die_before, "survey_shard", token=token)
    mine_on(client.scheduler.address, unbroken, tmp_path)
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    assert results(tmp_path) == results(unbroken.out)


def test_a_scheduler_that_is_not_there_is_named(unbroken, tmp_path, monkeypatch):
    monkeypatch.setattr(mapping, "DASK_CONNECT_SECONDS", 0.2)
    with pytest.raises(InputError, match="no Dask scheduler"):
        mine_on(f"tcp://127.0.0.1:{free_port()}", unbroken, tmp_path)
