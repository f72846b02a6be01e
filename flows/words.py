"""Learning a corpus's own words: HIO's inner and outer iterations."""

from collections.abc import Mapping
from functools import partial

import polars as pl

from ciqiao.corpus.batches import Batch, batches_of
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.corpus.shards import Shard
from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.job import DEFAULTS, job_flow, running
from ciqiao.learning.iterations import outcome
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.threads import in_threads
from ciqiao.settings import Settings
from ciqiao.settings.words import WordsSettings
from ciqiao.tasks import words as tasks
from ciqiao.tasks.corpus import load_dictionary
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say, step
from ciqiao.words.checkpoints import (
    Generated,
    History,
    Learned,
    Round,
    TermTable,
    Validated,
    scores_by_step,
)
from ciqiao.words.validation import Criteria
from ciqiao.workspace import Workspace

# The memory that learning one corpus may take, at the default `max_candidates`.
GB_A_CORPUS = 2
EVALUATION = "word-evaluation.tsv"


@job_flow
def words(
    sources: list[str], out: str, gold: str | None = None, settings: Settings = DEFAULTS
) -> dict[str, object]:
    """Find the words of a corpus that the dictionary lacks.

    Args:
        sources: Files, folders or globs of Chinese text, in either script.
        out: The workspace folder, for checkpoints and words.tsv.
        gold: Text cut into words by spaces, to evaluate against. It never affects the results.
        settings: Every other setting.
    """
    with running("words", out, settings, sources=sources, gold=gold) as run:
        workspace, text = run.workspace, settings.text
        dictionary = load_dictionary(
            workspace, text.dictionary, text.user_dictionary, settings.read
        )
        corpora = read_corpora(workspace, {"text": sources}, settings)
        history = _learn(workspace, corpora, dictionary, settings)["text"]
        learned = history.learned
        if gold:
            scores = _evaluate(workspace, history, dictionary, gold, settings)
            run.summary["evaluation"] = scores.to_dicts()
        tasks.write_words(workspace, {"text": learned}, learned)
        run.summary |= {
            "lexicon": learned.folder.name,
            "candidates": len(learned.scores.read("score")),
            "accepted": learned.listed.read("accepted")["accepted"].sum(),
            "outcome": outcome(history.outer),
        }
    return run.summary


def learn_sides(
    workspace: Workspace,
    corpora: Mapping[str, list[Shard]],
    dictionary: SavedLexicon,
    settings: Settings,
) -> dict[str, Learned]:
    """Learn each corpus's words, but at once: half of the work cannot be shared out."""
    histories = _learn(workspace, corpora, dictionary, settings)
    return {corpus: history.learned for corpus, history in histories.items()}


def _learn(
    workspace: Workspace,
    corpora: Mapping[str, list[Shard]],
    dictionary: SavedLexicon,
    settings: Settings,
) -> dict[str, History]:
    learn = partial(_iterate, workspace, dictionary=dictionary, settings=settings.words)
    at_once = min(len(corpora), int(settings.run.memory_gb // GB_A_CORPUS))
    with step("Learning words"):
        histories = dict(zip(corpora, in_threads(learn, corpora.values(), at_once), strict=True))
    with workspace.store(write=True) as store:
        for corpus, history in histories.items():
            history.store(store, corpus)
            for remark in [outcome(history.outer), *history.learned.remarks.read()["remark"]]:
                say(f"Words ({corpus}): {remark}")
    return histories


def _iterate(
    workspace: Workspace, shards: list[Shard], dictionary: SavedLexicon, settings: WordsSettings
) -> History:
    """The paper's Fig. 3."""
    batches, patterns, longest = batches_of(shards), settings.patterns, settings.max_length
    nominations = map_shards(
        tasks.nominate_candidates, workspace, batches, dictionary, patterns, longest
    )
    table = tasks.number_terms(
        workspace, nominations, shards, dictionary, settings.min_count, settings.max_candidates
    )
    rounds: list[Round] = []
    for _ in range(settings.outer_iterations):
        last = rounds[-1].validated if rounds else None
        rounds.append(_round(workspace, batches, table, last, settings))
        if rounds[-1].validated.iteration().converged:
            break
    learned = tasks.list_words(
        workspace, table, rounds[-1].validated, batches, rounds[0].surveys, dictionary, settings
    )
    return History(table, rounds, learned)


def _round(
    workspace: Workspace,
    batches: list[Batch],
    table: TermTable,
    last: Validated | None,
    settings: WordsSettings,
) -> Round:
    """Generate words until the cut settles, then validate them on the whole text."""
    model: Generated = last or tasks.initialise_words(workspace, table, settings.min_count)
    inner = []
    for _ in range(settings.inner_iterations):
        model = tasks.generate_words(workspace, table, model, settings.density_range)
        inner.append(model)
        if model.iteration().converged:
            break
    surveys = map_shards(
        tasks.survey_terms, workspace, batches, table, model, last, settings.max_length
    )
    validated = tasks.validate_words(workspace, table, surveys, last, Criteria.of(settings))
    return Round(inner, surveys, validated)


def _evaluate(
    workspace: Workspace, history: History, dictionary: SavedLexicon, gold: str, settings: Settings
) -> pl.DataFrame:
    """Write the scores after every iteration (the paper's Fig. 4), and return the last."""
    stages = history.stages(dictionary)
    with step("Evaluating"):
        shared = history.table, dictionary, user_path(gold), settings.read.encoding
        evaluated = map_shards(tasks.evaluate_words, workspace, stages.values(), *shared)
    workspace.write_table(EVALUATION, scores_by_step(dict(zip(stages, evaluated, strict=True))))
    return evaluated[-1].scores.read()
