"""The kinds of task: retried, and retried with a checkpoint, which may be transient."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from prefect import Task, task
from prefect.cache_policies import NO_CACHE
from prefect.states import State

from ciqiao.errors import CiqiaoError
from ciqiao.workspace import Workspace
from ciqiao.workspace.checkpoints import ThinnedError

P = ParamSpec("P")
R = TypeVar("R")


def _may_pass(task: object, run: object, state: State) -> bool:
    """Bad input stays bad and a dropped file stays gone. Other failures may pass."""
    return not isinstance(state.data, CiqiaoError | ThinnedError | FileNotFoundError)


def retried(function: Callable[P, R]) -> Task[P, R]:
    """A task that is safe to run twice. Prefect's cache is off: checkpoints do that job."""
    return task(
        retries=2,
        retry_delay_seconds=1,
        retry_condition_fn=_may_pass,
        cache_policy=NO_CACHE,
        persist_result=False,
    )(function)


def checkpointed(
    build: Callable[Concatenate[R, P], object],
) -> Task[Concatenate[Workspace, P], R]:
    """Turn `build(output, ...)` into the task `(workspace, ...) -> output`.

    The output's annotation is its type: a frozen class made from a folder, which names its files.
    The folder is built once for each set of arguments, so pass only what the stage depends on.
    """
    return _stage(build, transient=False)


def transient(build: Callable[Concatenate[R, P], object]) -> Task[Concatenate[Workspace, P], R]:
    """As `checkpointed`, for a large output that only later stages read.

    Its large files are dropped when the job ends. A job that needs them builds them again, and
    may use them beside what was made from the old ones, so the stage must be deterministic.
    """
    return _stage(build, transient=True)


def _stage(
    build: Callable[Concatenate[R, P], object], *, transient: bool
) -> Task[Concatenate[Workspace, P], R]:
    signature = inspect.signature(build, eval_str=True)
    output, *parameters = signature.parameters.values()
    in_folder: Callable[[Path], R] = output.annotation

    @wraps(build)
    def run(workspace: Workspace, *args: Any, **kwargs: Any) -> R:
        folder = workspace.checkpoints.get_or_build(
            build.__name__,
            [args, kwargs],
            lambda draft: build(in_folder(draft), *args, **kwargs),
            transient=transient,
        )
        return in_folder(folder)

    first = output.replace(name="workspace", annotation=Workspace)
    run.__signature__ = signature.replace(parameters=[first, *parameters])  # type: ignore[attr-defined]
    del run.__wrapped__
    return retried(run)
