"""What the other pairs say of a pair: whether they shorten the same words in the same way."""

import polars as pl

from ciqiao.abbreviations.mining.composition import IS_SHORTENED, IS_WHOLE

ANALOGIES = [
    "least support",
    "least rate",
    "most rate",
    "least claim",
    "most claim",
    "same loss",
    "same loss rate",
    "within others",
    "holds another",
    "form has another",
]
# A way of shortening is credited with one more pair, of this chance.
PRIOR = 0.1

_chance = pl.col("chance")


def with_support(pairs: pl.DataFrame, judged: pl.DataFrame) -> pl.DataFrame:
    """Add `support`: the chances of other compounds that keep the same pieces of the same words."""
    compounds = _parts(judged.filter(pl.col("abbr").str.len_chars() > 1)).filter(IS_SHORTENED)
    parts = _parts(pairs).filter(IS_SHORTENED)
    parts = parts.with_columns(support=_others(parts, compounds, "word", "piece")["chance"])
    return _joined(pairs, parts.group_by("row").agg(pl.mean("support")))


def with_analogies(pairs: pl.DataFrame, judged: pl.DataFrame) -> pl.DataFrame:
    """Add ANALOGIES, from the `chance` of the best form of every other word."""
    parts, others = (_parts(each).filter(~IS_WHOLE) for each in (pairs, judged))
    alike, rivals = _others(parts, others, "word", "piece"), _others(parts, others, "piece")
    parts = parts.with_columns(
        support=alike["chance"].log1p(),
        rate=_rate(alike),
        # This word's share of all that its piece stands for.
        claim=pl.when(IS_SHORTENED).then(
            ((alike["chance"] + PRIOR) / (rivals["chance"] + 1)).log()
        ),
    )
    by_parts = parts.group_by("row").agg(
        pl.min("support", "rate", "claim").name.prefix("least "),
        pl.max("rate", "claim").name.prefix("most "),
    )
    losses = _others(_with_loss(pairs), _with_loss(judged), "loss")
    # 北市府/台北市政府 and 北市/台北市 speak for each other.
    within = (
        _nested(pairs, judged)
        .group_by(row="inner_row")
        .agg(pl.sum("outer_chance").alias("within others"))
    )
    holding = (
        _nested(judged, pairs)
        .filter(pl.col("abbr").str.len_chars() > 1)
        .group_by(row="outer_row")
        .agg(pl.max("inner_chance").alias("holds another"))
    )
    return _joined(pairs, by_parts, within, holding).with_columns(
        pl.col("within others").log1p(),
        losses["chance"].log1p().alias("same loss"),
        _rate(losses).alias("same loss rate"),
        _others(pairs, judged, "form")["chance"].log1p().alias("form has another"),
    )


def _parts(pairs: pl.DataFrame) -> pl.DataFrame:
    columns = pairs.select("abbr", "chance", "parts").with_row_index("row")
    return columns.explode("parts").unnest("parts")


def _others(rows: pl.DataFrame, judged: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """For each row, the summed `chance` and number of `pairs` of other words with its keys."""

    def sums(*by: str) -> pl.DataFrame:
        summed = judged.group_by(by).agg(_chance.sum(), pairs=pl.len().cast(pl.Float64))
        found = rows.select(by).join(summed, on=by, how="left", maintain_order="left")
        return found.select("chance", "pairs").fill_null(0)

    return (sums(*keys) - sums(*keys, "abbr")).select(pl.all().clip(0))


def _rate(others: pl.DataFrame) -> pl.Series:
    return ((others["chance"] + PRIOR) / (others["pairs"] + 1)).log()


def _with_loss(pairs: pl.DataFrame) -> pl.DataFrame:
    """Add the characters that each pair drops."""
    lost = (
        "".join(character for character, bit in zip(form, bits, strict=True) if bit == "0")
        for form, bits in pairs.select("form", "bits").iter_rows()
    )
    return pairs.with_columns(loss=pl.Series(list(lost), dtype=pl.String))


def _nested(inner: pl.DataFrame, outer: pl.DataFrame) -> pl.DataFrame:
    """The pairs of pairs in which both the `inner` short form and its full form are pieces."""
    inner, outer = (
        each.with_row_index("row").select(
            pl.col("row", "form", "chance").name.prefix(name), pl.col("abbr")
        )
        for each, name in ((inner, "inner_"), (outer, "outer_"))
    )
    abbr, size = pl.col("abbr"), pl.col("abbr").str.len_chars()
    pieces = (
        outer.with_columns(length=pl.int_ranges(1, size))
        .explode("length")
        .with_columns(at=pl.int_ranges(size + 1 - pl.col("length")))
        .explode("at")
        .with_columns(abbr.str.slice(pl.col("at"), pl.col("length")))
        .unique(["outer_row", "abbr"], maintain_order=True)
    )
    is_inside = pl.col("outer_form").str.contains(pl.col("inner_form"), literal=True)
    return pieces.join(inner, on="abbr", maintain_order="left").filter(is_inside)


def _joined(pairs: pl.DataFrame, *tables: pl.DataFrame) -> pl.DataFrame:
    """With the columns of tables that have some of its `row`s, and 0 for the others."""
    added = pl.DataFrame({"row": pl.int_range(len(pairs), dtype=pl.UInt32, eager=True)})
    for table in tables:
        added = added.join(table, on="row", how="left", maintain_order="left")
    return pairs.with_columns(added.drop("row").fill_null(0))
