"""Choosing the pairs, and putting them with their evidence where users and tools read them."""

from collections.abc import Sequence

import polars as pl

from ciqiao.align.lists import NamedTerms, Verdicts
from ciqiao.align.parallel.stages import Confirmed
from ciqiao.align.parallel.stored import forget_alignment, store_alignment
from ciqiao.align.publishing import adopt_regions, publish, publish_rounds, publish_text
from ciqiao.align.results import PAIR_COLUMNS, Evidence, for_regions, listed_tables, pairs_table
from ciqiao.align.rounds import Trained
from ciqiao.align.selection import Choice, choose
from ciqiao.align.shared_contexts import EXAMPLES, examples, shared_contexts
from ciqiao.align.weighted.window_join import shared_windows
from ciqiao.contexts.side_profiles import SideContexts, load_profiles
from ciqiao.contexts.tables import WindowTables
from ciqiao.corpus.shards import Shard
from ciqiao.regions import REGIONS, SIDES, Regions, Side
from ciqiao.runtime.threads import at_once, side_by_side
from ciqiao.settings.align import Assignment
from ciqiao.tasks.stage import checkpointed, retried
from ciqiao.workspace import Workspace


@checkpointed
def choose_pairs(
    output: Choice,
    trained: Trained,
    verdicts: Verdicts,
    has_lists: bool,
    assignment: Assignment,
    min_confidence: float,
) -> None:
    given = trained.scores.read(), verdicts.known.read(), verdicts.rejected.read()
    pairs, candidates = choose(*given, has_lists, assignment, min_confidence)
    output.pairs.write(pairs)
    output.candidates.write(candidates)


@checkpointed
def gather_evidence(
    output: Evidence,
    choice: Choice,
    tables: WindowTables,
    contexts: dict[Side, SideContexts],
    regions: Regions,
) -> None:
    pairs, vocabulary = choice.pairs.read(), tables.vocabulary.read()
    output.pairs.write(pairs_table(pairs, vocabulary, regions))
    shared, windows = at_once(
        lambda: shared_contexts(pairs, load_profiles(contexts), vocabulary),
        lambda: shared_windows(tables, pairs, EXAMPLES, output.folder),
    )
    output.shared_contexts.write(shared)
    given = windows, shared, vocabulary
    shown = side_by_side(lambda side: examples(side, contexts[side].sample.read(), *given), SIDES)
    output.examples.write(pl.concat(shown))


@retried
def store_results(
    workspace: Workspace,
    regions: Regions,
    shards: dict[Side, list[Shard]],
    tables: WindowTables,
    choice: Choice,
    evidence: Evidence,
    model: str,
    rounds: Sequence[Trained],
) -> None:
    """Fill the store in one transaction."""
    with workspace.store(write=True) as store:
        publish(store, regions, shards, tables, choice, evidence)
        publish_rounds(store, model, rounds)
        if isinstance(evidence, Confirmed):
            aligned = evidence.alignment(), evidence.aligned_pairs.read(), evidence.history()
            store_alignment(store, *aligned)
        else:
            forget_alignment(store)


@retried
def forget_results(workspace: Workspace, shards: dict[str, list[Shard]]) -> None:
    """Leave the store with no pairs, and with no text but that of a lone region, if given."""
    with workspace.store(write=True) as store:
        store.run("results/forget_pairs")
        store.run("papers/forget_parameters")
        forget_alignment(store)
        first, *others = REGIONS.values()
        adopt_regions(store, (first, next((r for r in others if r.name in shards), others[0])))
        for name, own in shards.items():
            publish_text(store, name, own)


@retried
def write_results(
    workspace: Workspace,
    regions: Regions,
    shards: dict[Side, list[Shard]],
    named: NamedTerms,
    tables: WindowTables,
    choice: Choice,
    evidence: Evidence,
    listed_sides: list[Side],
) -> dict[str, int]:
    """Write the TSV files, and count their rows."""
    results = {"pairs": evidence.pairs.read(*PAIR_COLUMNS)}
    if listed_sides:
        results |= listed_tables(named, tables, choice, listed_sides[0], shards)
    for name, table in results.items():
        workspace.write_table(f"{name}.tsv", for_regions(table, regions))
    return {name: len(table) for name, table in results.items()}
