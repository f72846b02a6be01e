"""The list of words: each one's measures, its commonest spelling and an example."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from ciqiao.corpus.batches import Batch
from ciqiao.settings.words import WordsSettings
from ciqiao.text.codes import Codes
from ciqiao.words.spans import Ints, excerpts, span_texts
from ciqiao.words.survey import BatchSurvey
from ciqiao.words.terms import Terms

MEASURES = ("score", "count", "cohesion", "left_entropy", "right_entropy", "verdict", "accepted")
# Characters of an example on either side of its word.
EXAMPLE_MARGIN = 12


def ranked_candidates(terms: Terms, judged: pl.DataFrame) -> pl.DataFrame:
    """The judged terms that the dictionary lacks, with their `word`, best first."""
    rows = judged.filter(~terms.known[judged["id"].to_numpy()])
    rows = rows.with_columns(terms.words.gather(rows["id"]))
    return rows.sort("score", "word", descending=[True, False])


def worth_showing(ranked: pl.DataFrame, max_rejected: int) -> pl.DataFrame:
    return ranked.filter(pl.col("accepted") | ((~pl.col("accepted")).cum_sum() <= max_rejected))


def with_examples(
    rows: pl.DataFrame, terms: Terms, batches: Sequence[Batch], surveys: Iterable[BatchSurvey]
) -> pl.DataFrame:
    """Add the `spelling` that is commonest among the sampled occurrences, and its first use."""
    is_shown = np.bincount(rows["id"].to_numpy(), minlength=len(terms)) > 0
    sizes = terms.words.str.len_chars().cast(pl.Int32).to_numpy()
    seen = pl.DataFrame()
    for batch, survey in zip(batches, surveys, strict=True):
        chosen = is_shown[survey.term]
        ids, starts = survey.term[chosen], survey.start[chosen]
        spelt = _spellings(batch.original_codes(), ids, starts, starts + sizes[ids])
        seen = (
            pl.concat([seen, spelt], how="diagonal")
            .group_by("id", "spelling", maintain_order=True)
            .agg(pl.first("example"), pl.sum("uses"))
        )
    commonest = seen.sort("uses", descending=True, maintain_order=True).unique("id", keep="first")
    shown = rows.join(commonest.cast({"id": pl.Int64}), on="id", how="left", maintain_order="left")
    return shown.select("word", pl.coalesce("spelling", "word"), *MEASURES, "example")


def _spellings(codes: Codes, ids: Ints, starts: Ints, ends: Ints) -> pl.DataFrame:
    places = pl.DataFrame(
        {"id": ids, "spelling": span_texts(codes, starts, ends), "start": starts, "end": ends}
    )
    firsts = places.group_by("id", "spelling", maintain_order=True).agg(
        pl.first("start", "end"), uses=pl.len()
    )
    examples = excerpts(codes, firsts["start"].to_numpy(), firsts["end"].to_numpy(), EXAMPLE_MARGIN)
    return firsts.select("id", "spelling", "uses", example=examples)


def remarks(terms: Terms, judged: pl.DataFrame, settings: WordsSettings) -> Iterator[str]:
    """What the list would not show by itself."""
    support = np.maximum(terms.expected, terms.marked)[~terms.whole]
    if len(support) == settings.max_candidates and support.min() >= settings.min_count:
        yield (
            f"strings seen {support.min()} times or fewer may be missing. "
            "Raise words.max_candidates to list them."
        )
    if settings.validation == "ranker" and not judged["ranked"].all():
        yield "too few examples to learn a ranker from, so cohesion and entropy alone decide."


def words_table(listed: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """Every corpus's listed words as it spells them, best first, with a last column `side`."""
    table = pl.concat(rows.with_columns(side=pl.lit(side)) for side, rows in listed.items())
    table = table.drop("word").rename({"spelling": "word"})
    return table.sort("score", descending=True, maintain_order=True)
