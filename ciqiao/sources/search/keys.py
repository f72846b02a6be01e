"""A service's key: how it is sent, and how it is kept out of all that is stored or shown."""

import logging
import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from urllib.parse import quote, quote_plus

from requests import PreparedRequest

from ciqiao.sources.search.replies import Json
from ciqiao.sources.search.services import JsonService

# These log whole addresses, and some services take their key in the address.
_HTTP_LOGGERS = ("urllib3.connection", "urllib3.connectionpool")
# A shorter secret may well be a word, which a page's text and fields' names must keep.
_UNMISTAKABLE = 12


class Key:
    """The key is empty for a service that needs none."""

    def __init__(self, key: str, service: JsonService) -> None:
        self.query: dict[str, str] = {}
        self.headers: dict[str, str] = {}
        provider = service.provider
        if not key:
            pass
        elif parameter := provider.key_parameter or service.key_parameter:
            self.query[parameter] = key
        elif provider.key_header:
            self.headers[provider.key_header] = key
        elif ":" in key:
            self.headers["Authorization"] = f"Basic {_base64(key)}"
        else:
            self.headers["Authorization"] = f"{service.key_scheme} {key}"
        # The password of user:password, or the token of "Bearer token", may be echoed alone.
        secret = key.partition(":")[2] or key.rpartition(" ")[2]
        self._in_errors = _pattern(key, secret)
        self._in_text = self._in_errors if len(secret) >= _UNMISTAKABLE else _pattern(key)
        self._in_names = self._in_text if len(key) >= _UNMISTAKABLE else _pattern()

    @property
    def auth(self) -> Callable[[PreparedRequest], PreparedRequest] | None:
        """Unless it is given some `auth`, requests lets .netrc replace an Authorization header."""
        is_ours = "authorization" in map(str.lower, self.headers)
        return (lambda request: request) if is_ours else None

    def blanked(self, value: Json, *, is_error: bool) -> Json:
        if isinstance(value, dict):
            return {
                self._in_names.sub("***", name): self.blanked(item, is_error=is_error)
                for name, item in value.items()
            }
        if isinstance(value, list):
            return [self.blanked(item, is_error=is_error) for item in value]
        if isinstance(value, str):
            return (self._in_errors if is_error else self._in_text).sub("***", value)
        return "***" if self._in_names.fullmatch(str(value)) else value

    @contextmanager
    def kept_out_of_logs(self) -> Iterator[None]:
        def blank(record: logging.LogRecord) -> bool:
            record.msg, record.args = self.blanked(record.getMessage(), is_error=True), None
            return True

        for name in _HTTP_LOGGERS:
            logging.getLogger(name).addFilter(blank)
        try:
            yield
        finally:
            for name in _HTTP_LOGGERS:
                logging.getLogger(name).removeFilter(blank)


def _pattern(*secrets: str) -> re.Pattern[str]:
    spellings = (str, quote, quote_plus, _base64)
    forms = {spell(secret) for secret in secrets if secret for spell in spellings}
    return re.compile("|".join(map(re.escape, sorted(forms, key=len)[::-1])) or "(?!)", re.I)


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()
