"""Learning a corpus's own words: HIO's inner and outer iterations."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars as pl

from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.job import DEFAULTS, job_flow, running
from ciqiao.learning.iterations import Iteration, outcome, store_history
from ciqiao.settings import Settings
from ciqiao.settings.words import WordsSettings
from ciqiao.tasks import words as tasks
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say, step
from ciqiao.tasks.text import load_dictionary
from ciqiao.text.shards import Shard
from ciqiao.words.batches import Batch, batches_of
from ciqiao.words.listing import remarks
from ciqiao.words.validation import Criteria
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_parquet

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
        course = _learn(workspace, corpora, dictionary, settings)["text"]
        tasks.write_words(workspace, {"text": course.learned})
        accepted = read_parquet(course.learned / "words.parquet", columns=["accepted"])
        run.summary |= {
            "lexicon": course.learned.name,
            "candidates": len(accepted),
            "accepted": accepted["accepted"].sum(),
            "outcome": outcome(course.outer),
        }
        if gold:
            scores = _evaluate(workspace, course, dictionary, Path(gold).expanduser(), settings)
            run.summary["evaluation"] = scores.to_dicts()
        else:
            (workspace.root / EVALUATION).unlink(missing_ok=True)
    return run.summary


def learn_words(
    workspace: Workspace, shards: list[Shard], dictionary: Path, settings: Settings, corpus: str
) -> Path:
    """The checkpoint that holds a corpus's `words.parquet` and its learned lexicon."""
    return learn_sides(workspace, {corpus: shards}, dictionary, settings)[corpus]


def learn_sides(
    workspace: Workspace, corpora: Mapping[str, list[Shard]], dictionary: Path, settings: Settings
) -> dict[str, Path]:
    """As `learn_words` for each corpus, but at once: half of the work cannot be shared out."""
    courses = _learn(workspace, corpora, dictionary, settings)
    return {corpus: course.learned for corpus, course in courses.items()}


@dataclass(frozen=True)
class Round:
    """The checkpoints of one outer iteration."""

    inner: list[Path]
    surveys: list[Path]
    validated: Path


@dataclass(frozen=True)
class Course:
    """The checkpoints of one corpus: its term table, its rounds and their result."""

    table: Path
    rounds: list[Round]
    learned: Path

    @property
    def outer(self) -> list[Iteration]:
        return [Iteration.load(each.validated) for each in self.rounds]

    @property
    def inner(self) -> list[Iteration]:
        return [Iteration.load(folder) for each in self.rounds for folder in each.inner]


def _learn(
    workspace: Workspace, corpora: Mapping[str, list[Shard]], dictionary: Path, settings: Settings
) -> dict[str, Course]:
    learn = partial(_iterate, workspace, dictionary=dictionary, settings=settings.words)
    at_once = min(len(corpora), int(settings.run.memory_gb // GB_A_CORPUS))
    with step("Learning words"):
        courses = dict(zip(corpora, _in_threads(learn, corpora.values(), at_once), strict=True))
    for corpus, course in courses.items():
        with workspace.store(write=True) as store:
            store_history(store, f"words-{corpus}", course.outer)
            store_history(store, f"words-{corpus}-inner", course.inner)
        noted = remarks(course.table, course.rounds[-1].validated, settings.words)
        for remark in [outcome(course.outer), *noted]:
            say(f"Words ({corpus}): {remark}")
    return courses


def _in_threads(
    learn: Callable[[list[Shard]], Course], corpora: Iterable[list[Shard]], threads: int
) -> list[Course]:
    if threads < 2:
        return list(map(learn, corpora))
    pool = ThreadPoolExecutor(threads)
    try:
        # The context ties a thread's tasks to this flow run and its runner.
        futures = [pool.submit(copy_context().run, learn, shards) for shards in corpora]
        return [future.result() for future in futures]
    finally:
        # After Ctrl-C or a failure, a thread ends when it finds that the runner has closed.
        pool.shutdown(wait=False, cancel_futures=True)


def _iterate(
    workspace: Workspace, shards: list[Shard], dictionary: Path, settings: WordsSettings
) -> Course:
    """The paper's Fig. 3."""
    batches, patterns, longest = batches_of(shards), settings.patterns, settings.max_length
    nominations = map_shards(
        tasks.nominate_candidates, workspace, batches, dictionary, patterns, longest
    )
    table = tasks.number_terms(
        workspace, nominations, batches, dictionary, settings.min_count, settings.max_candidates
    )
    rounds: list[Round] = []
    for _ in range(settings.outer_iterations):
        last = rounds[-1].validated if rounds else None
        rounds.append(_round(workspace, batches, table, last, settings))
        if Iteration.load(rounds[-1].validated).converged:
            break
    learned = tasks.list_words(
        workspace, table, rounds[-1].validated, batches, rounds[0].surveys, dictionary
    )
    return Course(table, rounds, learned)


def _round(
    workspace: Workspace,
    batches: list[Batch],
    table: Path,
    last: Path | None,
    settings: WordsSettings,
) -> Round:
    """Generate words until the cut settles, then validate them on the whole text."""
    model = last or tasks.initialise_words(workspace, table, settings.min_count)
    inner = []
    for _ in range(settings.inner_iterations):
        model = tasks.generate_words(workspace, table, model, settings.density_range)
        inner.append(model)
        if Iteration.load(model).converged:
            break
    surveys = map_shards(
        tasks.survey_terms, workspace, batches, table, model, last, settings.max_length
    )
    validated = tasks.validate_words(workspace, table, surveys, last, Criteria.of(settings))
    return Round(inner, surveys, validated)


def _evaluate(
    workspace: Workspace, course: Course, dictionary: Path, gold: Path, settings: Settings
) -> pl.DataFrame:
    """Write the scores after every iteration (the paper's Fig. 4), and return the last."""
    models = {(0, "dictionary"): dictionary}
    for outer, each in enumerate(course.rounds, 1):
        models |= {(outer, f"inner {inner}"): model for inner, model in enumerate(each.inner, 1)}
        models[outer, "validation"] = each.validated
    models[len(course.rounds), "validation"] = course.learned
    with step("Evaluating"):
        shared = course.table, dictionary, gold, settings.read.encoding
        folders = map_shards(tasks.evaluate_words, workspace, models.values(), *shared)
    scores = [read_parquet(folder / "evaluation.parquet") for folder in folders]
    rows = pl.concat(
        table.select(pl.lit(outer).alias("outer"), pl.lit(name).alias("step"), pl.all())
        for (outer, name), table in zip(models, scores, strict=True)
    )
    workspace.write_table(EVALUATION, rows)
    return scores[-1]
