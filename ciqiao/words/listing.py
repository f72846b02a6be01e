"""The list of words: each one's measures, its commonest spelling and an example."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.settings.words import WordsSettings
from ciqiao.text.codes import LINE_END
from ciqiao.words.batches import Batch, codes_of
from ciqiao.words.spans import SpanKeys, span_texts
from ciqiao.words.terms import Terms
from ciqiao.workspace.tables import read_parquet

MEASURES = ("score", "count", "cohesion", "left_entropy", "right_entropy", "verdict", "accepted")
# Characters of an example on either side of its word.
EXAMPLE_MARGIN = 12


def word_list(
    terms: Terms, rows: pl.DataFrame, batches: Sequence[Batch], surveys: Sequence[Path]
) -> pl.DataFrame:
    """These judged terms, best first, as the sampled occurrences of `surveys` spell them."""
    listed = np.bincount(rows["id"].to_numpy(), minlength=len(terms)) > 0
    seen = []
    for number, (batch, survey) in enumerate(zip(batches, surveys, strict=True)):
        with np.load(survey) as sampled:
            ids, starts = sampled["term"], sampled["start"]
        ids, starts = ids[listed[ids]], starts[listed[ids]]
        keys = SpanKeys(codes_of(batch, original=True))(starts, starts + terms.lengths[ids])
        places = pl.DataFrame({"id": ids, "key": keys, "place": starts + np.int64(number << 32)})
        seen.append(places.group_by("key").agg(pl.first("id", "place"), pl.len()))
    commonest = (
        pl.concat(seen)
        .group_by("key")
        .agg(pl.first("id"), pl.min("place"), pl.sum("len"))
        .sort("len", "place", descending=[True, False])
        .unique("id", keep="first")
    )
    shown = pl.concat(
        _shown(terms, batch, commonest.filter(pl.col("place") // (1 << 32) == number))
        for number, batch in enumerate(batches)
    )
    word = terms.words.gather(rows["id"])
    return (
        rows.with_columns(word, pl.col("id").cast(pl.Int32))
        .join(shown, on="id", how="left")
        .select("word", pl.coalesce("spelling", "word"), *MEASURES, "example")
        .sort("score", "word", descending=[True, False])
    )


def _shown(terms: Terms, batch: Batch, places: pl.DataFrame) -> pl.DataFrame:
    codes = codes_of(batch, original=True)
    starts = places["place"].to_numpy() % (1 << 32)
    ends = starts + terms.lengths[places["id"].to_numpy()]
    breaks = np.insert(np.flatnonzero(codes == LINE_END), 0, -1)
    line = np.searchsorted(breaks, starts)
    opens = np.maximum(starts - EXAMPLE_MARGIN, breaks[line - 1] + 1)
    closes = np.minimum(ends + EXAMPLE_MARGIN, breaks[line])
    return places.select(
        "id", spelling=span_texts(codes, starts, ends), example=span_texts(codes, opens, closes)
    )


def remarks(table: Path, last_round: Path, settings: WordsSettings) -> Iterator[str]:
    """What the list would not show by itself."""
    runs = read_parquet(table / "lexicon.parquet", columns=["whole", "expected", "marked"])
    support = runs.filter(~pl.col("whole")).max_horizontal().cast(pl.Int64).to_numpy()
    if len(support) == settings.max_candidates and support.min() >= settings.min_count:
        yield (
            f"strings seen {support.min()} times or fewer may be missing. "
            "Raise words.max_candidates to list them."
        )
    ranked = read_parquet(last_round / "judged.parquet", columns=["ranked"])["ranked"]
    if settings.validation == "ranker" and not ranked.all():
        yield "too few examples to learn a ranker from, so cohesion and entropy alone decide."


def words_table(learned: Mapping[str, Path]) -> pl.DataFrame:
    """The rows of words.tsv. Several corpora are told apart by a last column, `side`."""
    table = pl.concat(
        read_parquet(folder / "words.parquet").with_columns(side=pl.lit(side))
        for side, folder in learned.items()
    )
    table = table.drop("word").rename({"spelling": "word"})
    if len(learned) == 1:
        return table.drop("side")
    return table.sort("score", descending=True, maintain_order=True)
