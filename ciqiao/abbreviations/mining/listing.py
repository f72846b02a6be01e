"""The list of abbreviations: scored pairs as the corpus spells them, each with an example."""

import numpy as np
import polars as pl

from ciqiao.abbreviations.mining.contexts import Samples
from ciqiao.abbreviations.mining.corpus import BATCH_PLACES
from ciqiao.abbreviations.vocabulary import Vocabulary

# Every word's best full form is listed. Others are, if they score this much.
LEAST_RIVAL_SCORE = 0.003
# A compound that scores this much is a fair example of its characters.
LEAST_EXAMPLE_SCORE = 0.5
# A batch's occurrences that vote on a spelling.
VOTES = 25


def list_pairs(
    scored: pl.DataFrame, defined: pl.DataFrame, samples: Samples, vocabulary: Vocabulary
) -> pl.DataFrame:
    """`abbr`, `full`, `score`, `count` (of the abbreviation) and `example`, best first."""
    score = pl.col("score")
    mined = scored.filter((score == score.max().over("short")) | (score >= LEAST_RIVAL_SCORE))
    mined = _with_examples(_with_spellings(mined, samples), samples)
    words = vocabulary.entries.select(abbr="word", abbr_count=pl.col("count").cast(pl.Int64))
    defined = defined.join(words, on="abbr", how="left", maintain_order="left")
    return (
        pl.concat([defined, mined], how="diagonal")
        .group_by("abbr", "form", maintain_order=True)
        .agg(score.max(), pl.first("abbr_written", "form_written", "abbr_count", "example"))
        # Sums differ in their last digits from run to run, which must not change the order.
        .sort(-score.log().round(6), "abbr", "form")
        .select(
            abbr="abbr_written",
            full="form_written",
            score=score,
            count=pl.col("abbr_count").fill_null(1),
            example="example",
        )
    )


def _with_spellings(pairs: pl.DataFrame, samples: Samples) -> pl.DataFrame:
    """Add each side's commonest spelling, and the place where the abbreviation first has it."""
    is_voter = pl.col("run").is_in(pl.concat([pairs["short"], pairs["full"]]).implode())
    votes = pl.DataFrame()
    for number, (text, found) in enumerate(samples()):
        found = found.filter(is_voter).filter(pl.int_range(pl.len()).over("run") < VOTES)
        first, last = found["first"].to_numpy(), found["last"].to_numpy()
        place = first + np.int64(number * BATCH_PLACES)
        cast = found.select("run", written=text.spellings(first, last), place=place, votes=1)
        alike = pl.concat([votes, cast], how="diagonal").group_by("run", "written")
        votes = alike.agg(pl.min("place"), pl.sum("votes"))
    spelt = votes.sort("votes", "place", descending=[True, False]).unique("run", keep="first")
    shorts = spelt.select(short="run", abbr_written="written", first="place")
    fulls = spelt.select(full="run", form_written="written")
    return pairs.join(shorts, on="short").join(fulls, on="full").sort("short", "full")


def _with_examples(pairs: pl.DataFrame, samples: Samples) -> pl.DataFrame:
    """A character is shown in a compound that it makes or, failing that, where it was recovered."""
    in_compounds = (
        pairs.filter(pl.col("abbr").str.len_chars() > 1, pl.col("score") >= LEAST_EXAMPLE_SCORE)
        .sort(-pl.col("score").round(6), maintain_order=True)
        .explode("parts")
        .unnest("parts")
        .group_by(abbr="piece", form="word")
        .agg(compound=pl.first("first"))
        .filter(pl.col("abbr").str.len_chars() == 1)
    )
    pairs = pairs.join(in_compounds, on=["abbr", "form"], how="left", maintain_order="left")
    places = pairs.select(pl.coalesce("compound", "site", "first")).to_series().to_numpy()
    batches, tokens = np.divmod(places, BATCH_PLACES)
    shown = []
    for number, (text, _) in enumerate(samples()):
        here = tokens[batches == number]
        examples = text.examples(text.bounds[here], text.bounds[here + 1])
        shown.append(pairs.filter(batches == number).with_columns(example=examples))
    return pl.concat(shown)
