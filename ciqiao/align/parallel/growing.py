"""Growing links of two words into phrases: 配置文件/檔 into 配置文件/設定檔."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.regions import OTHER_SIDE, Side

LONGEST_GROWTH = 3
# A word belongs to a link that it stands beside, itself unlinked, in this share of the link's uses.
USUAL_SHARE = 0.5
LEAST_TIMES = 3
# Or if the link's other word explains it in this share of its own uses.
LEAST_SHARE_EXPLAINED = 0.2
LEAST_COUNT_EXPLAINED = 2.5


def may_join(counts: pl.DataFrame, direction: str, side: Side) -> pl.Series:
    """For each pair of words, whether this side's is likely to be a part of the other's phrase."""
    count, likeness = pl.col(direction), pl.col("likeness")
    uses, as_itself = count.sum().over(side), (count * (likeness == 1)).sum().over(side)
    is_usual = (count >= LEAST_COUNT_EXPLAINED) & (count >= LEAST_SHARE_EXPLAINED * uses)
    # A lone character that is never a word by itself is part of a word that the lexicon lacks.
    is_part = (pl.col(side).str.len_chars() == 1) & (count >= uses / 2) & (as_itself < 0.5)
    return counts.select(is_usual | is_part | likeness.is_between(0, 1, "none")).to_series()


def grown(
    links: pl.DataFrame, side: Side, tokens: pl.DataFrame, best: pl.DataFrame
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The first and last token of each link on this side.

    `best` has, for tokens of this side, the token that explains it best, and `may_join`.
    """
    partner, core = links[OTHER_SIDE[side]].to_numpy(), links[side].to_numpy().astype(int)
    explainer, is_part = np.zeros(len(tokens) + 1, int), np.zeros(len(tokens) + 1, np.bool_)
    explainer[best[side].to_numpy()] = best[OTHER_SIDE[side]].to_numpy()
    is_part[best[side].to_numpy()] = best["may_join"].to_numpy()
    padded = tokens.select(pl.all().extend_constant(None, 1))
    is_han = padded["word"].str.contains(r"^\p{Han}").fill_null(False).to_numpy()
    touches = (padded["end"] == padded["start"].shift(-1)).fill_null(False).to_numpy()
    starts, ends = (padded[edge].fill_null(0).to_numpy() for edge in ("start", "end"))
    is_free = is_han.copy()
    is_free[core] = False
    differs = (links["likeness"] < 1).to_numpy()
    other_length = links[f"{OTHER_SIDE[side]}_word"].str.len_chars().to_numpy()
    is_other_han = links[f"{OTHER_SIDE[side]}_word"].str.contains(r"^\p{Han}").to_numpy()

    low, high = core.copy(), core.copy()
    for _ in range(LONGEST_GROWTH):
        for edge, step in ((high, 1), (low, -1)):
            beside = edge + step
            is_open = is_free[beside] & is_han[edge] & touches[np.minimum(edge, beside)]
            is_explained = (explainer[beside] == partner) & is_other_han
            is_short = ends[high] - starts[low] < other_length
            # Two strings are often one sentence with a word changed, and so prove little.
            usual = _usual_times(links["pair"], padded["word"].gather(beside), is_open)
            is_usual = usual >= LEAST_TIMES - is_short
            joins = is_open & ((is_explained & (is_part[beside] | is_short)) | (is_usual & differs))
            edge += step * joins
            is_free[beside[joins]] = False
    return low, high


def _usual_times(pairs: pl.Series, beside: pl.Series, is_open: NDArray[np.bool_]) -> NDArray[Any]:
    """How often each link's words have this free neighbour. 0 unless they usually do."""
    table = pl.DataFrame({"pair": pairs, "beside": beside, "is_open": is_open})
    together = pl.col("is_open").sum().over("pair", "beside")
    is_usual = together > USUAL_SHARE * pl.len().over("pair")
    return table.select(together * is_usual).to_series().to_numpy()
