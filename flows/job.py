"""What every job's flow shares: its options, its hold on the workspace, and its record."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial, wraps
from typing import Any, ParamSpec, TypeVar

import httpx
from prefect import Flow, flow, get_client
from prefect.runtime import flow_run
from prefect.states import Crashed

from ciqiao.flows.preflight import check_inputs
from ciqiao.flows.repeats import request_of
from ciqiao.flows.signals import last_words
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.notices import notices_to
from ciqiao.settings import Settings
from ciqiao.tasks.artifacts import publish_artifacts
from ciqiao.tasks.mapping import mapping_on
from ciqiao.tasks.progress import Progress, announce, say, tracking
from ciqiao.tasks.report import write_report
from ciqiao.workspace import Workspace
from ciqiao.workspace.jobs import check_results, own_tables, remove_outdated, stamps

P = ParamSpec("P")
R = TypeVar("R")

DEFAULTS = Settings()
# Thinning less would save too little to be worth a slower next run.
LEAST_THINNED_BYTES = 50_000_000


class _StartOver(Exception):
    """Thinned checkpoints were needed. They have been deleted, so another pass builds them."""


def job_flow(function: Callable[P, R]) -> Flow[P, R]:
    """Make a job's flow. Its results stay in the workspace, so Prefect keeps none."""
    name = function.__name__

    @wraps(function)
    def job(*args: P.args, **kwargs: P.kwargs) -> Any:
        given = inspect.signature(function).bind(*args, **kwargs).arguments
        request = request_of(name, given.get("settings", DEFAULTS), given)
        with last_words(_report_interrupt), tracking(name) as progress:
            with notices_to(announce):
                repeated = request.repeat() if request else None
            if request and repeated is not None:
                publish_artifacts(request.workspace, name, own_tables(request.workspace, name))
                return repeated
            summary = _to_the_end(partial(function, *args, **kwargs), progress)
        if request:
            request.note_done(progress.remarks)
        return summary

    return flow(persist_result=False)(job)


def _report_interrupt() -> None:
    """Else the server would show the run as under way for ever."""
    with suppress(httpx.HTTPError), get_client(sync_client=True) as client:
        client.set_flow_run_state(flow_run.id, Crashed(message="Interrupted."), force=True)


def _to_the_end(attempt: Callable[[], R], progress: Progress) -> R:
    while True:
        with suppress(_StartOver):
            return attempt()
        if not progress.has_started_over:
            announce("Redoing stages whose files were dropped (run.keep_intermediates keeps them)")
        progress.start_over()


@dataclass
class Run:
    """A job under way. What it puts in `summary` is recorded when it ends well."""

    workspace: Workspace
    summary: dict[str, object] = field(default_factory=dict)


@contextmanager
def running(job: str, out: str, settings: Settings, **inputs: object) -> Iterator[Run]:
    """Lock the workspace for a job. If it finishes, record the run and show its results."""
    workspace = Workspace(user_path(out).resolve(), settings.run.memory_gb)
    run = Run(workspace)
    check_results(workspace, job, settings, inputs)
    warnings = check_inputs(settings, inputs)
    # Lists are read by several stages, but each notice is given once.
    with notices_to(say_once := cache(say)), workspace.locked(), tracking(job) as progress:
        for warning in warnings:
            say_once(warning)
        if not progress.has_started_over:
            workspace.prepare()
        earlier = stamps(workspace)
        try:
            with mapping_on(workspace, settings.run):
                yield run
        except Exception as error:
            if workspace.checkpoints.forget_thinned(error):
                raise _StartOver from error
            raise
        written = remove_outdated(workspace, job, earlier)
        reused = [use.reused for use in workspace.checkpoints.uses()]
        run.summary["checkpoints"] = {"built": reused.count(False), "reused": reused.count(True)}
        run.summary["seconds"] = progress.seconds
        workspace.record_run(
            job, inputs=inputs, settings=settings.model_dump(mode="json"), summary=run.summary
        )
        write_report(workspace)
        publish_artifacts(workspace, job, written)
        if not settings.run.keep_intermediates:
            workspace.checkpoints.thin(LEAST_THINNED_BYTES)
