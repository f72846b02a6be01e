"""Choosing the pairs, and putting them with their evidence where users and tools read them."""

from pathlib import Path

import polars as pl

from ciqiao.align import selection
from ciqiao.align.evidence import examples, shared_contexts
from ciqiao.align.results import PAIR_COLUMNS, candidates_table, pairs_table, unmatched_table
from ciqiao.contexts.sides import Profiles
from ciqiao.contexts.vocabulary import SIDES, Side
from ciqiao.settings.align import Assignment
from ciqiao.tasks.stage import checkpointed, retried
from ciqiao.text.shards import Shard
from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store
from ciqiao.workspace.tables import read_parquet


@checkpointed
def choose_pairs(
    folder: Path,
    trained: Path,
    verdicts: Path,
    has_lists: bool,
    assignment: Assignment,
    min_confidence: float,
) -> None:
    scores = read_parquet(trained / "scores.parquet")
    if "confidence" in scores.columns:
        pairs = selection.weighted_pairs(scores, has_lists, assignment, min_confidence)
        candidates = selection.weighted_candidates(scores)
    else:
        known, rejected = (read_parquet(verdicts / f"{n}.parquet") for n in ("known", "rejected"))
        scores = scores.join(rejected, on=SIDES, how="anti", maintain_order="left")
        pairs = selection.paper_pairs(scores, known, has_lists, assignment)
        candidates = selection.paper_candidates(scores)
    pairs.write_parquet(folder / "chosen.parquet")
    candidates.write_parquet(folder / "candidates.parquet", compression="lz4")


@checkpointed
def gather_evidence(folder: Path, chosen: Path, windows: Path, sides: dict[Side, Path]) -> None:
    pairs = read_parquet(chosen / "chosen.parquet")
    vocabulary = read_parquet(windows / "vocabulary.parquet")
    pairs_table(pairs, vocabulary).write_parquet(folder / "pairs.parquet")
    contexts = shared_contexts(
        pairs, Profiles.load(sides["cn"]), Profiles.load(sides["tw"]), vocabulary
    )
    contexts.write_parquet(folder / "shared_contexts.parquet")
    pl.concat(
        examples(side, read_parquet(sides[side] / "sample.parquet"), contexts, vocabulary)
        for side in SIDES
    ).write_parquet(folder / "examples.parquet")


@retried
def store_results(
    workspace: Workspace,
    shards: dict[str, list[Shard]],
    windows: Path,
    chosen: Path,
    evidence: Path,
) -> None:
    """Fill the store's tables in one transaction, but for those that are already current."""
    tables = {
        **dict.fromkeys(("vocabulary", "terms", "windows"), windows),
        "candidates": chosen,
        **dict.fromkeys(("pairs", "shared_contexts", "examples"), evidence),
    }
    with workspace.store(write=True) as store:
        for side, own in shards.items():
            if _claim(store, f"{side} snippets", own[0].folder.parent):
                store.run("results/delete_snippets", side=side)
                for shard in own:
                    with store.viewing(shard=shard.snippets()):
                        store.run("results/insert_snippets", side=side)
        for table, folder in tables.items():
            if _claim(store, table, folder):
                store.replace(table, read_parquet(folder / f"{table}.parquet"))


def _claim(store: Store, result: str, checkpoint: Path) -> bool:
    """Record that a result comes from this checkpoint. False if it already did."""
    if store.rows("results/is_current", result=result, checkpoint=checkpoint.name):
        return False
    store.run("results/forget_origin", result=result)
    store.run("results/record_origin", result=result, checkpoint=checkpoint.name)
    return True


@retried
def write_results(
    workspace: Workspace,
    listed_sides: list[Side],
    named: Path,
    windows: Path,
    chosen: Path,
    evidence: Path,
) -> dict[str, int]:
    """Write the TSV files, and count their rows."""
    pairs = read_parquet(evidence / "pairs.parquet")
    tables = {"pairs": pairs.select(PAIR_COLUMNS)}
    if listed_sides:
        vocabulary = read_parquet(windows / "vocabulary.parquet")
        terms = read_parquet(windows / "terms.parquet")
        candidates = read_parquet(chosen / "candidates.parquet")
        tables["candidates"] = candidates_table(candidates, listed_sides[0], terms, vocabulary)
        tables["unmatched"] = unmatched_table(
            read_parquet(named / "named.parquet"),
            pairs.select(cn="cn_id", tw="tw_id"),
            candidates,
            vocabulary,
        )
    for name, table in tables.items():
        workspace.write_table(f"{name}.tsv", table)
    for name in {"candidates", "unmatched"} - set(tables):
        (workspace.root / f"{name}.tsv").unlink(missing_ok=True)
    return {name: len(table) for name, table in tables.items()}
