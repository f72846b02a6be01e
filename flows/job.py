"""What every job's flow shares: its options, its hold on the workspace, and its record."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import ParamSpec, TypeVar

from prefect import Flow, flow

from ciqiao.flows.preflight import check_inputs
from ciqiao.settings import Settings
from ciqiao.tasks.artifacts import publish_artifacts
from ciqiao.tasks.mapping import mapping_on
from ciqiao.tasks.progress import say, tracking
from ciqiao.tasks.report import write_report
from ciqiao.workspace import Workspace, user_path
from ciqiao.workspace.jobs import check_results, remove_outdated, stamps
from ciqiao.workspace.notices import notices_to

P = ParamSpec("P")
R = TypeVar("R")

DEFAULTS = Settings()


def job_flow(function: Callable[P, R]) -> Flow[P, R]:
    """Make a job's flow. Its results stay in the workspace, so Prefect keeps none."""
    return flow(persist_result=False)(function)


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
        workspace.prepare()
        earlier = stamps(workspace)
        with mapping_on(workspace, settings.run):
            yield run
        written = remove_outdated(workspace, job, earlier)
        reused = [use.reused for use in workspace.checkpoints.uses()]
        run.summary["checkpoints"] = {"built": reused.count(False), "reused": reused.count(True)}
        run.summary["seconds"] = progress.seconds
        workspace.record_run(
            job, inputs=inputs, settings=settings.model_dump(mode="json"), summary=run.summary
        )
        write_report(workspace)
        publish_artifacts(workspace, job, written)
