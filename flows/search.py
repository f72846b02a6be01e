"""The stage that stands in for reading, where a source is a search service."""

from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.settings import Settings
from ciqiao.sources.search import PREFIX, find_providers
from ciqiao.sources.search.pages import Batch
from ciqiao.tasks.progress import step
from ciqiao.tasks.search import search_terms
from ciqiao.workspace import Workspace


def fetch_snippets(
    workspace: Workspace, side: str, sources: list[str], terms: list[str], settings: Settings
) -> list[Path]:
    """Query each search source for a side's terms. The folders suit `read_corpora`'s `fetched`."""
    folders = []
    for name in find_providers(sources, settings.search):
        if not terms:
            raise InputError(
                f"{PREFIX}{name}: a search needs terms to ask for. Give --{side}-terms."
            )
        with step(f"Searching {name} for {side} terms"):
            folders.append(search_terms(workspace, name, side, [Batch(terms)], settings.search))
    return folders
