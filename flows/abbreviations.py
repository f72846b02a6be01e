"""Mining abbreviations from text, and making them for full forms."""

from pathlib import Path
from typing import get_args

import polars as pl

from ciqiao.abbreviations.corpus import Corpus
from ciqiao.abbreviations.expand import store_model
from ciqiao.abbreviations.lists import check_not_result, read_forms, read_training_pairs
from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.job import DEFAULTS, job_flow, running
from ciqiao.flows.words import learn_sides
from ciqiao.learning.iterations import Iteration, outcome, store_history
from ciqiao.settings import Settings
from ciqiao.settings.abbreviations import Submodel
from ciqiao.tasks.abbreviations import (
    PAIRS,
    iterate_recovery,
    join_cuts,
    join_segmented,
    make_abbreviations,
    rank_abbreviations,
    start_recovery,
)
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say, step
from ciqiao.tasks.text import cut_shard, load_dictionary
from ciqiao.text.shards import Shard
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_parquet

RESULT = "abbreviations.tsv"


@job_flow
def abbreviations(
    sources: list[str], out: str, segmented: bool = False, settings: Settings = DEFAULTS
) -> dict[str, object]:
    """Mine abbreviations and their full forms into abbreviations.tsv.

    Args:
        sources: Files, folders or globs of text in either script.
        out: The workspace, for checkpoints and results.
        segmented: Whether the text already has spaces between its words.
        settings: Every setting. The defaults suit most text.
    """
    options = settings.abbreviations
    model = options.submodels or ["characters"], options.train, settings.read
    with running("abbreviations", out, settings, sources=sources, segmented=segmented) as run:
        workspace = run.workspace
        check_not_result(workspace.root / RESULT, options.train)
        read_training_pairs(options.train, settings.read)
        shards = read_corpora(workspace, {"text": sources}, settings)["text"]
        text = join_segmented(workspace, shards) if segmented else _cut(workspace, shards, settings)

        with step("Recovering single characters"):
            course = [start_recovery(workspace, text, *model)]
            history: list[Iteration] = []
            pair_counts = []
            for number in range(1, options.iterations + 1):
                course.append(iterate_recovery(workspace, course[0], course[-1]))
                history.append(Iteration.load(course[-1]))
                pair_counts.append(len(read_parquet(course[-1] / PAIRS)))
                say(f"Iteration {number}: {pair_counts[-1]:,} pairs")
                if history[-1].converged:
                    break

        with step("Ranking pairs"):
            ranked = rank_abbreviations(
                workspace, text, course[0], course[-1], options.min_count, *model
            )
            pairs = read_parquet(ranked / PAIRS)
            pairs = pairs.insert_column(3, (pl.col("score") >= options.min_score).alias("accepted"))
            with workspace.store(write=True) as store:
                store_model(store, Corpus.load(text), pairs)
                store_history(store, "abbreviations", history)
            workspace.write_table(RESULT, pairs)
        run.summary.update(
            pairs=len(pairs),
            accepted=pairs["accepted"].sum(),
            recovery=outcome(history),
            pairs_by_iteration=pair_counts,
        )
    return run.summary


@job_flow
def abbreviate(file: str, out: str, settings: Settings = DEFAULTS) -> dict[str, object]:
    """Abbreviate a list of full forms into abbreviations.tsv.

    Args:
        file: The full forms, one to a line or in a table's column `full`.
        out: The workspace, for checkpoints and results.
        settings: Every setting. `abbreviations.train` names pairs to learn from.
    """
    options, text, path = settings.abbreviations, settings.text, Path(file).expanduser()
    submodels = options.submodels or list(get_args(Submodel))
    with running("abbreviate", out, settings, file=file) as run:
        workspace = run.workspace
        check_not_result(workspace.root / RESULT, path, options.train)
        forms = read_forms(path, settings.read)
        with step("Abbreviating"):
            lexicon = load_dictionary(
                workspace, text.dictionary, text.user_dictionary, settings.read
            )
            made = make_abbreviations(
                workspace, path, lexicon.folder, submodels, options.train, settings.read
            )
        pairs = read_parquet(made / PAIRS)
        workspace.write_table(RESULT, pairs)
        run.summary.update(forms=len(forms), abbreviated=pairs["full"].n_unique())
    return run.summary


def _cut(workspace: Workspace, shards: list[Shard], settings: Settings) -> Path:
    text = settings.text
    dictionary = load_dictionary(workspace, text.dictionary, text.user_dictionary, settings.read)
    # The corpus's own abbreviations are in no dictionary, and would fall apart.
    lexicon = learn_sides(workspace, {"abbreviations": shards}, dictionary, settings)
    lexicon = lexicon["abbreviations"].folder
    with step("Cutting"):
        cuts = map_shards(cut_shard, workspace, shards, lexicon, text.segmenter)
        return join_cuts(workspace, shards, cuts, lexicon)
