"""Filling the store with a job's results, under the names of its regions."""

import glob
from collections.abc import Mapping, Sequence
from pathlib import Path

from ciqiao.align.results import Evidence, for_regions
from ciqiao.align.rounds import EmRound, Trained, history
from ciqiao.align.selection import Choice
from ciqiao.contexts.tables import WindowTables
from ciqiao.corpus.shards import Shard
from ciqiao.learning.iterations import store_history
from ciqiao.regions import SIDES, Regions, Side, region_column, region_names
from ciqiao.workspace.store import Store

# The columns that are named for a region, by what follows the name.
_REGION_COLUMNS = {
    "vocabulary": ("", "_count"),
    "pairs": ("", "_id", "_count"),
    "shared_contexts": ("_id", "_count"),
}


def publish(
    store: Store,
    regions: Regions,
    shards: Mapping[Side, Sequence[Shard]],
    tables: WindowTables,
    choice: Choice,
    evidence: Evidence,
) -> None:
    """Fill the store's tables, but for those that are already current."""
    adopt_regions(store, regions)
    for side, name in region_names(regions).items():
        publish_text(store, name, shards[side])
    files = {
        "vocabulary": tables.vocabulary,
        "terms": tables.terms,
        "windows": tables.windows,
        "candidates": choice.candidates,
        "pairs": evidence.pairs,
        "shared_contexts": evidence.shared_contexts,
        "examples": evidence.examples,
    }
    for table, file in files.items():
        if _claim(store, table, file.path.parent):
            store.replace(table, for_regions(file.read(), regions))
    # Format 3 marked some pairs by their ranks, which now belong to others.
    store.run("results/forget_bridges")


def publish_text(store: Store, region: str, shards: Sequence[Shard]) -> None:
    if _claim(store, f"{region} snippets", shards[0].folder.parent):
        store.run("results/delete_snippets", side=region)
        for shard in shards:
            with store.viewing(shard=shard.snippets()):
                store.run("results/insert_snippets", side=region)


def publish_rounds(store: Store, model: str, rounds: Sequence[Trained]) -> None:
    """Keep the model's progress and, for `course`, the 2009 model's parameters."""
    store_history(store, model, history(rounds))
    if files := [each.parameters.path for each in rounds if isinstance(each, EmRound)]:
        store.run("papers/store_parameters", files=[glob.escape(str(file)) for file in files])
    else:
        store.run("papers/forget_parameters")


def adopt_regions(store: Store, regions: Regions) -> None:
    """Rename the columns for these regions. Whatever other regions left counts as outdated."""
    earlier = store.regions
    if earlier == regions:
        return
    for table, endings in _REGION_COLUMNS.items():
        # By way of the sides' names, since a region may move from one side to the other.
        columns = [side + ending for side in SIDES for ending in endings]
        renames = [(region_column(column, earlier), column) for column in columns]
        renames += [(column, region_column(column, regions)) for column in columns]
        for old, new in renames:
            store.connection.execute(f'ALTER TABLE "{table}" RENAME "{old}" TO "{new}"').fetchall()
    for region in earlier:
        store.run("results/delete_snippets", side=region.name)
    store.run("results/forget_origins")


def _claim(store: Store, result: str, checkpoint: Path) -> bool:
    """Record that a result comes from this checkpoint. False if it already did."""
    if store.rows("results/is_current", result=result, checkpoint=checkpoint.name):
        return False
    store.run("results/forget_origin", result=result)
    store.run("results/record_origin", result=result, checkpoint=checkpoint.name)
    return True
