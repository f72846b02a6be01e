"""Why a pair was chosen: the contexts that its terms share, and sentences that show them."""

import numpy as np
import polars as pl

from ciqiao.contexts.profiles import LEFT, NEAR, RIGHT
from ciqiao.contexts.side_profiles import Both
from ciqiao.learning.sparse import common_entries, parts_of
from ciqiao.regions import SIDES, Side

# The block of each position, and how many of its words are kept.
POSITIONS = {"left": (LEFT, 5), "right": (RIGHT, 5), "near": (NEAR, 8)}
EXAMPLES = 3


def shared_contexts(pairs: pl.DataFrame, profiles: Both, vocabulary: pl.DataFrame) -> pl.DataFrame:
    """The `shared_contexts` table for pairs of ids."""
    is_word = np.zeros(len(profiles["first"].frequencies), np.bool_)
    is_word[vocabulary.filter(pl.col("word").str.contains(r"^\w"))["id"].to_numpy()] = True
    rows = {side: np.searchsorted(profiles[side].terms["id"], pairs[side]) for side in SIDES}
    tables = []
    for position, (block, most) in POSITIONS.items():
        first, second = (parts_of(profiles[side].blocks[block][rows[side]]) for side in SIDES)
        pair, words, one, other = common_entries(first, second, len(is_word))
        order = np.lexsort((words, -(one * other), pair))
        order = order[is_word[words[order]]]
        order = order[np.arange(len(order)) - np.searchsorted(pair[order], pair[order]) < most]
        pair, words, one, other = (each[order] for each in (pair, words, one, other))
        table = pairs.select(SIDES)[pair].select(
            first_id="first",
            second_id="second",
            position=pl.lit(position),
            word=words,
            first_count=profiles["first"].seen(block, rows["first"][pair], words, one),
            second_count=profiles["second"].seen(block, rows["second"][pair], words, other),
            weight=one * other,
        )
        tables.append(table)
    return pl.concat(tables)


def examples(
    side: Side,
    sample: pl.DataFrame,
    windows: pl.DataFrame,
    contexts: pl.DataFrame,
    vocabulary: pl.DataFrame,
) -> pl.DataFrame:
    """The `examples` table for one side.

    Occurrences in the `windows` that a term shares with its best partner come first, in the same
    order on both sides. Then come those beside a shared context.
    """
    window = ["term", "left_word", "right_word"]
    windows = windows.filter(pl.col("rank") == pl.col("rank").min().over(side))
    windows = windows.select("left_word", "right_word", "place", term=side)
    sample = sample.join(windows, on=window, how="left", maintain_order="left")
    for position in ("left", "right"):
        shared = contexts.filter(position=position).select(
            pl.col(f"{side}_id").alias("term"), pl.col("word").alias(f"{position}_word"), "weight"
        )
        shared = shared.group_by("term", f"{position}_word").agg(pl.max("weight").alias(position))
        sample = sample.join(
            shared, on=["term", f"{position}_word"], how="left", maintain_order="left"
        )
    number = pl.int_range(pl.len()).over("term")
    telling = pl.sum_horizontal("left", "right")
    lengths = vocabulary.select(term="id", length=pl.col("word").str.len_chars())
    return (
        sample.filter(pl.col("place").is_not_null() | (telling > 0) | (number < 2 * EXAMPLES))
        .sort("place", -telling, nulls_last=True, maintain_order=True)
        .unique(window, keep="first", maintain_order=True)
        .unique(["term", "snippet"], keep="first", maintain_order=True)
        .filter(number < EXAMPLES)
        .join(lengths, on="term", maintain_order="left")
        .select("term", "snippet", "start", "length", side=pl.lit(side))
    )
