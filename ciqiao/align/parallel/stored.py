"""The translations and their links in a workspace's store."""

from collections.abc import Sequence

import polars as pl

from ciqiao.align.parallel.alignment import Alignment
from ciqiao.corpus.columns import fold_column
from ciqiao.learning.iterations import Iteration, store_history
from ciqiao.regions import SIDES
from ciqiao.workspace.store import Store

MODEL = "translations"


def stored_alignment(store: Store) -> Alignment | None:
    """None unless the sides of the workspace's last job translated each other."""
    strings = store.frame("parallel/strings")
    return Alignment.of(strings, store.frame("parallel/links")) if len(strings) else None


def store_alignment(
    store: Store, alignment: Alignment, aligned_pairs: pl.DataFrame, history: Sequence[Iteration]
) -> None:
    phrases = alignment.phrases()
    words = (fold_column(phrases[side]).alias(f"{side}_word") for side in SIDES)
    store.replace("translations", alignment.strings.with_row_index("string"))
    store.replace("links", alignment.links.with_columns(words))
    store.replace("aligned_pairs", aligned_pairs)
    store_history(store, MODEL, history)


def forget_alignment(store: Store) -> None:
    store.run("parallel/forget")
    store_history(store, MODEL, [])
