"""What every job's flow shares: its options, its hold on the workspace, and its record."""

import inspect
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import httpx
from prefect import Flow, flow, get_client, get_run_logger
from prefect.runtime import deployment, flow_run
from prefect.states import Cancelled, Crashed

from ciqiao.flows.preflight import check_inputs
from ciqiao.flows.server.tether import end_with_serve
from ciqiao.flows.signals import last_words
from ciqiao.runtime.notices import notices_to
from ciqiao.settings import Settings
from ciqiao.tasks.artifacts import publish_artifacts
from ciqiao.tasks.mapping import mapping_on
from ciqiao.tasks.progress import announce, say, step_seconds, tracking
from ciqiao.tasks.report import write_report
from ciqiao.workspace import Workspace
from ciqiao.workspace.cache import cache_entry
from ciqiao.workspace.folder import BusyError
from ciqiao.workspace.jobs import REPORT, check_results, own_tables, remove_outdated, stamps

P = ParamSpec("P")
R = TypeVar("R")

DEFAULTS = Settings()
# Thinning less would save too little to be worth a slower next run.
LEAST_THINNED_BYTES = 50_000_000


def job_flow(function: Callable[P, R]) -> Flow[P, R]:
    """Make a job's flow. Its results stay in the workspace, so Prefect keeps none."""
    name = function.__name__

    @wraps(function)
    def job(*args: P.args, **kwargs: P.kwargs) -> Any:
        end_with_serve()
        given = inspect.signature(function).bind(*args, **kwargs).arguments
        entry = cache_entry(name, given.get("settings", DEFAULTS), given)
        with last_words(_report_interrupt), tracking(name) as progress:
            with notices_to(announce):
                earlier = entry.reuse() if entry else None
            if entry and earlier is not None:
                _show_results(entry.workspace, name, own_tables(entry.workspace, name))
                return earlier
            try:
                summary = function(*args, **kwargs)
            except BusyError as error:
                # Nothing has failed: the schedule's next run will read this one's input too.
                if name == "refresh" and deployment.id:
                    return Cancelled(message=str(error))
                raise
        if entry:
            entry.save(progress.remarks)
        return summary

    return flow(persist_result=False)(job)


def _report_interrupt() -> None:
    """Else the server would show the run as under way for ever."""
    with suppress(httpx.HTTPError), get_client(sync_client=True) as client:
        client.set_flow_run_state(flow_run.id, Crashed(message="Interrupted."), force=True)


def _show_results(workspace: Workspace, job: str, tables: list[Path]) -> None:
    publish_artifacts(workspace, job, tables)
    get_run_logger().info("Report: %s", workspace.root / REPORT)


@dataclass
class Run:
    """A job under way. What it puts in `summary` is recorded when it ends well."""

    workspace: Workspace
    summary: dict[str, object] = field(default_factory=dict)


@contextmanager
def running(job: str, out: str, settings: Settings, **inputs: object) -> Iterator[Run]:
    """Lock the workspace for a job. If it finishes, record the run and show its results."""
    workspace = Workspace.at(out, settings.run.memory_gb)
    run = Run(workspace)
    check_results(workspace, job, settings, inputs)
    warnings = check_inputs(settings, inputs)
    # Lists are read by several stages, but each notice is given once.
    with notices_to(say_once := cache(say)), workspace.locked():
        for warning in warnings:
            say_once(warning)
        workspace.prepare()
        earlier = stamps(workspace)
        with workspace.batching_writes():
            with mapping_on(workspace, settings.run):
                yield run
            written = remove_outdated(workspace, job, earlier)
            uses = Counter(use.reused for use in workspace.checkpoints.uses())
            run.summary["checkpoints"] = {"built": uses[False], "reused": uses[True]}
            run.summary["seconds"] = step_seconds()
            workspace.record_run(
                job, inputs=inputs, settings=settings.model_dump(mode="json"), summary=run.summary
            )
        write_report(workspace)
        _show_results(workspace, job, written)
        if not settings.run.keep_intermediates:
            workspace.checkpoints.thin(LEAST_THINNED_BYTES)
