"""How often, and in what spelling, each side uses each word; and which words are its terms."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.regions import OTHER_SIDE, Side
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import Codes
from ciqiao.text.tokens import CLASSES
from ciqiao.words.spans import repeats, span_texts
from ciqiao.workspace.tables import Output, Table

# A word is regional if its own side uses it this many times as often, relatively.
REGIONAL_RATIO = 1.8
# When there are too many candidates, a regional word counts as if it were this much commoner.
REGIONAL_WORTH = 4
VISITOR_WORTH = 0.25


def count_spellings(original: Codes, spans: pl.DataFrame) -> pl.DataFrame:
    """Count each `id`'s spellings among spans (`id`, `start`, `end`) of the original text."""
    # Spellings of one word differ in the sum of their squares, so only one of each is decoded.
    running = _running_squares(original)
    ids, starts, ends = (spans[name].to_numpy() for name in ("id", "start", "end"))
    keys = (running[ends] - running[starts]) * (int(ids.max(initial=0)) + 1) + ids
    counts, is_first = repeats(keys.view(np.uint64))
    kinds = np.flatnonzero(is_first & (ids >= len(CLASSES)))
    spellings = span_texts(original, starts[kinds], ends[kinds])
    return pl.DataFrame({"id": ids[kinds], "count": counts[kinds], "spelling": spellings})


@kernel
def _running_squares(codes: Codes) -> NDArray[np.int64]:
    sums = np.zeros(len(codes) + 1, np.int64)
    for at, code in enumerate(codes):
        sums[at + 1] = sums[at] + np.int64(code) ** 2
    return sums


def build_vocabulary(
    lexicon: Lexicon, wordness: pl.Series, spellings: Mapping[Side, pl.DataFrame]
) -> pl.DataFrame:
    """The `vocabulary` table, with `wordness` and `is_phrase`: the classes and all that occurs."""
    words = pl.DataFrame(
        {"word": lexicon.words, "wordness": wordness, "is_phrase": lexicon.counts == 0}
    )
    words = words.select(pl.int_range(pl.len(), dtype=pl.Int32).alias("id"), pl.all())
    for side, counts in spellings.items():
        commonest = (
            counts.group_by("id", "spelling")
            .agg(pl.col("count").cast(pl.Int64).sum())
            .sort("count", "spelling", descending=[True, False])
            .group_by("id")
            .agg(pl.col("spelling").first().alias(side), pl.sum("count").alias(f"{side}_count"))
        )
        words = words.join(commonest, on="id", how="left")
    words = words.with_columns(pl.col("first_count", "second_count").fill_null(0))
    occurs = pl.col("first_count") + pl.col("second_count") > 0
    return words.filter(occurs | (pl.col("id") < len(CLASSES))).sort("id")


def choose_terms(
    vocabulary: pl.DataFrame, side: Side, named: pl.DataFrame, min_count: int, most: int
) -> pl.DataFrame:
    """One side's terms (`side`, `id`, `listed`): its commonest words, and those the user named."""
    count = pl.col(f"{side}_count")
    # The other side's word is worth a profile here too: it tells whether it has another sense.
    worth = pl.max_horizontal(_worth(side), VISITOR_WORTH * _worth(OTHER_SIDE[side]))
    worth *= count >= min_count
    is_common = (worth > 0) & (worth.rank("ordinal", descending=True) <= most)
    is_named = pl.col("word").is_in(named["word"].implode()) & (count > 0)
    is_listed = pl.col("word").is_in(named.filter(side=side)["word"].implode())
    terms = vocabulary.filter(is_named | is_common)
    return terms.select(side=pl.lit(side), id="id", listed=is_listed)


def _worth(side: Side) -> pl.Expr:
    count, other = pl.col(f"{side}_count"), pl.col(f"{OTHER_SIDE[side]}_count")
    is_regional = count / count.sum() >= REGIONAL_RATIO * other / other.sum()
    # A phrase that both sides use is no find, and the words in it already serve as anchors.
    interest = pl.when(is_regional).then(REGIONAL_WORTH).otherwise(~pl.col("is_phrase"))
    return count * pl.col("wordness") * interest


class CountedWords(Output):
    """Every word's counts and spellings, and the terms (`side`, `id`, `listed`) to profile."""

    vocabulary = Table()
    terms = Table()
