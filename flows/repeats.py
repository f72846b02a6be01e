"""Noticing, before Prefect is loaded, that a job would only repeat the workspace's last one."""

from collections.abc import Mapping
from typing import Any

from ciqiao.errors import InputError
from ciqiao.localise.finding import find_files
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings
from ciqiao.workspace import Workspace
from ciqiao.workspace.jobs import is_repeatable, texts_in
from ciqiao.workspace.receipts import Request


def request_of(job: str, settings: Settings, parameters: Mapping[str, Any]) -> Request | None:
    """None if the job must run in any case: a search service, say, may have more to tell."""
    if not is_repeatable(job) or settings.align.encoder:
        return None
    workspace = Workspace(user_path(parameters["out"]).resolve(), settings.run.memory_gb)
    given = {name: v for name, v in parameters.items() if v and name not in ("out", "settings")}
    try:
        files = [[(str(file), file) for file in find_files([text])] for text in texts_in(given)]
        return Request(workspace, job, workspace.checkpoints.key([job, given, files, settings]))
    except InputError:
        return None
