"""How snippets are fetched from a search service."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self
from urllib.parse import parse_qsl, urlsplit

from pydantic import Field, create_model, model_validator

from ciqiao.regions import REGIONS, Region
from ciqiao.settings.section import Section

# These match a name without its case and punctuation: X-Api-Key is xapikey.
_SECRET_NAME = re.compile(
    r".*(password|passwd|passphrase|secret|credentials?|authorization"
    r"|(api|app|access|auth|bearer|client|licen[cs]e|private|secret|subscription|user)(key|token))"
    r"|pass|pwd|auth|jwt|x(key|token)"
)
# Deep in a query these are more likely the names of a document's fields.
_OUTER_SECRET_NAMES = ("key", "token")
PLACEHOLDER = re.compile(r"\{(term|page|offset|size|cursor)\}")

if TYPE_CHECKING:
    _RegionTables = Section
else:
    _RegionTables = create_model(
        "RegionTables",
        __base__=Section,
        **{
            name: (
                dict[str, Any],
                Field(default_factory=dict, description=f"Further parameters for {each.label}."),
            )
            for name, each in REGIONS.items()
        },
    )


class Provider(_RegionTables):
    """One search service. A table named for a region adds parameters to that region's queries."""

    kind: Literal["searxng", "serpapi", "opensearch", "solr", "json"]
    """The service's protocol. `opensearch` also speaks to Elasticsearch."""
    url: str
    """The address that takes a query, such as https://search.example.org/search."""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """Sent with every query. {term}, {page}, {offset}, {size} and {cursor} are filled in."""

    key_env: str | None = None
    """The environment variable that holds the key."""
    key_secret: str | None = None
    """The Prefect Secret block that holds the key, if the environment does not."""
    key_header: str | None = None
    """The header that carries the key, if not Authorization."""
    key_parameter: str | None = None
    """The query parameter that carries the key, in place of a header."""

    budget: int = Field(default=1000, ge=0)
    """The most pages to fetch for each side, counting those that the workspace already holds."""
    requests_per_second: float = Field(default=1.0, gt=0)
    """The most requests to send in a second."""
    timeout_seconds: float = Field(default=60.0, gt=0)
    """How long to wait for a reply."""
    retries: int = Field(default=5, ge=0)
    """How often to ask again after a fault that may pass."""
    max_reply_mb: float = Field(default=10.0, gt=0)
    """The largest reply to accept, in MB."""

    page_size: int | None = Field(None, ge=1, le=1000)
    """Results to ask for on a page. By default 100 for OpenSearch and Solr, 50 for Baidu, or 10."""
    text_field: str = "text"
    """json, opensearch and solr: the field of a result that holds its text."""
    url_field: str = "url"
    """json, opensearch and solr: the field of a result that holds its address."""
    results_field: str = "results"
    """json: where the reply lists its results, such as web.results. Empty for a bare list."""
    more_field: str | None = None
    """json: a field that is set while more pages follow. Its value is the next {cursor}."""
    first_cursor: str | None = None
    """json: the {cursor} of the first page. By default none is sent, but * for cursorMark."""
    error_field: str = "error"
    """json: a field that is set when the query failed."""
    method: Literal["GET", "POST"] = "GET"
    """json: POST sends the parameters as a JSON body."""
    first_page: int = Field(default=1, ge=0)
    """json: the {page} of the first page."""

    def parameters_for(self, region: Region) -> dict[str, Any]:
        return self.parameters | getattr(self, region.name)

    @model_validator(mode="after")
    def _check(self) -> Self:
        address = urlsplit(self.url)
        if address.scheme not in ("http", "https") or not address.hostname:
            raise ValueError("url must start with http:// or https:// and name a host")
        tables = [self.parameters, *(getattr(self, name) for name in REGIONS)]
        # Settings are recorded in the workspace and shown by Prefect.
        outer = [*_OUTER_SECRET_NAMES, _plain(self.key_parameter or "key")]
        secrets = list(_secrets([dict(parse_qsl(address.query)), *tables], outer))
        if "@" in address.netloc or secrets:
            raise ValueError(
                f"a key may not stand in the settings ({secrets[0] if secrets else 'url'}): "
                "use key_env or key_secret"
            )
        if self.kind == "serpapi" and not (self.key_env or self.key_secret):
            raise ValueError("SerpApi needs a key: set key_env or key_secret")
        if self.kind == "json" and "{term}" not in str(tables):
            raise ValueError("one of the parameters must hold {term}")
        if "{cursor}" in str(tables) and not self.more_field:
            raise ValueError("{cursor} needs more_field, the field that holds the next cursor")
        return self


def _secrets(value: object, also: list[str]) -> Iterator[str]:
    """The names of parameters, at any depth, that seem to spell out a key."""
    if isinstance(value, list):
        for item in value:
            yield from _secrets(item, also)
    elif isinstance(value, dict):
        for name, item in value.items():
            is_named = _plain(name) in also or _SECRET_NAME.fullmatch(_plain(name))
            if is_named and not isinstance(item, bool) and not PLACEHOLDER.search(str(item)):
                yield name
            yield from _secrets(item, [])


def _plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


class SearchSettings(Section):
    """How snippets are fetched from a search service."""

    providers: dict[Annotated[str, Field(pattern=r"^[\w-]+$")], Provider] = Field(
        default_factory=dict
    )
    """Search services by name. The source `search:NAME` queries one."""
    results: int = Field(default=1000, ge=1, le=1000)
    """The most results to fetch for a term."""
    excluded_sites: tuple[str, ...] = ()
    """Domains to leave out, besides those known to convert script by machine."""
    seeds: Path | None = None
    """Words of your field, in any script. A side without a term list is first asked for these."""
    rounds: int = Field(default=1, ge=0, le=10)
    """How often mining asks for more on its doubtful pairs, and then mines again."""
    refresh_days: float = Field(default=7.0, ge=0)
    """The age at which a refresh fetches a stored page again. No other job does."""
