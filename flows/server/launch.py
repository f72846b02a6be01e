"""Starting a flow from the command line or from Python. Prefect is loaded only here, and late."""

import atexit
import os
import subprocess
import sys
from collections.abc import Iterable
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from ciqiao.flows.preflight import check_inputs, check_workspace_is_free
from ciqiao.flows.server.environment import configure_prefect
from ciqiao.runtime.memory import collector_paused
from ciqiao.settings import Settings
from ciqiao.workspace import Workspace
from ciqiao.workspace.cache import cache_entry
from ciqiao.workspace.jobs import check_results

_QUIET = {
    # Prefect's log still reaches its server; the terminal is for the results.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
}


def launch(flow: str, settings: Settings, **parameters: object) -> Any:
    """Run `<module>.<flow>` of `ciqiao.flows` on the configured server or a temporary one."""
    parameters = {name: str(v) if isinstance(v, Path) else v for name, v in parameters.items()}
    module, name = flow.split(".")
    workspace = Workspace.at(str(parameters["out"]))
    check_results(workspace, name, settings, parameters)
    check_inputs(settings, parameters)
    has_server = bool(os.environ.get("PREFECT_API_URL"))
    # A temporary server would keep no record of a run that has nothing to do.
    entry = None if has_server else cache_entry(name, settings, parameters)
    if entry and (summary := entry.reuse()) is not None:
        return summary
    configure_prefect(settings, _QUIET)
    # Secret blocks are in Prefect's own database, which only its own temporary server opens.
    needs_secrets = any(provider.key_secret for provider in settings.search.providers.values())
    # Started first, so that it loads while this process does.
    server = None if has_server or needs_secrets else _temporary_server()
    check_workspace_is_free(str(workspace.root))

    with collector_paused():
        from ciqiao.flows.server.connection import connected

        job = getattr(import_module(f"ciqiao.flows.{module}"), name)
        if server:
            _warm_up(settings)
    with connected(lambda: server.url if server else None):
        return job(settings=settings, **parameters)


def _warm_up(settings: Settings) -> None:
    """Load what every job will need, in the time that the temporary server takes to start."""
    from ciqiao.corpus.dictionary import base_lexicon
    from ciqiao.text.codes import encode
    from ciqiao.text.trie import build_trie

    if not settings.text.dictionary:
        base_lexicon(None, None, settings.read)
    # The first kernel to run starts numba.
    build_trie(encode("\n"))
    # Prefect serialises a flow's parameters with it.
    import_module("fastapi.encoders")


class _TemporaryServer:
    """It serves every job of this process, and ends when the process does."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "ciqiao.flows.server.temporary_server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            # Out of reach of Ctrl-C, so that an interrupted flow can still report its end.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        # Registered before Prefect's own handlers, so it runs after they have sent their last.
        atexit.register(self._process.kill)

    @cached_property
    def url(self) -> str | None:
        """Waits until the server is ready. None if it could not start."""
        lines: Iterable[str] = self._process.stdout or []
        return next((line.strip() for line in lines if line.startswith("http://")), None)


_temporary_server = cache(_TemporaryServer)
