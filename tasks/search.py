"""Choosing what to ask a search service, and fetching one side's snippets from it."""

import os
import re
from contextlib import closing
from functools import partial
from pathlib import Path

from prefect.blocks.system import Secret

from ciqiao.align.stored import create_side_views
from ciqiao.corpus.keywords import count_words, keywords
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.errors import InputError
from ciqiao.regions import REGIONS
from ciqiao.settings.search import Provider, SearchSettings
from ciqiao.sources.corpus import CorpusFile
from ciqiao.sources.search import PREFIX, SearchError
from ciqiao.sources.search.cleaning import snippet_lines
from ciqiao.sources.search.client import Client
from ciqiao.sources.search.pages import harvest
from ciqiao.sources.search.queries import Batch, in_turn
from ciqiao.sources.search.services import service_for
from ciqiao.tasks.progress import advance, say
from ciqiao.tasks.stage import retried
from ciqiao.workspace import Workspace

# More text is not asked for on a pair with this confidence.
SURE = 0.9


@retried
def search_terms(
    workspace: Workspace,
    name: str,
    side: str,
    batches: list[Batch],
    settings: SearchSettings,
    stale_before: float = 0,
) -> Path:
    """A folder of Parquet snippets. Only pages that the workspace lacks are fetched."""
    source, provider, region = PREFIX + name, settings.providers[name], REGIONS[side]

    def tell(message: str) -> None:
        say(f"{source} ({side}): {message}")

    def write(folder: Path) -> None:
        lines, left_out = snippet_lines(found.hits, region, source, settings.excluded_sites)
        lines.write_parquet(folder / "snippets.parquet", compression="lz4")
        reasons = "".join(f"; left out {count} {reason}" for reason, count in left_out.items())
        tell(f"{len(lines)} snippets from {sum(map(len, found.hits.values()))} results{reasons}")

    pages = workspace.search_pages / name / side
    try:
        service = service_for(provider, region)
        with closing(Client(service, partial(_find_key, source, provider), tell)) as client:
            found = harvest(client, batches, settings.results, pages, advance, stale_before)
    except SearchError as error:
        raise SearchError(f"{source} ({side}): {error}. Pages fetched so far are kept.") from None
    tell(f"{found.fetched} pages fetched, {found.reused} already held")
    if found.cut_short and batches[-1].share in (None, 1):
        tell(f"the budget of {provider.budget} pages is spent; {found.cut_short} terms have more")
    if found.stuck:
        tell(f"{found.stuck} terms have more results, but the next page was the same: check paging")
    if nameless := sum(not hit.url for hits in found.hits.values() for hit in hits):
        tell(f"{nameless} results have no address in url_field, so their sites are not checked")
    inputs = [source, side, list(found.hits.items()), settings.excluded_sites]
    return workspace.checkpoints.get_or_build("search_snippets", inputs, write)


@retried
def find_keywords(readings: list[list[CorpusFile]], dictionary: SavedLexicon) -> list[str]:
    """The words that mark either of the two sides, best first."""
    lexicon = dictionary.lexicon()
    first, second = (
        count_words([part for reading in side for part in reading.parts()], lexicon)
        for side in readings
    )
    return in_turn(keywords(first, second, lexicon), keywords(second, first, lexicon))


@retried
def doubtful_terms(workspace: Workspace) -> list[str]:
    """Both terms of each stored pair that is not sure, likeliest pair first."""
    with workspace.store() as store:
        create_side_views(store)
        rows = store.rows("queries/doubtful_pairs", sure=SURE)
    return [term for row in rows for term in row.values()]


def _find_key(source: str, provider: Provider) -> str | None:
    if provider.key_env and (key := os.environ.get(provider.key_env, "").strip()):
        return key
    if provider.key_secret:
        try:
            return str(Secret.load(provider.key_secret, _sync=True).get()).strip()  # type: ignore[call-arg, union-attr]
        except ValueError:
            raise InputError(
                f"{source}: Prefect has no Secret block of the key_secret's name"
            ) from None
    if provider.key_env:
        # It may be the key itself, written in place of its name.
        is_name = re.fullmatch(r"[A-Z]+\d?(_[A-Z]+\d?)*", provider.key_env)
        name = provider.key_env if is_name else "that key_env names"
        raise InputError(f"{source}: the environment variable {name} is not set")
    return None
