"""IBM Model 2 with a fixed prior, as in fast_align, trained in both directions at once.

`forward` is the model in which the first side's words give the second's. A table of counts or of
probabilities has the columns `forward` and `backward`, and a row for each pair of words.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from ciqiao.align.parallel.cells import Cells
from ciqiao.learning.iterations import Iteration
from ciqiao.regions import Side

MOST_ITERATIONS = 8
# Training ends when a token's log-likelihood rises by less than this.
TOLERANCE = 0.02
# Added to every count, lest a rare word explain all that stands near it (Moore 2004).
SMOOTHING = 0.003
# The side that each direction is given, and the side that it explains.
DIRECTIONS: dict[str, tuple[Side, Side]] = {
    "forward": ("first", "second"),
    "backward": ("second", "first"),
}


class Expectation(NamedTuple):
    """For each cell, how likely its one token gave the other; and the log-likelihood of a token."""

    posteriors: pl.DataFrame
    likelihood: float


def uniform_probabilities(cells: Cells) -> pl.DataFrame:
    return cells.pairs.select(
        pl.repeat(1 / pl.col(explained).n_unique(), pl.len()).alias(direction)
        for direction, (_, explained) in DIRECTIONS.items()
    )


def expectation(cells: Cells, probabilities: pl.DataFrame) -> Expectation:
    pair, weight = cells.cells["pair"].to_numpy(), cells.cells["weight"].to_numpy()
    posteriors, logs = {}, []
    for direction, (_, explained) in DIRECTIONS.items():
        token = cells.cells[explained].to_numpy().astype(np.intp)
        joint = weight * probabilities[direction].to_numpy()[pair]
        totals = np.bincount(token, joint)
        logs.append(np.log(totals[1:] / np.bincount(token, weight)[1:]))
        # Nothing explains the null word.
        totals[:1] = np.inf
        posteriors[direction] = joint / totals[token]
    return Expectation(pl.DataFrame(posteriors), float(np.concatenate(logs).mean()))


def expected_counts(cells: Cells, posteriors: pl.DataFrame) -> pl.DataFrame:
    # In whole numbers, so that the order of adding cannot change a sum.
    unit = 2**30
    parts = posteriors.select((pl.all() * unit).cast(pl.Int64), pair=cells.cells["pair"])
    sums = parts.group_by("pair").sum()
    counts = np.zeros((len(cells.pairs), len(DIRECTIONS)))
    counts[sums["pair"].to_numpy()] = sums.select(*DIRECTIONS).to_numpy() / unit
    return pl.DataFrame(counts, list(DIRECTIONS), orient="row")


def maximisation(cells: Cells, counts: pl.DataFrame) -> pl.DataFrame:
    return cells.pairs.hstack(counts).select(
        (pl.col(direction) + SMOOTHING)
        / (pl.col(direction).sum().over(given) + SMOOTHING * pl.col(explained).n_unique())
        for direction, (given, explained) in DIRECTIONS.items()
    )


def iteration(
    cells: Cells, probabilities: pl.DataFrame, last: Iteration | None
) -> tuple[pl.DataFrame, Iteration]:
    """The next probabilities, and the likelihood of those given."""
    posteriors, likelihood = expectation(cells, probabilities)
    change = likelihood - last.objective if last and last.objective is not None else None
    progress = Iteration(likelihood, change, converged=change is not None and change < TOLERANCE)
    return maximisation(cells, expected_counts(cells, posteriors)), progress
