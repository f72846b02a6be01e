"""The 2007 model: two terms are alike as often as their windows have a neighbour in common."""

import polars as pl

from ciqiao.align.papers.tables import query_counts
from ciqiao.settings.papers import PapersSettings
from ciqiao.text.tokens import CLASSES
from ciqiao.workspace.store import Store


def exact_counts(store: Store, settings: PapersSettings) -> pl.DataFrame:
    """Eq. 5: the `count` of matching neighbours, over all window pairs, for each pair of terms."""
    return query_counts(
        store,
        "papers/exact_counts",
        left_characters=settings.left_match == "characters",
        right_characters=settings.right_match == "characters",
        first_word=len(CLASSES),
        max_matches=settings.max_matches,
    )
