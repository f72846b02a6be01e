"""Paging through the results for many terms. Each page is stored on arrival, and fetched once."""

import hashlib
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ciqiao.runtime.disk import replacing
from ciqiao.sources.search import SearchError, UnknownField
from ciqiao.sources.search.client import Client
from ciqiao.sources.search.queries import Batch
from ciqiao.sources.search.replies import Json
from ciqiao.sources.search.services import Hit, Place, Request

# After this many pages without any text, the settings are suspected before more is spent.
PAGES_OF_GRACE = 3


@dataclass
class Harvest:
    hits: dict[str, list[Hit]] = field(default_factory=dict)
    fetched: int = 0
    reused: int = 0
    cut_short: int = 0  # terms that had more results when the budget ran out
    stuck: int = 0  # terms for which the service promised more, and repeated a page


def harvest(
    client: Client,
    batches: Sequence[Batch],
    most: int,
    folder: Path,
    on_progress: Callable[[float], None],
    stale_before: float = 0,
) -> Harvest:
    """Up to `most` hits a term. A batch's first pages come first, so its budget is shared evenly.

    Pages stored before the time `stale_before` are fetched again, as far as the budget goes.
    """
    paging = _Paging(client, most, folder, stale_before)
    found, budget = paging.found, client.provider.budget
    for terms, share in batches:
        paging.last_page = math.ceil(share * budget) if share else None
        expected = paging.last_page or min(budget, len(terms) * most / client.service.page_size)
        waiting = [term for term in dict.fromkeys(terms) if term not in paging.finished]
        while waiting:
            turn, waiting = waiting, []
            for term in turn:
                if paging.turn_page(term):
                    waiting += [term] * (term not in paging.finished)
                    on_progress(min(1, (found.fetched + found.reused) / max(1, expected)))
                elif not share and term not in found.hits:
                    raise SearchError(
                        f"the budget of {budget} pages is spent before {term}: raise it"
                    )
    paging.check_fields(is_final=True)
    found.cut_short = len({term for terms, _ in batches for term in terms} - paging.finished)
    return found


class _Paging:
    def __init__(self, client: Client, most: int, folder: Path, stale_before: float) -> None:
        self.found = Harvest()
        self.finished: set[str] = set()
        self.last_page: int | None = None
        self._client, self._service, self._most = client, client.service, most
        self._folder, self._places = folder, dict[str, Place]()
        self._seen: set[tuple[str, object]] = set()
        # The replies so far, for as long as none of them has held any text.
        self._barren: list[Json] | None = []
        folder.mkdir(parents=True, exist_ok=True)
        self._fresh = {
            file for file in folder.glob("*.json") if file.stat().st_mtime >= stale_before
        }

    def turn_page(self, term: str) -> bool:
        """Read the term's next page. False if the budget has no room for it."""
        place = self._places.get(term, Place())
        request = self._service.request(term, place)
        if (reply := self._page(request, place.reply)) is None:
            return False
        hits = self._service.hits(reply)
        place = self._places[term] = Place(place.pages + 1, place.results + len(hits), reply)
        held = self.found.hits.setdefault(term, [])
        known = set(held)
        new = [hit for hit in hits if hit not in known]
        held += new[: self._most - len(held)]
        if self._is_over(term, request, hits, bool(new)):
            self.finished.add(term)
            del self._places[term]
        if self._barren is not None:
            self._barren = None if any(hit.texts for hit in hits) else [*self._barren, reply]
            self.check_fields(is_final=False)
        return True

    def check_fields(self, *, is_final: bool) -> None:
        if self._barren and (is_final or len(self._barren) >= PAGES_OF_GRACE):
            self._service.check_fields(self._barren, self._client.fetch if is_final else None)

    def _is_over(self, term: str, request: Request, hits: list[Hit], has_news: bool) -> bool:
        place = self._places[term]
        more = self._service.has_more(place)
        if more is False or place.results >= self._most:
            return True
        # Solr's cursor ends by repeating, and past their last page some services repeat that.
        is_repeat = (term, tuple(hits)) in self._seen
        self._seen |= {(term, _name(request)), (term, tuple(hits))}
        if (term, _name(self._service.request(term, place))) in self._seen:
            self.found.stuck += bool(more and hits)
            return True
        # Copies of one text look like a repeated page, unless they have addresses.
        if more and is_repeat and (not hits or hits[0].url):
            self.found.stuck += bool(hits)
            return True
        return not (has_news or more)

    def _page(self, request: Request, previous: Json) -> Json:
        found, file = self.found, self._folder / _name(request)
        if self.last_page is not None and found.fetched + found.reused >= self.last_page:
            return None
        if file not in self._fresh and len(self._fresh) < self._client.provider.budget:
            try:
                reply = self._client.fetch(request, previous)
            except UnknownField:
                self._service.check_fields([], self._client.fetch)
                raise
            with replacing(file) as draft:
                draft.write_text(json.dumps({"request": request._asdict(), "reply": reply}))
            self._fresh.add(file)
            found.fetched += 1
            return reply
        if not file.exists():
            return None
        found.reused += 1
        try:
            return json.loads(file.read_bytes())["reply"]
        except (ValueError, LookupError, TypeError):
            raise SearchError(f"the stored page {file} is damaged: delete it") from None


def _name(request: Request) -> str:
    digest = hashlib.sha256(json.dumps(request, sort_keys=True).encode())
    return f"{digest.hexdigest()[:24]}.json"
