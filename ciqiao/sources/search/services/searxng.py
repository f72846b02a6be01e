"""SearXNG, and its ancestor searx."""

from ciqiao.sources.search import PassingFault, SearchError
from ciqiao.sources.search.replies import Json, at
from ciqiao.sources.search.services.described import Hit, JsonService

# A blocked engine is suspended for 180 s at the least. This stretches five retries to 500 s.
SUSPENSION_PATIENCE = 8


class Searxng(JsonService):
    def _template(self) -> dict[str, Json]:
        # The quotes ask for the phrase, and keep a leading ! or : from being read as a command.
        language = self.region.tags[0]
        return {"q": '"{term}"', "format": "json", "language": language, "pageno": "{page}"}

    def check(self, status: int, reply: Json, previous: Json) -> None:
        if status == 403:
            raise SearchError("HTTP 403: add json to search.formats in SearXNG's settings.yml")
        if status == 429:
            raise PassingFault(
                "HTTP 429: SearXNG's limiter allows few JSON queries, unless this machine is "
                "under pass_ip in its limiter.toml"
            )
        super().check(status, reply, previous)
        if not isinstance(reply, dict) or not isinstance(reply.get("results"), list):
            raise SearchError("the reply is not SearXNG's: it has no results")
        silent = {engine[0]: engine[1] for engine in reply.get("unresponsive_engines") or []}
        # Past the first page, only the silence of an engine that had been answering hides hits.
        earlier_hits = at(previous, "results") or []
        answering = {name for hit in earlier_hits for name in hit.get("engines", [])}
        if not reply["results"] and silent and (not answering or answering & silent.keys()):
            causes = ", ".join(f"{name} ({cause})" for name, cause in silent.items())
            raise PassingFault(
                f"its upstream engines did not answer: {causes}", patience=SUSPENSION_PATIENCE
            )

    def hits(self, reply: Json) -> list[Hit]:
        return [Hit.of(at(each, "url"), at(each, "content")) for each in reply["results"]]
