"""The default model's stages."""

from pathlib import Path

from ciqiao.align.lists import pair_ids
from ciqiao.align.outputs import Shortlist, Verdicts, WeightedRound
from ciqiao.align.weighted import loop
from ciqiao.align.weighted.describe import with_verdicts
from ciqiao.align.weighted.prepare import prepare_pairs
from ciqiao.contexts.outputs import WindowTables
from ciqiao.contexts.side_profiles import SideContexts, load_profiles
from ciqiao.regions import Regions, Side
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import checkpointed


@checkpointed
def shortlist_pairs(
    output: Shortlist,
    contexts: dict[Side, SideContexts],
    tables: WindowTables,
    regions: Regions,
    listed_sides: list[Side],
    known: Path | None,
    read: ReadSettings,
) -> None:
    # Not from the verdicts, so that rejecting a pair does not repeat this stage.
    trusted = pair_ids(known, tables.vocabulary.read(), regions, read)
    pairs, moments = prepare_pairs(load_profiles(contexts), trusted, regions, listed_sides)
    output.pairs.write(pairs)
    output.save_moments(moments)


@checkpointed
def iterate_weighted(
    output: WeightedRound,
    contexts: dict[Side, SideContexts],
    shortlist: Shortlist,
    verdicts: Verdicts,
    lists: int,
    previous: WeightedRound | None,
) -> None:
    pairs = with_verdicts(shortlist.pairs.read(), verdicts.known.read(), verdicts.rejected.read())
    before = previous.anchors.read() if previous else None
    scores, anchors, progress = loop.iterate(
        load_profiles(contexts), pairs, shortlist.moments(), before, lists
    )
    output.scores.write(scores)
    output.anchors.write(anchors)
    output.save_progress(progress)
