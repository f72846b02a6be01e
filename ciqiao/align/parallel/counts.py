"""How often translators rendered one term as another."""

import polars as pl

from ciqiao.align.parallel.alignment import Alignment
from ciqiao.align.parallel.links import with_phrases
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import SIDES

# A term may be this many links long.
MOST_LINKS = 3
EXAMPLES = 3


def phrase_counts(alignment: Alignment) -> pl.DataFrame:
    """The folded phrases `first` and `second` that are linked, in how many distinct strings.

    `first_count` and `second_count` are each one's strings with any partner, and `examples` the
    shortest strings. A phrase is a link, or several in a row, and `links` says how few.
    """
    strings, folded = alignment.strings, _folded(alignment)
    is_new = strings.select(pl.struct(SIDES).is_first_distinct()).to_series()
    links = alignment.links.filter(is_new.gather(alignment.links["string"]))
    phrases = with_phrases(
        pl.concat(_runs(links, size) for size in range(1, MOST_LINKS + 1)), folded
    )
    phrases = phrases.with_columns(length=folded["first"].str.len_chars().gather(phrases["string"]))
    return (
        phrases.with_columns(
            pl.col("string").n_unique().over(side).alias(f"{side}_count") for side in SIDES
        )
        .sort("length", "string", "links", "first_start")
        .unique(["string", *SIDES], keep="first", maintain_order=True)
        .group_by(*SIDES, maintain_order=True)
        .agg(
            pl.len().alias("count"),
            pl.col("first_count", "second_count", "first_start", "second_start").first(),
            pl.col("links").min(),
            examples=pl.col("string").head(EXAMPLES),
        )
    )


def _runs(links: pl.DataFrame, size: int) -> pl.DataFrame:
    """So many links that follow each other on the first side, and in any order on the second."""
    steps = range(size)
    spans = []
    is_whole = pl.col("string") == pl.col("string").shift(1 - size)
    for side in SIDES:
        start, end = pl.col(f"{side}_start"), pl.col(f"{side}_end")
        low = pl.min_horizontal(start.shift(-step) for step in steps)
        high = pl.max_horizontal(end.shift(-step) for step in steps)
        is_whole &= high - low == pl.sum_horizontal((end - start).shift(-step) for step in steps)
        spans += [low, high]
    return links.select("string", *spans, is_whole=is_whole, links=pl.lit(size)).filter("is_whole")


def aligned_counts(alignment: Alignment, pairs: pl.DataFrame) -> pl.DataFrame:
    """For folded terms, `phrase_counts` (0 if never linked) and `cooccurrences`."""
    linked = phrase_counts(alignment).select(*SIDES, "count", "first_count", "second_count")
    counts = cooccurrences(alignment, pairs).join(linked, SIDES, "left", maintain_order="left")
    return counts.fill_null(0)


def cooccurrences(alignment: Alignment, pairs: pl.DataFrame) -> pl.DataFrame:
    """The distinct strings that hold each term, linked or not, and those that hold both.

    A string counts as `together` only if neither term stands on both of its sides.
    """
    strings = _folded(alignment).unique(maintain_order=True).with_row_index("string")
    pairs = pairs.select(SIDES)
    terms = pl.concat([pairs[side] for side in SIDES]).unique().implode()
    alone, counts = {}, pairs
    for side, other in (SIDES, SIDES[::-1]):
        held = {
            each: pl.col(each).str.extract_many(pl.lit(terms), overlapping=True).list.unique()
            for each in SIDES
        }
        found = strings.select(
            "string", held[side], alone=held[side].list.set_difference(held[other])
        )
        holders = found.select(side).explode(side).group_by(side).len(f"{side}_strings")
        counts = counts.join(holders, side, "left", maintain_order="left")
        alone[side] = found.select("string", pl.col("alone").alias(side)).explode(side)
    met = alone["first"].join(pairs.unique(), "first").join(alone["second"], ["string", "second"])
    together = met.group_by(SIDES).len("together")
    return counts.join(together, SIDES, "left", maintain_order="left").fill_null(0)


def _folded(alignment: Alignment) -> pl.DataFrame:
    return pl.DataFrame([fold_column(side) for side in alignment.strings])
