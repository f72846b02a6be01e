"""The parts in which two terms differ, and what other words do with those parts."""

from collections.abc import Iterable

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from ciqiao.contexts.similarity import RowPairs
from ciqiao.contexts.vocabulary import REGIONAL_RATIO
from ciqiao.learning.sparse import Floats
from ciqiao.regions import SIDES

LONGEST_PART = 4
LEAST_COUNT = 3


def differing_parts(firsts: Iterable[str], seconds: Iterable[str]) -> pl.DataFrame:
    """Each pair's common `head` and `tail` lengths, and what is left of its terms between them."""
    rows = []
    for first, second in zip(firsts, seconds, strict=True):
        head = _common_start(first, second)
        one, other = first[head:], second[head:]
        tail = _common_start(one[::-1], other[::-1])
        rows.append((head, tail, one[: len(one) - tail], other[: len(other) - tail]))
    schema = {"head": pl.Int16, "tail": pl.Int16, "first_part": pl.String, "second_part": pl.String}
    return pl.DataFrame(rows, schema, orient="row")


def _common_start(one: str, other: str) -> int:
    length = 0
    while length < len(one) and one[length] == other[length : length + 1]:
        length += 1
    return length


def swaps(parts: pl.DataFrame, vocabulary: pl.DataFrame) -> pl.DataFrame:
    """ln of the number of stems that take both of a pair's parts, by who uses the two words.

    `regional_swaps` split as the pair does (网络安全/网路安全 for 络/路) and `reversed_swaps` the
    other way. `shared_swaps` are used by both sides, which so tell the parts apart (男子, 女子).
    """
    counts = [pl.col(f"{side}_count") for side in SIDES]
    rates = [(count + 0.5) / count.sum() for count in counts]
    words = vocabulary.filter(pl.sum_horizontal(counts) >= LEAST_COUNT).select(
        "word",
        first=rates[0] >= REGIONAL_RATIO**2 * rates[1],
        second=rates[1] >= REGIONAL_RATIO**2 * rates[0],
        both=pl.min_horizontal(counts) >= LEAST_COUNT,
    )
    names = pl.concat([parts["first_part"], parts["second_part"]]).unique().sort()
    cuts = _cuts(words).filter(pl.col("part").is_in(names.implode()))
    rows = names.search_sorted(cuts["part"]).to_numpy()
    stems = cuts["stem"].rank("dense").to_numpy()
    shape = len(names), stems.max(initial=0) + 1
    asked = [names.search_sorted(parts[f"{side}_part"]).to_numpy() for side in SIDES]
    sizes = np.bincount(rows, minlength=len(names))
    order = RowPairs(asked[0], asked[1], sizes[asked[0]] >= sizes[asked[1]])

    def in_common(*users: str) -> Floats:
        chosen = (cuts[user].to_numpy() for user in users)
        takes = (csr_array((np.ones(c.sum(), "f"), (rows[c], stems[c])), shape) for c in chosen)
        return np.log1p(order.products(*takes))

    return pl.DataFrame(
        {
            "regional_swaps": in_common("first", "second"),
            "reversed_swaps": in_common("second", "first"),
            "shared_swaps": in_common("both", "both"),
        }
    )


def _cuts(words: pl.DataFrame) -> pl.DataFrame:
    """Each word as a `part` at either end, and the `stem` that is left."""
    word, cuts = pl.col("word"), []
    for length in range(1, LONGEST_PART + 1):
        longer = words.filter(word.str.len_chars() > length)
        cuts += [
            longer.with_columns(part=word.str.head(length), stem="-" + word.str.tail(-length)),
            longer.with_columns(part=word.str.tail(length), stem=word.str.head(-length) + "-"),
        ]
    return pl.concat(cuts)
