"""A service that the settings describe. The known services fill in its blanks."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ciqiao.regions import Region
from ciqiao.settings.search import PLACEHOLDER, Provider
from ciqiao.sources.search import PassingFault, SearchError
from ciqiao.sources.search.replies import Json, at, explain, field_names, fields, strings

_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}


class Request(NamedTuple):
    """One page's query, without the key. With a body it is a POST."""

    url: str
    query: dict[str, Json]
    body: Json = None


class Place(NamedTuple):
    """How far the paging of a term has come."""

    pages: int = 0
    # Counted, since a service may give fewer results than it was asked for, or more.
    results: int = 0
    reply: Json = None


class Hit(NamedTuple):
    url: str
    texts: tuple[str, ...]
    other_urls: tuple[str, ...] = ()

    @classmethod
    def of(cls, address: Json, text: Json) -> "Hit":
        """The address may be one string, a list of them, or a table that holds some."""
        found = strings([item for _, item in fields(address)] or address)
        first, *others = found or [str(address or "")]
        return cls(first, strings(text), tuple(others))


class JsonService:
    key_parameter: str | None = None
    key_scheme = "Bearer"
    default_page_size = 10

    def __init__(self, provider: Provider, region: Region) -> None:
        self.provider, self.region = provider, region
        self.parameters = provider.parameters_for(region)
        if provider.kind == "json" and "{term}" not in str(self.parameters):
            raise SearchError(f"no parameter holds {{term}}: add one to the table {region.name}")

    @property
    def page_size(self) -> int:
        return self.provider.page_size or self.default_page_size

    def request(self, term: str, place: Place) -> Request:
        """The query for the page that follows `place`."""
        values = {
            "term": term,
            "page": place.pages + self.provider.first_page,
            "offset": self._offset(place),
            "size": self.page_size,
            "cursor": self._cursor(place),
        }
        return self._address(_fill(self._template() | self.parameters, values))

    def adapted(self, request: Request) -> Request:
        """The request as it is sent, given what `check` has learned of the service."""
        return request

    def check(self, status: int, reply: Json, previous: Json) -> None:
        """Raise unless the reply is a true page of results, be it an empty one."""
        error = at(reply, self.provider.error_field) if isinstance(reply, dict) else None
        if status != 200 or (error and self.provider.error_field):
            kind = PassingFault if status in _PASSING_STATUSES else SearchError
            raise kind(explain(status, error))
        if not isinstance(reply, dict | list):
            raise PassingFault("the reply is not JSON")

    def hits(self, reply: Json) -> list[Hit]:
        url_field, text_field = self.provider.url_field, self.provider.text_field
        return [Hit.of(at(each, url_field), at(each, text_field)) for each in self.results(reply)]

    def results(self, reply: Json) -> list[Json]:
        name = self.provider.results_field
        if isinstance(reply, list) and reply and name:
            raise SearchError('the reply is a bare list: set results_field = ""')
        # Several services leave the list out when it is empty.
        results = at(reply, name) or []
        if not isinstance(results, list):
            raise SearchError(
                f"results_field {name!r} is not a list. The reply has {field_names(reply)}"
            )
        return results

    def has_more(self, place: Place) -> bool | None:
        """None if the service does not say."""
        name = self.provider.more_field
        return bool(at(place.reply, name)) if name else None

    def check_fields(self, replies: Sequence[Json], ask: Callable[[Request], Json] | None) -> None:
        """Raise if the settings are why none of these replies gave any text.

        `ask` sends a further request. It is given only when no more replies will come.
        """
        text_field, results_field = self.provider.text_field, self.provider.results_field
        if self.provider.kind != "json":
            return
        if results := [result for reply in replies for result in self.results(reply)]:
            raise SearchError(
                f"no result has text in text_field {text_field!r}. "
                f"The results have {field_names(*results)}"
            )
        found = [field for reply in replies for field in fields(reply)]
        if not found or any(name == results_field for name, _ in found):
            return
        if ask or any(isinstance(item, list) and item for _, item in found):
            raise SearchError(
                f"no reply has results_field {results_field!r}, so it is misnamed or nothing was "
                f"found. The replies have {field_names(*replies)}"
            )

    def _template(self) -> dict[str, Json]:
        return {}

    def _offset(self, place: Place) -> int:
        return place.results

    def _cursor(self, place: Place) -> Json:
        if place.pages:
            return at(place.reply, self.provider.more_field or "")
        return self.provider.first_cursor or ("*" if "cursorMark" in str(self.parameters) else None)

    def _address(self, parameters: dict[str, Json]) -> Request:
        if self.provider.method == "POST":
            return Request(self.provider.url, {}, parameters)
        return Request(self.provider.url, parameters)


def _fill(template: Json, values: Mapping[str, Json]) -> Json:
    """Fill in placeholders. One that stands alone keeps its type, and is left out when None."""
    if isinstance(template, dict):
        filled = {name: _fill(item, values) for name, item in template.items()}
        return {name: item for name, item in filled.items() if item is not None}
    if isinstance(template, list):
        return [_fill(item, values) for item in template]
    if not isinstance(template, str):
        return template
    if alone := PLACEHOLDER.fullmatch(template):
        return values[alone[1]]
    return PLACEHOLDER.sub(lambda found: str(values[found[1]]), template)
