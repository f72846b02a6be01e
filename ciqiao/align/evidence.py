"""Why a pair was chosen: the contexts that its terms share, and sentences that show them."""

import numpy as np
import polars as pl

from ciqiao.contexts.profiles import LEFT, NEAR, RIGHT
from ciqiao.contexts.sides import Profiles
from ciqiao.contexts.vocabulary import Side

# The block of each position, and how many of its words are kept.
POSITIONS = {"left": (LEFT, 5), "right": (RIGHT, 5), "near": (NEAR, 8)}
EXAMPLES = 3


def shared_contexts(
    pairs: pl.DataFrame, cn: Profiles, tw: Profiles, vocabulary: pl.DataFrame
) -> pl.DataFrame:
    """The `shared_contexts` table for pairs of ids (`cn`, `tw`)."""
    is_word = np.zeros(len(cn.frequencies), np.bool_)
    is_word[vocabulary.filter(pl.col("word").str.contains(r"^\w"))["id"].to_numpy()] = True
    cn_rows = np.searchsorted(cn.terms["id"], pairs["cn"])
    tw_rows = np.searchsorted(tw.terms["id"], pairs["tw"])
    tables = []
    for position, (block, most) in POSITIONS.items():
        first, second = cn.blocks[block][cn_rows], tw.blocks[block][tw_rows]
        one, other = (a.multiply(b > 0).tocsr() for a, b in ((first, second), (second, first)))
        one.sort_indices()
        other.sort_indices()
        pair, words = np.repeat(np.arange(len(pairs)), np.diff(one.indptr)), one.indices
        table = pairs[pair].select(
            cn_id="cn",
            tw_id="tw",
            position=pl.lit(position),
            word=words,
            cn_count=cn.seen(block, cn_rows[pair], words, one.data),
            tw_count=tw.seen(block, tw_rows[pair], words, other.data),
            weight=one.data * other.data,
        )
        ranked = table.filter(is_word[words]).sort("weight", descending=True, maintain_order=True)
        tables.append(ranked.filter(pl.int_range(pl.len()).over("cn_id", "tw_id") < most))
    return pl.concat(tables)


def examples(
    side: Side, sample: pl.DataFrame, contexts: pl.DataFrame, vocabulary: pl.DataFrame
) -> pl.DataFrame:
    """The `examples` table for one side. Occurrences beside a shared context come first."""
    for position in ("left", "right"):
        shared = contexts.filter(position=position).select(
            pl.col(f"{side}_id").alias("term"), pl.col("word").alias(f"{position}_word"), "weight"
        )
        shared = shared.group_by("term", f"{position}_word").agg(pl.max("weight").alias(position))
        sample = sample.join(
            shared, on=["term", f"{position}_word"], how="left", maintain_order="left"
        )
    place = pl.int_range(pl.len()).over("term")
    telling = pl.sum_horizontal("left", "right")
    lengths = vocabulary.select(term="id", length=pl.col("word").str.len_chars())
    return (
        sample.filter((telling > 0) | (place < 2 * EXAMPLES))
        .sort(telling, descending=True, maintain_order=True)
        .unique(["term", "left_word", "right_word"], keep="first", maintain_order=True)
        .unique(["term", "snippet"], keep="first", maintain_order=True)
        .filter(place < EXAMPLES)
        .join(lengths, on="term", maintain_order="left")
        .select("term", "snippet", "start", "length", side=pl.lit(side))
    )
