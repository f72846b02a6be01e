"""What each kind of service is asked, and how its replies are read. Nothing here does I/O."""

from ciqiao.regions import Region
from ciqiao.settings.search import Provider
from ciqiao.sources.search.services.described import Hit, JsonService, Place, Request
from ciqiao.sources.search.services.opensearch import OpenSearch
from ciqiao.sources.search.services.searxng import Searxng
from ciqiao.sources.search.services.serpapi import SerpApi
from ciqiao.sources.search.services.solr import Solr

__all__ = ["Hit", "JsonService", "Place", "Request", "service_for"]

_KINDS = {
    "json": JsonService,
    "opensearch": OpenSearch,
    "searxng": Searxng,
    "serpapi": SerpApi,
    "solr": Solr,
}


def service_for(provider: Provider, region: Region) -> JsonService:
    return _KINDS[provider.kind](provider, region)
