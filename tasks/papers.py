"""The stages of the 2007 and 2009 papers' models. Their scores are joint probabilities."""

from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from ciqiao.align.lists import Verdicts
from ciqiao.align.papers import em
from ciqiao.align.papers.exact import exact_counts, joint, term_scores
from ciqiao.align.papers.windows import PaperWindows, count_windows
from ciqiao.align.rounds import EmRound, EmStart, ExactMatches, Trained
from ciqiao.contexts.tables import WindowTables, open_tables
from ciqiao.formats.lists import read_terms
from ciqiao.learning.iterations import Iteration
from ciqiao.settings.papers import PapersSettings
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import checkpointed, transient
from ciqiao.text.script import fold
from ciqiao.workspace.store import Store


@transient
def choose_windows(
    output: PaperWindows, tables: WindowTables, verdicts: Verdicts, most: int | None
) -> None:
    output.choose(tables, verdicts, most)


@checkpointed
def match_exactly(
    output: ExactMatches, tables: PaperWindows, settings: PapersSettings, read: ReadSettings
) -> None:
    with _counted(output, tables, settings, read) as store:
        pairs = joint(exact_counts(store, settings))
    output.counts.write(pairs)
    output.scores.write(term_scores(pairs, tables.terms.read(), tables.known.read()))
    output.save_progress(Iteration(objective=None, change=None, converged=True))


@checkpointed
def start_em(
    output: EmStart,
    tables: PaperWindows,
    exact: ExactMatches,
    settings: PapersSettings,
    read: ReadSettings,
) -> None:
    with _counted(output, tables, settings, read) as store:
        counts = em.starting_counts(store, exact.counts.read(), settings)
    _save(output, tables, joint(counts), 0)


@checkpointed
def iterate_em(
    output: EmRound,
    tables: PaperWindows,
    previous: EmRound,
    number: int,
    settings: PapersSettings,
    read: ReadSettings,
) -> None:
    before = previous.parameters.read()
    with _counted(output, tables, settings, read) as store:
        after = joint(em.expected_counts(store, before, settings))
    _save(output, tables, after, number)
    output.save_progress(em.progress(before, after))


@contextmanager
def _counted(
    output: Trained, tables: PaperWindows, settings: PapersSettings, read: ReadSettings
) -> Iterator[Store]:
    stop_words = read_terms(settings.stop_words, read) if settings.stop_words else []
    with open_tables(tables, scratch=output.folder) as store:
        count_windows(store, settings, [fold(word) for word in stop_words], tables.known.read())
        yield store


def _save(output: EmRound, tables: PaperWindows, pairs: pl.DataFrame, number: int) -> None:
    output.parameters.write(pairs.with_columns(iteration=number))
    output.scores.write(term_scores(pairs, tables.terms.read(), tables.known.read()))
