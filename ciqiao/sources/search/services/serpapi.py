"""SerpApi, in front of Google or Baidu."""

import re
from urllib.parse import parse_qsl, urlsplit

from ciqiao.regions import Region
from ciqiao.settings.search import Provider
from ciqiao.sources.search import PassingFault, SearchError
from ciqiao.sources.search.replies import Json, at
from ciqiao.sources.search.services.described import Hit, JsonService, Place

_BAIDU_SCRIPTS = {"Simplified": 2, "Traditional": 3}
# Google knows one language for each script.
_GOOGLE_LANGUAGES = {"Simplified": "zh-CN", "Traditional": "zh-TW"}


class SerpApi(JsonService):
    key_parameter = "api_key"

    def __init__(self, provider: Provider, region: Region) -> None:
        super().__init__(provider, region)
        self.is_baidu = self.parameters.get("engine") == "baidu"
        if self.is_baidu:
            self.default_page_size = 50

    def _template(self) -> dict[str, Json]:
        if self.is_baidu:
            script = _BAIDU_SCRIPTS[self.region.script]
            return {"q": '"{term}"', "ct": script, "pn": "{offset}", "rn": "{size}"}
        language, tag = _GOOGLE_LANGUAGES[self.region.script], self.region.tags[0]
        country = tag.rpartition("-")[2]
        return {
            "q": '"{term}"',
            "engine": "google",
            "gl": country.lower(),
            "hl": language.lower(),
            "lr": f"lang_{language}",
            "start": "{offset}",
            # Where the language is another region's, only the country tells them apart.
            **({"cr": f"country{country}"} if tag != language else {}),
        }

    def _offset(self, place: Place) -> int:
        # A page of ten often has fewer organic results, so only the reply knows where it ends.
        following = dict(parse_qsl(urlsplit(_next_page(place.reply)).query))
        offset = following.get("pn" if self.is_baidu else "start", "")
        return int(offset) if offset.isdecimal() else place.results

    def check(self, status: int, reply: Json, previous: Json) -> None:
        # An empty result is a success that carries an error message.
        if status == 200 and at(reply, "search_metadata.status") == "Success":
            return
        # 429 stands both for the hourly limit and for an empty account.
        error = at(reply, "error")
        if re.search("run out of searches|exhausted", str(error)):
            raise SearchError(f"no credit is left: {error}")
        super().check(status, reply, previous)
        raise PassingFault("the search has not finished")

    def hits(self, reply: Json) -> list[Hit]:
        results = reply.get("organic_results") or []
        return [Hit.of(at(each, "link"), at(each, "snippet")) for each in results]

    def has_more(self, place: Place) -> bool:
        return bool(_next_page(place.reply))


def _next_page(reply: Json) -> str:
    return str(at(reply, "serpapi_pagination.next") or at(reply, "pagination.next") or "")
