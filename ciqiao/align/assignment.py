"""Global optimisation: pairing terms one to one, so that no term is everyone's best partner."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import coo_array, eye_array, hstack

from ciqiao.settings.align import Assignment

LARGEST_DENSE_PROBLEM = 25_000_000
# The sparse solver can cycle on rounding errors, so it gets whole numbers: this many steps.
SPARSE_SCORE_STEPS = 1_000_000

SECOND_GIVEN_FIRST = pl.col("score") / pl.col("score").sum().over("first")
FIRST_GIVEN_SECOND = pl.col("score") / pl.col("score").sum().over("second")
_GREEDY_ORDERS = {
    "s2t": SECOND_GIVEN_FIRST,
    "t2s": FIRST_GIVEN_SECOND,
    "s2t+t2s": pl.max_horizontal(SECOND_GIVEN_FIRST, FIRST_GIVEN_SECOND),
}
ROUNDS = 30


def assign(scores: pl.DataFrame, method: Assignment) -> pl.DataFrame:
    """Choose pairs, each with a positive `score`, that use no term twice, highest score first.

    `optimal` maximises the sum of the scores. The others are the 2007 paper's greedy passes,
    which read the scores as joint weights and go by either conditional, or the larger of the two.
    """
    if scores.is_empty():
        return scores
    scores = scores.sort("first", "second")
    chosen = _optimal(scores) if method == "optimal" else _greedy(scores, _GREEDY_ORDERS[method])
    return chosen.sort("score", "first", descending=[True, False])


def _greedy(scores: pl.DataFrame, probability: pl.Expr) -> pl.DataFrame:
    ranked = scores.sort(probability, "score", descending=True, maintain_order=True)
    taken_first, taken_second, chosen = set(), set(), []
    for row, (first, second) in enumerate(ranked.select("first", "second").iter_rows()):
        if first not in taken_first and second not in taken_second:
            taken_first.add(first)
            taken_second.add(second)
            chosen.append(row)
    return ranked[chosen]


def _optimal(scores: pl.DataFrame) -> pl.DataFrame:
    rows, columns = (scores[side].rank("dense").to_numpy() - 1 for side in ("first", "second"))
    weights = coo_array((scores["score"].cast(pl.Float64).to_numpy(), (rows, columns)))
    partner = np.full(weights.shape[0], -1)
    matched_rows, matched_columns = _heaviest_matching(weights)
    partner[matched_rows] = matched_columns
    return scores.filter(partner[rows] == columns)


def _heaviest_matching(weights: coo_array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    # Slow to import, and only term lists need them.
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    height, width = weights.shape
    if height * width <= LARGEST_DENSE_PROBLEM:
        return linear_sum_assignment(weights.toarray(), maximize=True)
    # This solver must match every row, so each gets a column of its own that stands for "nobody".
    steps = np.ceil(weights.data / weights.data.max() * SPARSE_SCORE_STEPS)
    graph = hstack([coo_array((steps + 1, weights.coords)), eye_array(height)], format="csr")
    return min_weight_full_bipartite_matching(graph, maximize=True)


def matched_log_odds(rows: NDArray, columns: NDArray, log_odds: NDArray) -> NDArray[np.float64]:
    """The posterior log odds of each pair, if no term may have two partners and any may have none.

    This is Sinkhorn's alternation of rows and columns, except that a pair is never its own rival.
    That makes it belief propagation, which is exact where the pairs form no cycle.
    """
    odds = np.exp(log_odds.astype(np.float64))
    row_free = column_free = np.ones(len(odds))
    for _ in range(ROUNDS):
        row_free = _chance_free(rows, odds * column_free)
        column_free = _chance_free(columns, odds * row_free)
    return log_odds + np.log(row_free * column_free)


def _chance_free(terms: NDArray, claims: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each pair, the chance that none of its term's other pairs takes the term."""
    return 1 / (1 + (np.bincount(terms, claims)[terms] - claims).clip(min=0))
