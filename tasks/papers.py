"""The stages of the 2007 and 2009 papers' models.

Each leaves `scores.parquet`, the joint probabilities of term pairs. The EM's stages also leave
`parameters.parquet`, which has the pairs of context words too.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from ciqiao.align.papers import em
from ciqiao.align.papers.exact import exact_counts
from ciqiao.align.papers.probabilities import between_terms, joint
from ciqiao.align.papers.tables import count_windows, open_tables
from ciqiao.learning.iterations import Iteration
from ciqiao.script import fold
from ciqiao.settings.papers import PapersSettings
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.lists import read_terms
from ciqiao.tasks.stage import checkpointed
from ciqiao.workspace.store import Store
from ciqiao.workspace.tables import read_parquet


@checkpointed
def match_exactly(
    folder: Path, windows: Path, settings: PapersSettings, read: ReadSettings
) -> None:
    with _counted(folder, windows, settings, read) as store:
        joint(exact_counts(store, settings)).write_parquet(folder / "scores.parquet")
    Iteration(objective=None, change=None, converged=True).save(folder)


@checkpointed
def start_em(
    folder: Path, windows: Path, exact: Path, settings: PapersSettings, read: ReadSettings
) -> None:
    with _counted(folder, windows, settings, read) as store:
        counts = em.starting_counts(store, read_parquet(exact / "scores.parquet"), settings)
    _save(folder, windows, joint(counts), 0)


@checkpointed
def iterate_em(
    folder: Path,
    windows: Path,
    previous: Path,
    number: int,
    settings: PapersSettings,
    read: ReadSettings,
) -> None:
    before = read_parquet(previous / "parameters.parquet")
    with _counted(folder, windows, settings, read) as store:
        after = joint(em.expected_counts(store, before, settings))
    _save(folder, windows, after, number)
    em.progress(before, after).save(folder)


@contextmanager
def _counted(
    folder: Path, windows: Path, settings: PapersSettings, read: ReadSettings
) -> Iterator[Store]:
    stop_words = read_terms(settings.stop_words, read) if settings.stop_words else []
    with open_tables(windows, scratch=folder) as store:
        count_windows(store, settings, [fold(word) for word in stop_words])
        yield store


def _save(folder: Path, windows: Path, pairs: pl.DataFrame, number: int) -> None:
    pairs.with_columns(iteration=number).write_parquet(folder / "parameters.parquet")
    terms = read_parquet(windows / "terms.parquet")
    between_terms(pairs, terms).write_parquet(folder / "scores.parquet")
