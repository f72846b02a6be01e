"""The stages that fetch text, where a source is a search service."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ciqiao.corpus.shards import Shard
from ciqiao.flows.corpus import read_all, read_corpora
from ciqiao.formats.lists import read_terms
from ciqiao.localise.finding import find_files
from ciqiao.regions import SIDES, Side
from ciqiao.settings import Settings
from ciqiao.sources.corpus import CorpusFile
from ciqiao.sources.search import check_has_start, find_providers, is_search_source
from ciqiao.sources.search.queries import Batch, affordable, shares, spelt
from ciqiao.sources.sides import Sides
from ciqiao.tasks.corpus import load_dictionary
from ciqiao.tasks.progress import step
from ciqiao.tasks.search import doubtful_terms, find_keywords, search_terms
from ciqiao.workspace import Workspace
from ciqiao.workspace.store import flush_writes

# Each side's folders of snippets, one for each of its search sources.
Fetched = Mapping[Side, Sequence[Path]]
SECONDS_A_DAY = 86_400


def search_rounds(
    workspace: Workspace, sides: Sides, settings: Settings, *, renew: bool = False
) -> Iterator[Fetched]:
    """The snippets to align, then the same with more on the pairs that aligning left in doubt.

    Store each round's pairs before taking the next. Without search sources there is one round.
    `renew` lets old pages be fetched again.
    """
    stale_before = time.time() - settings.search.refresh_days * SECONDS_A_DAY if renew else 0
    search = _Search(workspace, sides, settings, stale_before)
    check_has_start(sides, settings.search)
    unlisted = [side for side in search.sides_searched() if side not in sides.lists]
    rounds = settings.search.rounds if unlisted and not sides.lists else 0
    for_seeds, for_keywords, *for_rounds = shares(rounds)

    for side in search.sides_searched():
        region = sides.region(side)
        if listed := sides.lists.get(side):
            search.ask(side, "its terms", read_terms(listed, settings.read, region.name))
        elif seeds := settings.search.seeds:
            search.ask(side, "seeds", spelt(read_terms(seeds, settings.read), region), for_seeds)
    if unlisted:
        words = search.keywords()
        for side in unlisted:
            search.ask(side, "keywords", words, for_keywords, is_ranked=True)
    yield search.fetched()

    for share in for_rounds:
        flush_writes()
        before, doubtful = search.fetched(), doubtful_terms(workspace)
        # Asking each side for its own term alone would make any two words look regional.
        for side in unlisted if doubtful else ():
            search.ask(side, "doubtful pairs", doubtful, share, is_ranked=True)
        if search.fetched() == before:
            return
        yield search.fetched()


def read_sides(
    workspace: Workspace, sides: Sides, settings: Settings, fetched: Fetched | None = None
) -> dict[str, list[Shard]]:
    """Each region's shards, from its files and from a round's snippets: by default the first's."""
    if fetched is None:
        fetched = next(search_rounds(workspace, sides, settings))
    names = {side: sides.region(side).name for side in SIDES}
    return read_corpora(
        workspace,
        {name: _files(sides, side) for side, name in names.items()},
        settings,
        {name: fetched[side] for side, name in names.items()},
    )


@dataclass
class _Search:
    """What each side's providers have been asked so far, and the snippets that came of it."""

    workspace: Workspace
    sides: Sides
    settings: Settings
    stale_before: float
    _batches: dict[tuple[Side, str], list[Batch]] = field(default_factory=dict)
    _folders: dict[tuple[Side, str], Path] = field(default_factory=dict)

    def sides_searched(self) -> list[Side]:
        return [side for side in SIDES if any(map(is_search_source, self.sides.sources[side]))]

    def fetched(self) -> Fetched:
        return {
            side: [folder for (its, _), folder in self._folders.items() if its == side]
            for side in SIDES
        }

    def ask(
        self,
        side: Side,
        what: str,
        terms: list[str],
        share: float | None = None,
        *,
        is_ranked: bool = False,
    ) -> None:
        """Of ranked terms, each provider is asked as many new ones as its budget suits."""
        region, options = self.sides.region(side), self.settings.search
        for name, provider in find_providers(self.sides.sources[side], options).items():
            batches = self._batches.setdefault((side, name), [])
            chosen = terms
            if is_ranked and share:
                chosen = affordable(spelt(terms, region), batches, share, provider.budget)
            batches.append(Batch(chosen, share))
            with step(f"Searching {name} ({region.name}) for {what}"):
                self._folders[side, name] = search_terms(
                    self.workspace, name, region.name, [*batches], options, self.stale_before
                )

    def keywords(self) -> list[str]:
        """Judged by both sides' files and the snippets so far."""
        workspace, text, read = self.workspace, self.settings.text, self.settings.read
        with step("Choosing keywords"):
            names = {side: self.sides.region(side).name for side in SIDES}
            files = {name: find_files(_files(self.sides, side)) for side, name in names.items()}
            readings = list(read_all(workspace, files, self.settings).values())
            for side, held in zip(SIDES, readings, strict=True):
                held.extend(map(CorpusFile, self.fetched()[side]))
            dictionary = load_dictionary(workspace, text.dictionary, text.user_dictionary, read)
            return find_keywords(readings, dictionary)


def _files(sides: Sides, side: Side) -> list[str]:
    return [source for source in sides.sources[side] if not is_search_source(source)]
