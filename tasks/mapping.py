"""Running one task over many shards: on threads, or on a Dask cluster."""

import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar

from prefect import Task
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner
from prefect.utilities.callables import get_call_parameters

from ciqiao.errors import InputError
from ciqiao.runtime.threads import room_for
from ciqiao.settings.run import RunSettings
from ciqiao.tasks.progress import advance, quieten_tasks, say
from ciqiao.tasks.stage import Scheduling, Stage, scheduling, submit
from ciqiao.workspace import Workspace
from ciqiao.workspace.budget import tasks_at_once

R = TypeVar("R")

DASK_CONNECT_SECONDS = 10


def map_shards(
    task: Stage[..., R] | Task[..., R],
    workspace: Workspace,
    shards: Iterable[object],
    *shared: object,
) -> list[R]:
    """Run `task(workspace, shard, *shared)` for every shard on the task runner, in order."""
    arguments = [(shard, *shared) for shard in shards]
    if isinstance(task, Stage):
        outputs = task.map(workspace, arguments)
    else:
        bound = (get_call_parameters(task.fn, (workspace, *each), {}) for each in arguments)
        futures = [submit(task, parameters) for parameters in bound]
        outputs = (future.result() for future in futures)
    results = []
    for output in outputs:
        results.append(output)
        advance(len(results) / len(arguments))
    return results


@contextmanager
def mapping_on(workspace: Workspace, settings: RunSettings) -> Iterator[None]:
    """Give stages the runner that the settings ask for.

    A flow's own runner is fixed before its parameters are known, so a deployment could not vary it.
    """
    chosen: AbstractContextManager[TaskRunner[Any]]
    if settings.dask_address:
        chosen = _dask_runner(workspace, settings.dask_address)
    else:
        chosen = ThreadPoolTaskRunner(max_workers=tasks_at_once(settings))
    with chosen as runner, room_for(tasks_at_once(settings)):
        token = scheduling.set(Scheduling(runner, is_cluster=bool(settings.dask_address)))
        try:
            yield
        finally:
            scheduling.reset(token)


@contextmanager
def _dask_runner(workspace: Workspace, address: str) -> Iterator[TaskRunner[Any]]:
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise InputError("setting run.dask_address: install ciqiao with its dask extra") from None

    with DaskTaskRunner(address=address, client_kwargs={"timeout": DASK_CONNECT_SECONDS}) as runner:
        try:
            client = runner.client
        except (OSError, ValueError):
            raise InputError(f"{address}: no Dask scheduler answers at this address") from None
        sees_workspace = client.run(os.path.exists, str(workspace.database))
        if blind := [worker for worker, sees in sees_workspace.items() if not sees]:
            raise InputError(f"Dask worker {blind[0]} cannot see {workspace.root}: share that disk")
        client.run(quieten_tasks)
        say(f"Dask at {address}: {len(sees_workspace) or 'waiting for'} workers")
        yield runner
