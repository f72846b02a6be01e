"""Apache Solr."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from ciqiao.sources.search import PassingFault, SearchError, UnknownField
from ciqiao.sources.search.replies import Json, at, field_names
from ciqiao.sources.search.services.described import Hit, JsonService, Place, Request


class Solr(JsonService):
    default_page_size = 100

    def _template(self) -> dict[str, Json]:
        field = self.provider.text_field
        return {
            # This parser makes a phrase of the term, and reads nothing in it as syntax.
            "q": f"{{!field f='{field}' v=$term}}",
            "term": "{term}",
            "defType": "lucene",
            "start": "{offset}",
            "rows": "{size}",
            "fl": self.provider.url_field,
            "hl": True,
            "hl.fl": field,
            "hl.snippets": 5,
            "hl.fragsize": 150,
            "hl.maxAnalyzedChars": 1_000_000,
            "wt": "json",
        }

    def _address(self, parameters: dict[str, Json]) -> Request:
        return Request(self.provider.url, parameters)

    def check(self, status: int, reply: Json, previous: Json) -> None:
        # It names the missing field, but not those that there are.
        if status == 400 and "undefined field" in str(at(reply, "error.msg")):
            raise UnknownField(f"HTTP 400: {reply['error']['msg']}")
        super().check(status, reply, previous)
        if not isinstance(at(reply, "response.docs"), list):
            raise SearchError("the reply has no documents: the url must end in /CORE/select")
        if at(reply, "responseHeader.partialResults"):
            raise PassingFault("the search timed out or failed on some of its shards")

    def hits(self, reply: Json) -> list[Hit]:
        # Highlights come in the documents' order, under a key whose name only the schema knows.
        highlights = (reply.get("highlighting") or {}).items()
        found = zip_longest(reply["response"]["docs"], highlights, fillvalue=("", None))
        url_field, text_field = self.provider.url_field, self.provider.text_field
        return [
            Hit.of(at(document, url_field) or key, at(marked, text_field))
            for document, (key, marked) in found
        ]

    def has_more(self, place: Place) -> bool:
        return place.results < (at(place.reply, "response.numFound") or 0)

    def check_fields(self, replies: Sequence[Json], ask: Callable[[Request], Json] | None) -> None:
        if not ask:
            return
        field = self.provider.text_field

        def some(query: str, wanted: str) -> Json:
            parameters = {"q": query, "defType": "lucene", "rows": 1, "fl": wanted, "wt": "json"}
            return ask(self._address(parameters))["response"]["docs"]

        if any(map(self.hits, replies)) or not replies or not some(f"{field}:*", "score"):
            raise SearchError(
                f"no document stores text in text_field {field!r}. "
                f"The first has {field_names(*some('*:*', '*'))}"
            )
