"""Asking a service: paced, bounded in time and size, retried, and never showing the key."""

import json
import random
import time
from collections.abc import Callable
from functools import cached_property

import requests
import urllib3

from ciqiao.sources.search import PassingFault, SearchError, UnsuitedRequest
from ciqiao.sources.search.keys import Key
from ciqiao.sources.search.replies import Json, parse
from ciqiao.sources.search.services import JsonService, Request

FIRST_BACK_OFF_SECONDS = 2.0
LONGEST_WAIT_SECONDS = 900
_CHUNK_BYTES = 1 << 16


class Client:
    """`find_key` is called only once a page must be fetched, so stored pages need no key."""

    def __init__(
        self,
        service: JsonService,
        find_key: Callable[[], str | None],
        notify: Callable[[str], None],
    ) -> None:
        self.service, self.provider = service, service.provider
        self._find_key, self._notify = find_key, notify
        self._session = requests.Session()
        # SearXNG's limiter refuses a client that would not take HTML, or names no language.
        self._session.headers.update(
            {
                "User-Agent": "ciqiao",
                "Accept": "application/json, text/html;q=0.1",
                "Accept-Language": service.region.tags[0],
            }
        )
        # The other side's last request may only just have gone out.
        self._last_request = time.monotonic()

    def close(self) -> None:
        self._session.close()

    def fetch(self, request: Request, previous: Json = None) -> Json:
        """A true page of results, with the key blanked out wherever it was echoed."""
        attempt = 0
        while True:
            try:
                return self._ask(self.service.adapted(request), previous)
            except UnsuitedRequest:
                continue
            except PassingFault as fault:
                if fault.retry_after > LONGEST_WAIT_SECONDS:
                    raise SearchError(
                        f"{fault}; it asks for {fault.retry_after:.0f} s of rest"
                    ) from None
                if attempt == self.provider.retries:
                    raise SearchError(f"{fault}; gave up after {attempt + 1} tries") from None
                back_off = FIRST_BACK_OFF_SECONDS * 2**attempt * random.uniform(1, 1.25)
                wait = max(fault.retry_after, min(back_off * fault.patience, LONGEST_WAIT_SECONDS))
                self._notify(f"{fault}; asking again in {wait:.0f} s")
            time.sleep(wait)
            attempt += 1

    def _ask(self, request: Request, previous: Json) -> Json:
        key = self._key
        pause = 1 / self.provider.requests_per_second
        time.sleep(max(0, self._last_request + pause - time.monotonic()))
        self._last_request = time.monotonic()
        try:
            with (
                key.kept_out_of_logs(),
                self._session.request(
                    "GET" if request.body is None else "POST",
                    request.url,
                    params={name: _spell(v) for name, v in (request.query | key.query).items()},
                    json=request.body,
                    headers=key.headers,
                    auth=key.auth,
                    timeout=self.provider.timeout_seconds,
                    # A redirect would lead to a host that the user never named.
                    allow_redirects=False,
                    stream=True,
                ) as response,
            ):
                reply = self._read(response)
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            fault = self._describe(error)
        else:
            reply = key.blanked(reply, is_error=response.status_code != 200)
            try:
                self.service.check(response.status_code, reply, previous)
            except SearchError as error:
                error.args = (key.blanked(str(error), is_error=True),)
                if isinstance(error, PassingFault):
                    error.retry_after = _retry_after(response)
                raise
            return reply
        # Raised out here, so that it is not chained to an error that quotes the address.
        raise fault

    def _read(self, response: requests.Response) -> Json:
        deadline = self._last_request + self.provider.timeout_seconds
        body = bytearray()
        while chunk := response.raw.read1(_CHUNK_BYTES, decode_content=True):
            body += chunk
            if len(body) > self.provider.max_reply_mb * 1e6:
                raise SearchError(f"a reply is over max_reply_mb, {self.provider.max_reply_mb:g}")
            if time.monotonic() > deadline:
                raise requests.Timeout
        return parse(bytes(body), response.headers.get("Content-Type", ""))

    def _describe(self, error: Exception) -> SearchError:
        url = self._key.blanked(self.provider.url.partition("?")[0], is_error=True)
        if isinstance(error, requests.Timeout | urllib3.exceptions.ReadTimeoutError):
            return PassingFault(f"no reply within {self.provider.timeout_seconds:g} s")
        if isinstance(error, requests.exceptions.SSLError):
            return SearchError(f"TLS with {url} failed; REQUESTS_CA_BUNDLE can name a private CA")
        if isinstance(error, requests.exceptions.ProxyError):
            return PassingFault(f"the proxy did not connect to {url}; no_proxy can bypass it")
        if isinstance(error, ValueError):
            return SearchError(f"{url} or the key cannot be sent as they are written")
        return PassingFault(f"the connection to {url} failed")

    @cached_property
    def _key(self) -> Key:
        return Key(self._find_key() or "", self.service)


def _spell(value: Json) -> Json:
    """Services read `false`, not Python's `False`."""
    return json.dumps(value) if isinstance(value, bool | dict) else value


def _retry_after(response: requests.Response) -> float:
    """The seconds that the header asks for, as a number or a date. 0 without a valid one."""
    try:
        return urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except urllib3.exceptions.InvalidHeader:
        return 0
