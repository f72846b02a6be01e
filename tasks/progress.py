"""Telling the user how far a job has come: on the terminal, and in its Prefect run."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import cast
from uuid import UUID

import httpx
from prefect import get_run_logger
from prefect.artifacts import create_progress_artifact, update_progress_artifact
from prefect.exceptions import MissingContextError
from rich.console import Console
from rich.status import Status
from rich.text import Text

from ciqiao.runtime.memory import release_memory

# Each update of an artifact is a request to the server.
SECONDS_BETWEEN_UPDATES = 2.0

_task_log = logging.getLogger("prefect.task_runs")
_terminal = Console(stderr=True, highlight=False, markup=False, emoji=False)


@dataclass
class Progress:
    """A job's steps: the wall time of each, and the progress bar of its Prefect run."""

    artifact: UUID
    seconds: dict[str, float] = field(default_factory=dict)
    updated: float = 0.0
    remarks: list[str] = field(default_factory=list)

    def show(self, label: str, share: float, *, at_once: bool = False) -> None:
        if at_once or time.monotonic() - self.updated >= SECONDS_BETWEEN_UPDATES:
            # A server that is restarting is no reason to stop the work.
            with suppress(httpx.HTTPError):
                update_progress_artifact(self.artifact, round(100 * share), label)
            self.updated = time.monotonic()


_job: ContextVar[Progress | None] = ContextVar("job", default=None)
_step: ContextVar[tuple[str, Status] | None] = ContextVar("step", default=None)


@contextmanager
def tracking(job: str) -> Iterator[Progress]:
    """Follow the steps of a job."""
    progress = Progress(cast(UUID, create_progress_artifact(0, f"{job}-progress", "Starting")))
    token = _job.set(progress)
    quieten_tasks()
    try:
        yield progress
        progress.show("Finished", 1, at_once=True)
    finally:
        _task_log.removeFilter(_is_news)
        _job.reset(token)


def quieten_tasks() -> None:
    """A job has hundreds of tasks, and a line for each that ends well would bury its log."""
    _task_log.addFilter(_is_news)


def _is_news(record: logging.LogRecord) -> bool:
    return not record.getMessage().startswith("Finished in state Completed")


def step_seconds() -> dict[str, float]:
    return job.seconds if (job := _job.get()) else {}


@contextmanager
def step(label: str) -> Iterator[None]:
    """Show that a stage is under way, then how long it took."""
    started = time.perf_counter()
    with _terminal.status(Text(label)) as status:
        token = _step.set((label, status))
        try:
            advance(0)
            yield
        finally:
            _step.reset(token)
    release_memory()
    seconds = time.perf_counter() - started
    if job := _job.get():
        job.seconds[label] = round(job.seconds.get(label, 0) + seconds, 2)
    announce(f"{label}: {seconds:.1f} s")


def advance(share: float) -> None:
    """Show what share of the current step is done."""
    if current := _step.get():
        label, status = current
        status.update(Text(f"{label} {share:.0%}" if share else label))
        if job := _job.get():
            job.show(label, share)


def say(message: str) -> None:
    """Tell the user something about the input or the results. A repeat of the job tells it too."""
    if job := _job.get():
        job.remarks.append(message)
    announce(message)


def announce(message: str) -> None:
    """Tell the user something that holds for this run only."""
    _terminal.print(message, soft_wrap=True)
    with suppress(MissingContextError):
        get_run_logger().info(message)
