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
from typing import Any, NamedTuple

import httpx
import yaml
from filelock import FileLock
from prefect import get_client
from prefect.client.schemas.actions import DeploymentUpdate
from prefect.client.schemas.filters import FlowRunFilter, WorkPoolFilter
from prefect.client.schemas.objects import WorkerStatus
from prefect.client.schemas.schedules import CronSchedule
from prefect.exceptions import ObjectNotFound
from prefect.settings import PREFECT_API_URL, PREFECT_HOME, PREFECT_UI_URL, temporary_settings
from prefect.states import Crashed
from pydantic import ValidationError

from ciqiao.errors import CiqiaoError, InputError
from ciqiao.flows.server import tether
from ciqiao.flows.server.connection import connected
from ciqiao.flows.server.forms import arranged
from ciqiao.settings import Settings
from ciqiao.tasks.progress import say, step

# A copy of the project's prefect.yaml, so that a wheel carries it too.
DEFINITIONS = Path(__file__).parents[1] / "prefect.yaml"
SECONDS_TO_STOP = 15
_POLL_SECONDS = 0.5
_WORKER = f"ciqiao-{socket.gethostname()}"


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
                processes.append(stack.enter_context(_running("server", "start", *address)))
                _wait(processes, lambda client: client.hello())
        stack.enter_context(connected(lambda: None))
        with step("Starting the worker"):
            _crash_abandoned_runs(pool)
            stack.callback(_crash_abandoned_runs, pool)
            options = ["--pool", pool, "--name", _WORKER, "--type", "process"]
            options += ["--install-policy", "never"]
            processes.append(stack.enter_context(_running("worker", "start", *options)))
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


class _Command(NamedTuple):
    name: str
    log: Path
    process: subprocess.Popen[bytes]

    def check_alive(self) -> None:
        if self.process.poll() is not None:
            raise CiqiaoError(f"`prefect {self.name}` has stopped: see {self.log}")


@contextmanager
def _running(name: str, *arguments: str) -> Iterator[_Command]:
    """A `prefect` command in the background, with its output in a log file."""
    log = _logs() / f"{name}.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(_logs() / f".{name}-{os.getpid()}.lock")
    variables = {"PREFECT_API_URL": PREFECT_API_URL.value(), tether.TETHER: lock.lock_file}
    with lock, log.open("a") as output:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", tether.__name__, "--no-prompt", name, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            env=os.environ | variables | {"PYTHONUTF8": "1"},
            # Out of reach of Ctrl-C, so that the server is the last to stop.
            start_new_session=True,
        )
        try:
            yield _Command(name, log, process)
        finally:
            # Windows has no gentle way to ask, but its console has passed Ctrl-C on.
            if os.name != "nt":
                process.terminate()
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                process.wait(SECONDS_TO_STOP)
            process.kill()
            process.wait()


def _crash_abandoned_runs(pool: str) -> None:
    """While the pool's only worker is down, none of its runs can be under way."""
    with suppress(httpx.HTTPError, ObjectNotFound), get_client(sync_client=True) as client:
        workers = client.read_workers_for_work_pool(pool)
        if any(each.status == WorkerStatus.ONLINE and each.name != _WORKER for each in workers):
            return
        under_way = {"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}}
        for run in client.read_flow_runs(
            work_pool_filter=WorkPoolFilter.model_validate({"name": {"any_": [pool]}}),
            flow_run_filter=FlowRunFilter.model_validate(under_way),
        ):
            client.set_flow_run_state(run.id, Crashed(message="`serve` was stopped."), force=True)


def _deploy(definitions: dict[str, Any]) -> None:
    with TemporaryDirectory() as folder:
        file = Path(folder) / "prefect.yaml"
        file.write_text(yaml.safe_dump(definitions), "utf-8")
        with _running("deploy", "--all", "--prefect-file", str(file)) as deploy:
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
