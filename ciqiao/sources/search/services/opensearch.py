"""OpenSearch and Elasticsearch."""

import re
from collections.abc import Callable, Sequence

from ciqiao.sources.search import PassingFault, SearchError, UnsuitedRequest
from ciqiao.sources.search.replies import Json, at, cause, field_names
from ciqiao.sources.search.services.described import Hit, JsonService, Place, Request

# The option that highlights only the start of a long document: OpenSearch's, then Elasticsearch's.
# Old versions know neither, so it is sent only once a document has proved too long.
_LIMIT_OPTIONS = ("max_analyzer_offset", "max_analyzed_offset")
_TOO_LONG = re.compile(r"The length .*?(?:has exceeded|max_analyzed_offset\] limit) \[(\d+)\]")


class OpenSearch(JsonService):
    key_scheme = "ApiKey"
    default_page_size = 100
    _limit: tuple[str, int] | None = None

    def _template(self) -> dict[str, Json]:
        field = self.provider.text_field
        return {
            "query": {"match_phrase": {field: "{term}"}},
            "from": "{offset}",
            "size": "{size}",
            "_source": [self.provider.url_field],
            "highlight": {"fields": {field: {"fragment_size": 150}}},
        }

    def _address(self, parameters: dict[str, Json]) -> Request:
        # A fixed preference sends every page to the same replicas, which break ties alike.
        return Request(self.provider.url, {"preference": "ciqiao"}, parameters)

    def adapted(self, request: Request) -> Request:
        if not self._limit or "highlight" not in request.body:
            return request
        highlight = request.body["highlight"] | dict([self._limit])
        return request._replace(body=request.body | {"highlight": highlight})

    def check(self, status: int, reply: Json, previous: Json) -> None:
        failures = at(reply, "_shards.failures.reason") or []
        self._learn_limit(str([at(reply, "error"), failures]))
        super().check(status, reply, previous)
        if not isinstance(at(reply, "hits.hits"), list):
            raise SearchError("the reply has no hits: the url must end in /INDEX/_search")
        if reply.get("timed_out"):
            raise PassingFault("the search timed out")
        if at(reply, "_shards.failed"):
            why = "".join(f": {cause(failure)}" for failure in failures[:1])
            raise PassingFault(f"the search failed on some of its shards{why}")

    def _learn_limit(self, errors: str) -> None:
        ours, theirs = _LIMIT_OPTIONS
        option, limit = self._limit or (ours, float("inf"))
        if option == ours and self._limit and f"unknown field [{ours}]" in errors:
            self._limit = theirs, self._limit[1]
            raise UnsuitedRequest
        if (found := _TOO_LONG.search(errors)) and int(found[1]) <= limit:
            self._limit = option, int(found[1]) - 1
            raise UnsuitedRequest

    def hits(self, reply: Json) -> list[Hit]:
        url_field, text_field = self.provider.url_field, self.provider.text_field
        return [
            Hit.of(
                at(hit.get("_source"), url_field) or f"{hit.get('_index')}/{hit.get('_id')}",
                at(hit.get("highlight"), text_field) or at(hit.get("_source"), text_field),
            )
            for hit in reply["hits"]["hits"]
        ]

    def has_more(self, place: Place) -> bool | None:
        total = at(place.reply, "hits.total")
        if isinstance(total, int):
            return place.results < total
        return place.results < total["value"] if at(total, "relation") == "eq" else None

    def check_fields(self, replies: Sequence[Json], ask: Callable[[Request], Json] | None) -> None:
        # A query on a field that no document has is no error to the service.
        if not ask:
            return
        field = self.provider.text_field

        def some(query: Json, source: bool) -> Json:
            body = {"query": query, "size": 1, "_source": source}
            return ask(self._address(body))["hits"]["hits"]

        if not some({"exists": {"field": field}}, source=False):
            sources = [hit.get("_source") for hit in some({"match_all": {}}, source=True)]
            raise SearchError(
                f"no document has text_field {field!r}. The first has {field_names(*sources)}"
            )
        if any(map(self.hits, replies)):
            raise SearchError(f"no result has text in text_field {field!r}: is it stored?")
