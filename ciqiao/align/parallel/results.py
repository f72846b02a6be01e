"""A job's result tables once the translations have had their say."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ciqiao.align.parallel.alignment import Alignment
from ciqiao.align.parallel.confirming import weighed
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import SIDES


class Revised(NamedTuple):
    pairs: pl.DataFrame  # as in `Choice`
    vocabulary: pl.DataFrame


def revised(
    pairs: pl.DataFrame,
    vocabulary: pl.DataFrame,
    alignment: Alignment,
    linked: pl.DataFrame,
    verdicts: tuple[Sequence[tuple[str, str]], Sequence[tuple[str, str]]],
    min_confidence: float,
) -> Revised:
    """`verdicts` are the user's known pairs, and the rejected ones."""
    known, rejected = map(_folded, verdicts)
    words = pairs.with_columns(
        pl.col(*SIDES).replace_strict(vocabulary["id"], vocabulary["word"], return_dtype=pl.String)
    )
    words = (
        weighed(words, vocabulary, alignment, linked)
        .join(rejected, SIDES, "anti", maintain_order="left")
        .with_columns(known=pl.col("known") | pl.struct(SIDES).is_in(known.to_struct().implode()))
        .filter(pl.col("known") | (pl.col("confidence") >= min_confidence))
        .sort("known", "score", "count", *SIDES, descending=[True, True, True, False, False])
    )
    listed = linked.join(words, SIDES, "semi", maintain_order="left")
    vocabulary = _with_terms(vocabulary, listed, alignment)
    ids = pl.col(*SIDES).replace_strict(vocabulary["word"], vocabulary["id"], return_dtype=pl.Int32)
    return Revised(words.with_columns(ids).drop("count"), vocabulary)


def _folded(pairs: Sequence[tuple[str, str]]) -> pl.DataFrame:
    typed = pl.DataFrame(pairs, dict.fromkeys(SIDES, pl.String), orient="row")
    return pl.DataFrame([fold_column(side) for side in typed])


def _with_terms(
    vocabulary: pl.DataFrame, linked: pl.DataFrame, alignment: Alignment
) -> pl.DataFrame:
    """A linked term that its side's corpus never cut as a word takes its count from the links."""
    filled = vocabulary
    for side in SIDES:
        terms = linked.unique(side, keep="first", maintain_order=True)
        texts = alignment.strings[side].gather(terms["examples"].list.first())
        spellings = texts.str.slice(terms[f"{side}_start"], terms[side].str.len_chars())
        terms = terms.select(word=side, spelling=spellings, uses=f"{side}_count")
        filled = filled.join(terms, "word", "full", coalesce=True, maintain_order="left_right")
        count = pl.col(f"{side}_count").fill_null(0)
        filled = filled.with_columns(
            pl.coalesce(side, "spelling"),
            pl.when(count > 0).then(count).otherwise("uses").name.keep(),
        ).drop("spelling", "uses")
    next_ids = pl.col("id").max() + pl.col("id").is_null().cum_sum()
    filled = filled.with_columns(
        pl.coalesce("id", next_ids), pl.col("first_count", "second_count").fill_null(0)
    )
    return filled.cast(vocabulary.schema)


def aligned_pairs(
    pairs: pl.DataFrame, vocabulary: pl.DataFrame, linked: pl.DataFrame
) -> pl.DataFrame:
    """The `aligned_pairs` table, for pairs of ids."""
    words = pl.col(*SIDES).replace_strict(
        vocabulary["id"], vocabulary["word"], return_dtype=pl.String
    )
    pairs = pairs.select(words, first_id="first", second_id="second")
    columns = "first_id", "second_id", "count", "first_count", "second_count", "examples"
    return pairs.join(linked, SIDES, maintain_order="left").select(columns)
