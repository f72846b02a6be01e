"""The kinds of task: retried, and retried with a checkpoint, which may be transient."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, TypeVar

from prefect import Task, task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.futures import PrefectFuture
from prefect.states import State
from prefect.task_runners import TaskRunner

from ciqiao.errors import CiqiaoError
from ciqiao.workspace import Workspace
from ciqiao.workspace.checkpoints import Location, is_thinned

P = ParamSpec("P")
R = TypeVar("R")


def _may_pass(task: object, run: object, state: State) -> bool:
    """Bad input stays bad and a missing file stays gone. Other failures may pass."""
    return not isinstance(state.data, CiqiaoError | FileNotFoundError)


def retried(function: Callable[P, R]) -> Task[P, R]:
    """A task that is safe to run twice. Prefect's cache is off: checkpoints do that job."""
    return task(
        retries=2,
        retry_delay_seconds=1,
        retry_condition_fn=_may_pass,
        cache_policy=NO_CACHE,
        persist_result=False,
    )(function)


def checkpointed(build: Callable[Concatenate[R, P], object]) -> "Stage[P, R]":
    """Turn `build(output, ...)` into the stage `(workspace, ...) -> output`.

    The output's annotation is its type: a frozen class made from a folder, which names its files.
    The folder is built once for each set of arguments, so pass only what the stage depends on.
    """
    return Stage(build, transient=False)


def transient(build: Callable[Concatenate[R, P], object]) -> "Stage[P, R]":
    """As `checkpointed`, for an output whose large files only later stages read.

    Those are dropped when the job ends. A stage that needs them has them built again, and may use
    them beside what was made from the old ones, so this stage must be deterministic.
    """
    return Stage(build, transient=True)


class Stage(Generic[P, R]):
    def __init__(self, build: Callable[Concatenate[R, P], object], *, transient: bool) -> None:
        first, *_ = inspect.signature(build, eval_str=True).parameters.values()
        name, output = build.__name__, first.annotation

        def fill(workspace: Workspace, inputs: tuple[tuple[Any, ...], dict[str, Any]]) -> Path:
            args, kwargs = inputs
            return workspace.checkpoints.get_or_build(
                name,
                inputs,
                lambda draft: build(output(draft), *args, **kwargs),
                transient=transient,
            )

        # Prefect and Dask both show a task by its function's name.
        fill.__name__ = fill.__qualname__ = name
        self.name, self.task = name, retried(fill)
        self.output: Callable[[Path], R] = output

    def __call__(self, workspace: Workspace, *args: P.args, **kwargs: P.kwargs) -> R:
        """Build it in this thread, or on the cluster unless it reads a file of the user's."""
        call = Call(self, workspace, (args, kwargs))
        location = call.locate()
        if _must_build([(call, location)]):
            if (job := scheduling.get(None)) and job.is_cluster and not location.reads_files:
                call.submit().result()
            else:
                self.task(workspace, call.inputs)
        return self.output(location.folder)

    def map(self, workspace: Workspace, arguments: Sequence[tuple[Any, ...]]) -> Iterator[R]:
        """Build it for each set of arguments on the task runner. Yields the outputs in order."""
        calls = (Call(self, workspace, (args, {})) for args in arguments)
        located = [(call, call.locate()) for call in calls]
        futures = {folder: call.submit() for folder, call in _must_build(located).items()}
        for _, location in located:
            if location.folder in futures:
                futures[location.folder].result()
            yield self.output(location.folder)


class Call(NamedTuple):
    stage: Stage[..., Any]
    workspace: Workspace
    inputs: tuple[tuple[Any, ...], dict[str, Any]]

    def locate(self) -> Location:
        return self.workspace.checkpoints.locate(self.stage.name, self.inputs)

    def submit(self) -> PrefectFuture[Path]:
        return submit(self.stage.task, {"workspace": self.workspace, "inputs": self.inputs})


@dataclass(frozen=True)
class Scheduling:
    """Where a job's tasks run, and the call that made each thinned checkpoint that it has met."""

    runner: TaskRunner[Any]
    is_cluster: bool
    makers: dict[Path, Call] = field(default_factory=dict)


scheduling: ContextVar[Scheduling] = ContextVar("scheduling")


def submit(task: Task[Any, R], parameters: dict[str, Any]) -> PrefectFuture[R]:
    job = scheduling.get(None)
    runner = job.runner if job else FlowRunContext.get().task_runner  # type: ignore[union-attr]
    return runner.submit(task, parameters)


def _must_build(located: Sequence[tuple[Call, Location]]) -> dict[Path, Call]:
    """The calls that have no checkpoint yet. Whatever they read is made whole first."""
    missing, sources = {}, set()
    for call, location in located:
        if not call.workspace.checkpoints.reuse(location):
            missing[location.folder] = call
            sources |= location.sources
        elif is_thinned(location.folder):
            scheduling.get().makers[location.folder] = call
    _restore(sources)
    return missing


def _restore(folders: set[Path]) -> None:
    """Build the thinned ones again, after the thinned ones that they were made from."""
    makers = {folder: scheduling.get().makers[folder] for folder in filter(is_thinned, folders)}
    if makers:
        _restore({source for call in makers.values() for source in call.locate().sources})
        for future in [call.submit() for folder, call in makers.items() if is_thinned(folder)]:
            future.result()
