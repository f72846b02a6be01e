"""The cells of the alignment matrices: which tokens might translate each other, and the prior."""

from dataclasses import dataclass
from typing import Any

import duckdb
import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.align.parallel.tokens import SIGN, Tokens
from ciqiao.regions import SIDES
from ciqiao.workspace.store import Store

# Tokens further than this from the diagonal are never aligned.
REACH = 20
# The weights of the prior. A cell on the diagonal with nothing else for or against it has 1.
NULL_WEIGHT = 0.3
DIAGONAL_TENSION = 5.0
SAME_WORD = 100.0
SHARED_CHARACTERS = 30.0
LIKE_NEIGHBOUR = 4.0
# For each of a cell's words that stands unchanged elsewhere in the other string.
TAKEN = 0.1
# A cell that weighs less than this share of the null word is left out.
NEGLIGIBLE = 0.01
# So many cells take about 2 GB.
MOST_CELLS = 20_000_000
CHARACTERS_A_TOKEN = 2
RUN = 100


@dataclass(frozen=True)
class Cells:
    """`cells` has the tokens `first` and `second`, their `pair` of words, and the prior `weight`.

    A pair is a row of `pairs`, which has the words `first` and `second`, and their `likeness`.
    Every token also has a cell with token 0 of the other side, the null word.
    """

    cells: pl.DataFrame
    pairs: pl.DataFrame


def affordable(strings: pl.DataFrame, most_cells: int = MOST_CELLS) -> pl.DataFrame:
    """All strings or, if they would need too much memory, runs of them at even steps."""
    first, second = (pl.col(side).str.len_chars() / CHARACTERS_A_TOKEN for side in SIDES)
    cells = strings.select((first * (second.clip(upper_bound=2 * REACH) + 2)).sum()).item()
    share, run = min(most_cells / max(cells, 1), 1), pl.int_range(pl.len()) // RUN
    return strings.filter((run * share).ceil() < ((run + 1) * share).ceil())


def cells_of(tokens: Tokens) -> Cells:
    cells = _joined(tokens)
    ones, others = cells["first"].to_numpy(), cells["second"].to_numpy()
    pair, pairs = _numbered_pairs(tokens, ones, others)
    likeness = pairs["likeness"].to_numpy()[pair]
    weight = _weights(tokens, ones, others, likeness)
    weight *= np.exp(-DIAGONAL_TENSION * cells["distance"].fill_null(0).to_numpy())
    weight[(ones == 0) | (others == 0)] = NULL_WEIGHT
    cells = cells.select("first", "second", pair=pl.Series(pair), weight=pl.Series(weight))
    cells = cells.filter(pl.col("weight") >= NEGLIGIBLE * NULL_WEIGHT)
    return Cells(cells.sort("first", "second"), pairs)


def _joined(tokens: Tokens) -> pl.DataFrame:
    first, second = (side.with_row_index("token") for side in (tokens.first, tokens.second))
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        store = Store(connection)
        with store.viewing(first_tokens=first, second_tokens=second):
            cells = store.frame("parallel/cells", sign=SIGN, reach=REACH)
    null = pl.lit(0, pl.UInt32)
    with_null = [
        first.select(first="token", second=null)[1:],
        second.select(first=null, second="token")[1:],
    ]
    return pl.concat([cells, *with_null], how="diagonal_relaxed")


def _numbered_pairs(
    tokens: Tokens, ones: NDArray[Any], others: NDArray[Any]
) -> tuple[NDArray[np.uint32], pl.DataFrame]:
    words = pl.concat([tokens.first["word"], tokens.second["word"]])
    vocabulary, ids = words.unique().sort(), words.rank("dense").to_numpy().astype(np.int64) - 1
    keys = pl.Series(ids[ones] * len(vocabulary) + ids[len(tokens.first) + others])
    distinct = keys.unique().sort()
    pair = keys.replace_strict(distinct, pl.int_range(len(distinct), dtype=pl.UInt32, eager=True))
    first, second = np.divmod(distinct.to_numpy(), len(vocabulary))
    pairs = pl.DataFrame({"first": vocabulary.gather(first), "second": vocabulary.gather(second)})
    return pair.to_numpy(), pairs.with_columns(likeness=_likeness(vocabulary, first, second))


def _likeness(vocabulary: pl.Series, first: NDArray[Any], second: NDArray[Any]) -> pl.Series:
    """1 for the same word, else Dice's coefficient of the Han characters, and at most 0.9."""
    longest = 6
    padded = vocabulary.str.replace(r"^\P{Han}.*", "").str.head(longest).to_list()
    codes = np.array(padded, f"U{longest}").view(np.uint32).reshape(-1, longest)
    lengths = np.maximum((codes > 0).sum(1), 1)
    other, shared = codes[second].T.copy(), np.zeros(len(first), np.int8)
    for character in codes[first].T:
        shared += (character > 0) & (other == character).any(0)
    dice = np.minimum(2 * shared / (lengths[first] + lengths[second]), 0.9)
    return pl.Series(np.where(first == second, 1, dice), dtype=pl.Float32)


def _weights(
    tokens: Tokens, ones: NDArray[Any], others: NDArray[Any], likeness: NDArray[np.float32]
) -> NDArray[np.float32]:
    """The sides are nearly one language, so spelling says much before anything is learned."""
    is_same = likeness == 1
    weight = np.where(is_same, np.float32(SAME_WORD), 1 + SHARED_CHARACTERS * likeness)
    for step in (-1, 1):
        one, other = _neighbours(tokens.first, step), _neighbours(tokens.second, step)
        words = pl.concat([one, other]).rank("dense").to_numpy()
        weight[words[ones] == words[len(one) + others]] *= LIKE_NEIGHBOUR
    for side, token in ((tokens.first, ones), (tokens.second, others)):
        is_taken = np.zeros(len(side), np.bool_)
        is_taken[token[is_same]] = True
        weight[is_taken[token] & ~is_same] *= TAKEN
    return weight


def _neighbours(tokens: pl.DataFrame, step: int) -> pl.Series:
    """The nearest character before or after each token. A string's edge is like punctuation."""
    word, string = pl.col("word").shift(step), pl.col("string")
    nearest = word.str.tail(1) if step > 0 else word.str.head(1)
    neighbour = pl.when(string.shift(step) == string).then(nearest).otherwise(pl.lit(SIGN))
    return tokens.select(neighbour).to_series()
