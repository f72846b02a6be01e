"""The default model's stages."""

from pathlib import Path

from ciqiao.align.lists import pair_ids
from ciqiao.align.outputs import Shortlist, Verdicts, WeightedRound, WindowMatches
from ciqiao.align.weighted import loop
from ciqiao.align.weighted.prepare import prepare_pairs
from ciqiao.align.weighted.window_join import match_windows
from ciqiao.contexts.outputs import WindowTables
from ciqiao.contexts.side_profiles import SideContexts, load_profiles
from ciqiao.regions import Regions, Side
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import checkpointed, transient


@transient
def join_windows(output: WindowMatches, tables: WindowTables) -> None:
    output.pairs.write(match_windows(tables, output.folder))


@transient
def shortlist_pairs(
    output: Shortlist,
    contexts: dict[Side, SideContexts],
    tables: WindowTables,
    matches: WindowMatches,
    regions: Regions,
    listed_sides: list[Side],
    known: Path | None,
    read: ReadSettings,
) -> None:
    # Not from the verdicts, so that rejecting a pair does not repeat this stage.
    vocabulary = tables.vocabulary.read()
    trusted = pair_ids(known, vocabulary, regions, read)
    given = load_profiles(contexts), vocabulary, matches.pairs.read(), trusted
    output.save(prepare_pairs(*given, regions, listed_sides))


@checkpointed
def iterate_weighted(
    output: WeightedRound,
    contexts: dict[Side, SideContexts],
    shortlist: Shortlist,
    verdicts: Verdicts,
    lists: int,
    previous: WeightedRound | None,
) -> None:
    given = loop.Given(
        load_profiles(contexts),
        shortlist.finalists(),
        verdicts.known.read(),
        verdicts.rejected.read(),
        lists,
    )
    scores, anchors, progress = loop.iterate(given, previous.anchors.read() if previous else None)
    output.scores.write(scores)
    output.anchors.write(anchors)
    output.save_progress(progress)
