"""Choosing the Prefect server that a run reports to."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import httpx
from prefect import get_client
from prefect.settings import PREFECT_API_URL, PREFECT_LOGGING_TO_API_ENABLED, temporary_settings

from ciqiao.errors import CiqiaoError


@contextmanager
def connected(temporary_url: Callable[[], str | None]) -> Iterator[None]:
    """Use the configured server, else the temporary one, else leave Prefect to start its own."""
    if url := PREFECT_API_URL.value():
        try:
            with get_client(sync_client=True) as client:
                client.hello()
            yield
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            cause = str(error).partition(" for url")[0] or "no reply"
            raise CiqiaoError(
                f"the Prefect server at {url} cannot be used: {cause}. "
                "Start it, or unset PREFECT_API_URL to run on a temporary one."
            ) from None
    elif url := temporary_url():
        # Nobody could read the log of a server that ends with the command.
        with temporary_settings({PREFECT_API_URL: url, PREFECT_LOGGING_TO_API_ENABLED: False}):
            yield
    else:
        yield
