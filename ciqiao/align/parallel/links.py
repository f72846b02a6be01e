"""From the two directions' posteriors to the smallest phrases that translate each other."""

import polars as pl

from ciqiao.align.parallel.cells import LIKE_NEIGHBOUR, Cells
from ciqiao.align.parallel.em import DIRECTIONS, expected_counts
from ciqiao.align.parallel.growing import grown, may_join
from ciqiao.align.parallel.tokens import SIGN, Tokens
from ciqiao.regions import SIDES

LINK_COLUMNS = ("string", "first_start", "first_end", "second_start", "second_end")
# The least product of the two posteriors of a link.
LEAST_AGREEMENT = 0.2
# Two links are one if each has the other beside it in this share of its uses.
INSEPARABLE_SHARE = 0.6


def linked_phrases(tokens: Tokens, cells: Cells, posteriors: pl.DataFrame) -> pl.DataFrame:
    """Links on which both directions agree, grown by the neighbours that belong to them."""
    table = cells.cells.hstack(posteriors)
    counts = cells.pairs.hstack(expected_counts(cells, posteriors))
    best = {
        explained: table.filter(pl.col(direction) >= LEAST_AGREEMENT)
        .sort(direction, descending=True, maintain_order=True)
        .unique(explained, keep="first")
        .filter(pl.col(given) > 0)
        for direction, (given, explained) in DIRECTIONS.items()
    }
    agreement = pl.col("forward") * pl.col("backward")
    agreed = (
        table.filter(agreement >= LEAST_AGREEMENT)
        .sort(agreement, descending=True, maintain_order=True)
        .filter(pl.col(*SIDES).is_first_distinct().pipe(pl.all_horizontal))
        .sort("first")
    )
    words = cells.pairs[agreed["pair"]].rename({side: f"{side}_word" for side in SIDES})
    links = agreed.hstack(words).filter(pl.col("first_word") != SIGN, _is_credible())
    columns = [tokens.first["string"].gather(links["first"])]
    for direction, (_, side) in DIRECTIONS.items():
        joining = may_join(counts, direction, side).gather(best[side]["pair"])
        own = getattr(tokens, side)
        low, high = grown(links, side, own, best[side].with_columns(may_join=joining))
        columns.append(own["start"].gather(low).alias(f"{side}_start"))
        columns.append(own["end"].gather(high).alias(f"{side}_end"))
    return pl.DataFrame(columns).select(LINK_COLUMNS)


def _is_credible() -> pl.Expr:
    """Any two leftover words agree. Unlike words that meet only once must be held in place."""
    anchors = (
        pl.all_horizontal(pl.col(*SIDES).cast(int).diff(step) == step).fill_null(True).cast(int)
        for step in (-1, 1)
    )
    are_long = pl.all_horizontal(pl.col("^.*_word$").str.len_chars() > 1)
    # The prior is greater where the neighbours are alike, as at a string's edge.
    is_held = (pl.sum_horizontal(*anchors, are_long) >= 2) | (pl.col("weight") > LIKE_NEIGHBOUR)
    return (pl.col("likeness") > 0) | (pl.len().over("pair") > 1) | is_held


def with_phrases(links: pl.DataFrame, strings: pl.DataFrame) -> pl.DataFrame:
    """Add the text of each link, as `first` and `second`."""
    return links.with_columns(
        pl.lit(strings[side].gather(links["string"]))
        .str.slice(pl.col(f"{side}_start"), pl.col(f"{side}_end") - pl.col(f"{side}_start"))
        .alias(side)
        for side in SIDES
    )


def mended(links: pl.DataFrame, folded: pl.DataFrame) -> pl.DataFrame:
    """Join neighbouring links that a wrong cut parted: 不|可以 and 不可|以, 小组|件 and 小|工具."""
    first, second = pl.col("first"), pl.col("second")
    is_next = pl.all_horizontal(
        pl.col("string") == pl.col("string").shift(),
        *(pl.col(f"{side}_start") == pl.col(f"{side}_end").shift() for side in SIDES),
    )
    crosses = pl.any_horizontal(
        (one.shift().str.tail(1) == other.str.head(1))
        & (one.shift().str.tail(1) != other.shift().str.tail(1))
        & (one.str.head(1) != other.str.head(1))
        for one, other in ((first, second), (second, first))
    )
    uses, before = pl.col("uses"), pl.col("^.*_before$")
    together = pl.col("is_next").sum().over(first, second, "first_before", "second_before")
    is_fragment = pl.min_horizontal(pl.col(*SIDES).str.len_chars(), before.str.len_chars()) == 1
    are_one = (
        (together > 1)
        & (together >= INSEPARABLE_SHARE * pl.max_horizontal(uses, uses.shift()))
        & is_fragment
        & (first != second)
        & (first != second).shift()
    )
    numbers = (~(is_next & (crosses | are_one)).fill_null(False)).cum_sum()
    return (
        with_phrases(links, folded)
        .with_columns(
            pl.col(*SIDES).shift().name.suffix("_before"),
            uses=pl.len().over(SIDES),
            is_next=is_next,
        )
        .group_by(numbers.alias("link"), maintain_order=True)
        .agg(pl.col("string", "^.*_start$").min(), pl.col("^.*_end$").max())
        .select(LINK_COLUMNS)
    )
