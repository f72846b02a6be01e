"""kill -9 at an exact moment: just before a checkpoint or a result file takes its name."""

import itertools
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path


def die_before(prefix, count=1, token=None):
    """Die at the `count`th name with this prefix. With a `token` file, only its taker dies."""
    seen = itertools.count(1)

    def watch(event, arguments):
        is_named = event == "os.rename" and Path(arguments[1]).name.startswith(prefix)
        if is_named and next(seen) == count:
            with suppress(FileNotFoundError):
                if token:
                    token.unlink()
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)


def run(prefix, count, flow, parameters):
    """Run a flow until that moment."""
    from ciqiao.flows.server.launch import launch
    from ciqiao.localise.settings_file import load_settings

    die_before(prefix, count)
    launch(flow, load_settings(overrides=parameters.pop("settings", {})), **parameters)
