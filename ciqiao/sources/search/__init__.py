"""Search services as a source of snippets, written `search:NAME`. Cheap to import."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ciqiao.errors import CiqiaoError, InputError

if TYPE_CHECKING:
    from ciqiao.settings.search import Provider, SearchSettings
    from ciqiao.sources.sides import Sides

PREFIX = "search:"


class SearchError(CiqiaoError):
    """A service refuses, and asking again will not help."""


class PassingFault(SearchError):
    """A service fails in a way that may pass. `patience` stretches the waits between tries."""

    def __init__(self, message: str, retry_after: float = 0, patience: float = 1) -> None:
        super().__init__(message)
        self.retry_after, self.patience = retry_after, patience


class UnknownField(SearchError):
    """A service refuses a query on a field that it does not have."""


class UnsuitedRequest(Exception):
    """A reply has shown how to adapt the request, which is then sent again at once."""


def is_search_source(source: str) -> bool:
    return source.startswith(PREFIX)


def find_providers(sources: Iterable[str], settings: "SearchSettings") -> dict[str, "Provider"]:
    """The providers that the search sources among these name."""
    names = [source.removeprefix(PREFIX) for source in sources if is_search_source(source)]
    for name in names:
        if name not in settings.providers:
            raise InputError(
                f"{PREFIX}{name}: the settings have no [search.providers.{name}] table. "
                "Describe the service in a file, and give that as --config."
            )
    return {name: settings.providers[name] for name in names}


def check_has_start(sides: "Sides", settings: "SearchSettings") -> None:
    """Refuse a job that has only search sources, and nothing to ask them."""
    sources = [source for given in sides.sources.values() for source in given]
    if all(map(is_search_source, sources)) and not (sides.lists or settings.seeds):
        raise InputError(
            f"{sources[0]}: a search needs words to start from. Give --seeds FILE, or files of "
            "text for one side."
        )
