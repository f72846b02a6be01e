"""The stages that only mixed text, or more than two regions, need."""

import polars as pl

from ciqiao.align.stored import create_side_views
from ciqiao.align.synonyms.identification import RegionCorpora
from ciqiao.align.synonyms.sets import SYNONYMS, concepts_table, synonyms_table
from ciqiao.align.synonyms.within import RegionSynonyms
from ciqiao.align.weighted.pruning import SavedCandidates
from ciqiao.contexts.side_profiles import SideContexts, load_profiles
from ciqiao.corpus.shards import Shard
from ciqiao.regions import Side
from ciqiao.tasks.stage import checkpointed, retried
from ciqiao.workspace import Workspace


@checkpointed
def divide_by_region(output: RegionCorpora, shards: list[Shard]) -> None:
    output.divide(shards)


@checkpointed
def score_synonyms(
    output: RegionSynonyms,
    contexts: dict[Side, SideContexts],
    candidates: SavedCandidates,
    min_confidence: float,
) -> None:
    output.find(load_profiles(contexts), candidates.pruned(), min_confidence)


@retried
def write_synonyms(
    workspace: Workspace, parts: list[Workspace], within: list[RegionSynonyms]
) -> dict[str, int]:
    table = synonyms_table([*map(_pairs, parts), *(each.pairs.read() for each in within)])
    workspace.write_table(SYNONYMS, table)
    return {"synonyms": len(table), "sets": table["set"].n_unique()}


@retried
def write_concepts(workspace: Workspace, parts: list[Workspace]) -> int:
    table = concepts_table(dict(zip((p.root.name for p in parts), map(_pairs, parts), strict=True)))
    workspace.write_table("pairs.tsv", table)
    return len(table)


def _pairs(part: Workspace) -> pl.DataFrame:
    with part.store() as store:
        create_side_views(store)
        return store.frame("report/side_pairs")
