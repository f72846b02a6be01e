"""`ciqiao serve`, with a real server and a process worker, stopped in every way."""

import os
import signal
import sys
from contextlib import contextmanager

import psutil
import pytest
import requests
from servers import background, free_port, has_ended, wait_for

from ciqiao.workspace import Workspace

pytestmark = pytest.mark.slow

PATIENCE = 900


class Service:
    def __init__(self, folder, unbroken):
        self.folder, self.port = folder, free_port()
        self.arguments = [f"--{name}={files[0]}" for name, files in unbroken.sources.items()]
        self.arguments += [f"--set={name}={value}" for name, value in unbroken.settings.items()]

    @contextmanager
    def started(self):
        command = [sys.executable, "-m", "ciqiao", "serve", f"--port={self.port}", *self.arguments]
        command += ["--out", "refreshed", "--cron", "0 3 29 2 *"]
        environment = os.environ | {"PREFECT_HOME": str(self.folder / "home")}
        environment["PREFECT_WORKER_QUERY_SECONDS"] = "1"
        del environment["PREFECT_API_URL"]
        log = self.folder / "serve.log"
        with background(command, log, env=environment, cwd=self.folder) as serve:
            wait_for(lambda: "Ready" in log.read_text() or serve.poll() is not None, PATIENCE)
            assert serve.poll() is None, log.read_text()
            yield serve

    def ask(self, path, method="POST", **body):
        response = requests.request(method, f"http://127.0.0.1:{self.port}/api/{path}", json=body)
        response.raise_for_status()
        return response.json() if response.content else None

    def deployments(self):
        return {each["name"]: each for each in self.ask("deployments/filter")}

    def refresh(self):
        return self.ask(f"deployments/{self.deployments()['refresh']['id']}/create_flow_run")["id"]

    def state(self, run):
        return self.ask(f"flow_runs/{run}", "GET")["state"]["type"]

    def ending(self, run):
        wait_for(lambda: self.state(run) not in ("SCHEDULED", "PENDING", "RUNNING"), PATIENCE)
        return self.state(run)

    def stop_in_a_refresh(self, serve, number):
        run = self.refresh()
        wait_for(lambda: self.state(run) == "RUNNING", PATIENCE)
        children = psutil.Process(serve.pid).children(recursive=True)
        serve.send_signal(number)
        serve.wait(60)
        wait_for(lambda: all(map(has_ended, children)), 20)
        assert len(children) >= 3
        return run


def test_a_schedule_goes_on_after_any_stop(unbroken, results, tmp_path):
    service = Service(tmp_path, unbroken)
    with service.started() as serve:
        for name, deployment in service.deployments().items():
            fields = deployment["parameter_openapi_schema"]["properties"].values()
            assert all(field.get("description") for field in fields), name
            assert [*fields][-1]["default"] == {}
        refresh = service.deployments()["refresh"]
        (timing,) = refresh["schedules"]
        assert timing["active"] and timing["schedule"]["timezone"] == "Asia/Taipei"
        # The last release set this limit, and a run that was stopped kept its slot for ever.
        service.ask(f"deployments/{refresh['id']}", "PATCH", concurrency_limit=1)
        killed = service.stop_in_a_refresh(serve, signal.SIGKILL)

    with service.started() as serve:
        assert service.state(killed) == "CRASHED"
        assert service.deployments()["refresh"]["global_concurrency_limit"] is None
        ended = service.stop_in_a_refresh(serve, signal.SIGTERM)
        assert serve.returncode == 0

    with service.started():
        assert service.state(ended) == "CRASHED"
        with Workspace(tmp_path / "refreshed").locked():
            assert service.ending(service.refresh()) == "CANCELLED"
        assert service.ending(service.refresh()) == "COMPLETED"
        assert results(tmp_path / "refreshed").items() > results(unbroken.out).items()
        shown = {each["key"]: each["data"] for each in service.ask("artifacts/filter")}
        assert "| 激光 | 雷射 |" in shown["refresh-top-pairs"]
        assert "| added |" in shown["refresh-top-changes"]
        assert "| weighted | 1 |" in shown["refresh-convergence"]
