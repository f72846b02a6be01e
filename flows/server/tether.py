"""Ending with `serve`, however that ends. As a script, this is the `prefect` command so tied.

Else a killed `serve` would leave a server on its port, and a run that holds its workspace.
"""

import os
import runpy
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Thread

from filelock import FileLock

# Names a lock that `serve` holds. Every process under one of its commands inherits it.
TETHER = "CIQIAO_TETHER"


@cache
def end_with_serve() -> None:
    def watch(lock: FileLock) -> None:
        lock.acquire(poll_interval=0.2)
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        os._exit(1)

    if path := os.environ.get(TETHER):
        Thread(target=watch, args=[FileLock(path)], daemon=True).start()


if __name__ == "__main__":
    end_with_serve()
    runpy.run_module("prefect", run_name="__main__", alter_sys=True)
