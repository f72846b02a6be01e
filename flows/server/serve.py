"""Keeping a Prefect server, a worker and the deployments up, with Prefect's own commands."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import yaml
from prefect import get_client
from prefect.client.schemas.actions import DeploymentUpdate
from prefect.client.schemas.schedules import CronSchedule
from prefect.exceptions import ObjectNotFound
from prefect.settings import PREFECT_API_URL, PREFECT_HOME, PREFECT_UI_URL, temporary_settings
from pydantic import ValidationError

from ciqiao.errors import CiqiaoError, InputError
from ciqiao.flows.server.connection import connected
from ciqiao.flows.server.forms import arranged
from ciqiao.settings import Settings
from ciqiao.tasks.progress import say, step

# A copy of the project's prefect.yaml, so that a wheel carries it too.
DEFINITIONS = Path(__file__).parents[1] / "prefect.yaml"
SECONDS_TO_STOP = 15
_POLL_SECONDS = 0.5


def project(
    settings: Settings, inputs: Mapping[str, object], schedule: Mapping[str, str]
) -> dict[str, Any]:
    """prefect.yaml with the user's settings, and the refresh's inputs and schedule."""
    definitions = yaml.safe_load(DEFINITIONS.read_text("utf-8"))
    for deployment in definitions["deployments"]:
        for timing in deployment.get("schedules", []):
            deployment["parameters"] = dict(inputs or deployment["parameters"])
            timing |= {**schedule, "active": bool(inputs)}
            try:
                CronSchedule(cron=timing["cron"], timezone=timing["timezone"])
            except ValidationError as error:
                problem = error.errors()[0]
                raise InputError(f"--{problem['loc'][0]} {problem['input']}: not valid") from None
        changed = settings.model_dump(mode="json", exclude_defaults=True)
        deployment.setdefault("parameters", {})["settings"] = changed
    return definitions


def serve(definitions: dict[str, Any], port: int) -> None:
    """Run until interrupted. A server is started only if none is configured."""
    pool = definitions["definitions"]["pool"]["name"]
    with ExitStack() as stack:
        processes = []
        if not PREFECT_API_URL.value():
            _refuse_taken_port(port)
            url = f"http://127.0.0.1:{port}/api"
            stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
            with step("Starting the server"):
                address = ["--host", "127.0.0.1", "--port", str(port)]
                processes.append(stack.enter_context(_Command("server", "start", *address).kept()))
                _wait(processes, lambda client: client.hello())
        stack.enter_context(connected(lambda: None))
        with step("Starting the worker"):
            options = ["--pool", pool, "--type", "process", "--install-policy", "never"]
            processes.append(stack.enter_context(_Command("worker", "start", *options).kept()))
            # The worker makes the pool. `prefect work-pool create` would call GitHub.
            _wait(processes, lambda client: client.read_work_pool(pool))
        with step("Deploying"):
            _deploy(definitions)
            _arrange_forms(definitions)
        home = PREFECT_UI_URL.value() or PREFECT_API_URL.value().removesuffix("/api")
        say(f"Ready at {home} (Ctrl-C stops it). Logs are in {_logs()}")
        while True:
            for process in processes:
                process.check_alive()
            time.sleep(_POLL_SECONDS)


class _Command:
    """A `prefect` command in the background, with its output in a log file."""

    def __init__(self, name: str, *arguments: str) -> None:
        self.name, self.log = name, _logs() / f"{name}.log"
        self.log.parent.mkdir(parents=True, exist_ok=True)
        with self.log.open("a") as output:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "prefect", "--no-prompt", name, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                env=os.environ | {"PREFECT_API_URL": PREFECT_API_URL.value(), "PYTHONUTF8": "1"},
            )

    @contextmanager
    def kept(self) -> Iterator["_Command"]:
        try:
            yield self
        finally:
            # Windows has no gentle way to ask, but its console has passed Ctrl-C on.
            if os.name != "nt":
                self.process.terminate()
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                self.process.wait(SECONDS_TO_STOP)
            self.process.kill()
            self.process.wait()

    def check_alive(self) -> None:
        if self.process.poll() is not None:
            raise CiqiaoError(f"`prefect {self.name}` has stopped: see {self.log}")


def _deploy(definitions: dict[str, Any]) -> None:
    with TemporaryDirectory() as folder:
        file = Path(folder) / "prefect.yaml"
        file.write_text(yaml.safe_dump(definitions), "utf-8")
        with _Command("deploy", "--all", "--prefect-file", str(file)).kept() as deploy:
            if deploy.process.wait():
                raise CiqiaoError(f"`prefect deploy` failed: see {deploy.log}")


def _arrange_forms(definitions: dict[str, Any]) -> None:
    with get_client(sync_client=True) as client:
        for each in definitions["deployments"]:
            flow = each["entrypoint"].rpartition(".")[2]
            deployment = client.read_deployment_by_name(f"{flow}/{each['name']}")
            schema = arranged(deployment.parameter_openapi_schema or {})
            client.update_deployment(
                deployment.id, DeploymentUpdate(parameter_openapi_schema=schema)
            )


def _wait(commands: list[_Command], ask: Callable[[Any], object]) -> None:
    """Wait until the server answers a question."""
    while True:
        for command in commands:
            command.check_alive()
        with suppress(httpx.HTTPError, ObjectNotFound), get_client(sync_client=True) as client:
            ask(client)
            return
        time.sleep(_POLL_SECONDS)


def _refuse_taken_port(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise InputError(f"--port {port}: {os.strerror(error.errno or 0)}") from None


def _logs() -> Path:
    return PREFECT_HOME.value() / "ciqiao"
