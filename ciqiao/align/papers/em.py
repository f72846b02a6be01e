"""The 2009 model: EM over window pairs, in which neighbours may match as synonyms.

The parameters are one table of `first`, `second` and `score`, the joint probability, for pairs of
terms and pairs of context words alike.
"""

import math

import polars as pl

from ciqiao.align.papers.exact import GEOMETRIC_MEAN, joint
from ciqiao.align.papers.windows import query_counts
from ciqiao.learning.iterations import Iteration
from ciqiao.regions import SIDES
from ciqiao.settings.papers import PapersSettings
from ciqiao.workspace.store import Store

# A neighbour is rewritten to a word only if each is among the other's few likeliest partners.
TRANSLATIONS = 3
# A shared neighbour that joins more window pairs than this says little about their other ends.
VAGUEST_ANCHOR = 100
# How many term pairs must suggest a pair of context words before it gets a count.
WITNESSES = 3
# The probability of two terms that have no count yet. At 0 they could never get one.
UNSEEN = 1e-4
# Every known pair is counted as if it had this many full matches more. With none, a few lucky
# matches multiply up over the iterations, and a term whose windows all differ loses every partner.
CARRIED = 10.0
# Training ends when less than this share of the joint probability moves.
TOLERANCE = 1e-3


def starting_counts(store: Store, exact: pl.DataFrame, settings: PapersSettings) -> pl.DataFrame:
    """Iteration 0: the exact counts, and the context pairs that their best pairs suggest."""
    ranked = joint(exact).with_columns(probability=GEOMETRIC_MEAN)
    likely = ranked.filter((_rank_for("first") == 1) | (_rank_for("second") == 1))
    with store.viewing(exact=exact, likely=likely):
        return query_counts(
            store,
            "papers/starting_counts",
            vaguest_anchor=VAGUEST_ANCHOR,
            witnesses=WITNESSES,
            max_matches=settings.max_matches,
        )


def expected_counts(store: Store, pairs: pl.DataFrame, settings: PapersSettings) -> pl.DataFrame:
    """The E-step, Eq. 4-5. The M-step, Eq. 6, is `joint`."""
    working = settings.reading == "working"
    pairs = pairs.select("first", "second", probability=GEOMETRIC_MEAN if working else "score")
    known = store.frame("papers/known_pairs")
    pairs = pl.concat([known, pairs.join(known, on=SIDES, how="anti", maintain_order="left")])
    is_same = pl.col("first") == pl.col("second")
    synonyms = pairs.filter(~is_same).filter(
        _rank_for("first") <= TRANSLATIONS, _rank_for("second") <= TRANSLATIONS
    )
    if working:
        words = store.frame("papers/context_words")
        same_words = words.select(first="word", second="word").with_columns(probability=1.0)
    else:
        same_words = pairs.filter(is_same)
    with store.viewing(pairs=pairs, translations=pl.concat([same_words, synonyms])):
        return query_counts(
            store,
            "papers/expected_counts",
            unseen=UNSEEN if working else 0.0,
            carried=CARRIED if working else 0.0,
            max_matches=settings.max_matches,
        )


def progress(before: pl.DataFrame, after: pl.DataFrame) -> Iteration:
    """The log of all the expected counts, and the share of the probability that moved."""
    if after.is_empty():
        return Iteration(objective=None, change=None, converged=True)
    both = after.join(before, on=["first", "second"], maintain_order="left")
    change = max(1 - float(both.select(pl.min_horizontal("score", "score_right").sum()).item()), 0)
    return Iteration(math.log(after["count"].sum()), change, converged=change < TOLERANCE)


def _rank_for(side: str) -> pl.Expr:
    return pl.col("probability").rank("ordinal", descending=True).over(side)
