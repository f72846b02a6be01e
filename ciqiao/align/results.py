"""The result tables, with each term as its own side spells it."""

import polars as pl

from ciqiao.align.spelling.kinds import label_kinds
from ciqiao.contexts.vocabulary import OTHER_SIDE, SIDES, Side

PAIR_COLUMNS = ("cn", "tw", "score", "confidence", "kind", "known", "cn_count", "tw_count")


def _spelled(ids: pl.DataFrame, vocabulary: pl.DataFrame) -> pl.DataFrame:
    """Turn the columns `cn` and `tw` from ids into spellings, and add what is known of them."""
    for side in SIDES:
        words = vocabulary.select(
            side, f"{side}_count", **{f"{side}_id": "id", f"{side}_word": "word"}
        )
        ids = ids.rename({side: f"{side}_id"}).join(words, on=f"{side}_id", maintain_order="left")
    return ids


def pairs_table(pairs: pl.DataFrame, vocabulary: pl.DataFrame) -> pl.DataFrame:
    table = _spelled(pairs, vocabulary).with_row_index("rank", 1)
    kinds = label_kinds(table["cn_word"].to_list(), table["tw_word"].to_list())
    return table.with_columns(kind=kinds).select("rank", "cn_id", "tw_id", *PAIR_COLUMNS)


def candidates_table(
    candidates: pl.DataFrame, side: Side, terms: pl.DataFrame, vocabulary: pl.DataFrame
) -> pl.DataFrame:
    """The rows of candidates.tsv: the partners of each of a side's `terms`, best first."""
    own = candidates.filter(
        pl.col("term").is_in(terms.filter(side=side)["id"].implode()), side=side
    )
    table = _spelled(own.rename({"term": side, "partner": OTHER_SIDE[side]}), vocabulary)
    best = pl.col("score").max().over(side)
    return table.sort(-best, side, "rank").select(*SIDES, "score", "rank")


def unmatched_table(
    named: pl.DataFrame, pairs: pl.DataFrame, candidates: pl.DataFrame, vocabulary: pl.DataFrame
) -> pl.DataFrame:
    """The listed terms that were left unpaired, as typed, and why."""
    tables = []
    for side in SIDES:
        words = vocabulary.select("word", "id", count=f"{side}_count")
        terms = named.filter(side=side).join(words, on="word", how="left", maintain_order="left")
        terms = terms.with_columns(pl.col("id").fill_null(-1), pl.col("count").fill_null(0))
        reason = (
            pl.when(pl.col("count") == 0)
            .then(pl.lit("not in the corpus"))
            .when(pl.col("id").is_in(candidates.filter(side=side)["term"].implode()))
            .then(pl.lit("no candidate left"))
            .otherwise(pl.lit("no shared context"))
        )
        unpaired = terms.filter(~pl.col("id").is_in(pairs[side].implode()))
        tables.append(unpaired.select("side", term="typed", count="count", reason=reason))
    return pl.concat(tables)
