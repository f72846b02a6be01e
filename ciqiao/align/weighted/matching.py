"""Soft one-to-one matching: each pair's odds, once its rivals have had their say."""

import numpy as np
from numpy.typing import NDArray

ROUNDS = 30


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
