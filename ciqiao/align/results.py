"""The result tables, with each term as its own side spells it."""

from collections.abc import Mapping, Sequence

import polars as pl

from ciqiao.align.lists import NamedTerms
from ciqiao.align.selection import Choice
from ciqiao.align.spelling.kinds import label_kinds
from ciqiao.contexts.tables import WindowTables
from ciqiao.corpus.columns import fold_column
from ciqiao.corpus.shards import Shard
from ciqiao.regions import OTHER_SIDE, SIDES, Regions, Side, region_column, region_names
from ciqiao.workspace.tables import Output, Table

Shards = Mapping[Side, Sequence[Shard]]

PLAIN_KIND = "plain synonym"
PAIR_COLUMNS = (
    "first",
    "second",
    "score",
    "confidence",
    "kind",
    "known",
    "first_count",
    "second_count",
)


class Evidence(Output):
    """The store's tables of these names, but with sides where the store has regions."""

    pairs = Table()
    shared_contexts = Table()
    examples = Table()


def listed_tables(
    named: NamedTerms, tables: WindowTables, choice: Choice, side: Side, shards: Shards
) -> dict[str, pl.DataFrame]:
    """The rows of the files that a job with term lists adds. Candidates are for one `side`."""
    vocabulary, candidates = tables.vocabulary.read(), choice.candidates.read()
    given = named.terms.read(), choice.pairs.read(), candidates, vocabulary
    return {
        "candidates": candidates_table(candidates, side, tables.terms.read(), vocabulary),
        "unmatched": unmatched_table(*given, shards),
    }


def for_regions(table: pl.DataFrame, regions: Regions) -> pl.DataFrame:
    """Name the sides for their regions: in the header, and in a `side` column."""
    if "side" in table.columns:
        names = region_names(regions)
        table = table.with_columns(pl.col("side").replace(list(names), list(names.values())))
    return table.rename(lambda column: region_column(column, regions))


def _spelled(ids: pl.DataFrame, vocabulary: pl.DataFrame) -> pl.DataFrame:
    """Turn the two sides' columns from ids into spellings, and add what is known of them."""
    for side in SIDES:
        words = vocabulary.select(
            side, f"{side}_count", **{f"{side}_id": "id", f"{side}_word": "word"}
        )
        ids = ids.rename({side: f"{side}_id"}).join(words, on=f"{side}_id", maintain_order="left")
    return ids


def pairs_table(pairs: pl.DataFrame, vocabulary: pl.DataFrame, regions: Regions) -> pl.DataFrame:
    table = _spelled(pairs, vocabulary).with_row_index("rank", 1)
    kinds = label_kinds(table["first_word"].to_list(), table["second_word"].to_list(), regions)
    table = table.with_columns(kind=kinds)
    if "plain" in table.columns:
        is_plain = pl.col("plain") & pl.col("kind").is_in(["different word", "abbreviation"])
        table = table.with_columns(
            kind=pl.when(is_plain).then(pl.lit(PLAIN_KIND)).otherwise("kind")
        )
    return table.select("rank", "first_id", "second_id", *PAIR_COLUMNS)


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
    named: pl.DataFrame,
    pairs: pl.DataFrame,
    candidates: pl.DataFrame,
    vocabulary: pl.DataFrame,
    shards: Shards,
) -> pl.DataFrame:
    """The listed terms that were left unpaired, as typed, and why."""
    tables = []
    for side in SIDES:
        words = vocabulary.select("word", "id", count=f"{side}_count")
        terms = named.filter(side=side).join(words, on="word", how="left", maintain_order="left")
        terms = terms.with_columns(pl.col("id").fill_null(-1), pl.col("count").fill_null(0))
        uncut = _strings_in(shards[side], terms.filter(count=0)["word"].to_list())
        reason = (
            pl.when(pl.col("word").is_in(uncut))
            .then(pl.lit("never cut as a word"))
            .when(pl.col("count") == 0)
            .then(pl.lit("not in the corpus"))
            .when(pl.col("id").is_in(candidates.filter(side=side)["term"].implode()))
            .then(pl.lit("no candidate left"))
            .otherwise(pl.lit("no shared context"))
        )
        unpaired = terms.filter(~pl.col("id").is_in(pairs[side].implode()))
        tables.append(unpaired.select("side", term="typed", count="count", reason=reason))
    return pl.concat(tables)


def _strings_in(shards: Sequence[Shard], folded: list[str]) -> list[str]:
    """Those that the text holds, if only within or across its words."""
    found: set[str] = set()
    for shard in shards if folded else ():
        matches = fold_column(shard.texts()).str.extract_many(folded, overlapping=True)
        found.update(matches.explode().unique())
    return sorted(found)
