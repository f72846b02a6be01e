"""Moving the default model's scores by how alike an encoder finds a pair's two terms.

An encoder also finds siblings alike (男子/女子, 足球/籃球). So in a mined list it may only doubt a
pair: none can enter the list, or gain confidence, by its word.
"""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from ciqiao.align.encoder.bert import Floats
from ciqiao.align.spelling.names import foreignness
from ciqiao.align.weighted.loop import confidences
from ciqiao.regions import SIDES, Side

Encode = Callable[[Sequence[str]], Floats]

# Likeness is counted in standard deviations above that of unrelated terms, which suits any encoder.
# Each is worth these log odds, and a pair at this likeness keeps its score.
WEIGHT, NEUTRAL_LIKENESS = 0.85, 1.8
# Only so many of a listed term's best partners are worth encoding.
LISTED_PARTNERS = 20
YARDSTICK_TERMS = 500


def rerank(
    scores: pl.DataFrame,
    vocabulary: pl.DataFrame,
    listed: Sequence[Side],
    min_confidence: float,
    encode: Encode,
) -> pl.DataFrame:
    """The same table, with new `score` and `confidence`. Known pairs stay as they are."""
    is_open = pl.col("asked") & ~pl.col("known")
    if listed:
        place = pl.when(is_open).then("score").rank("ordinal", descending=True).over(listed[0])
        is_read = is_open & (place <= LISTED_PARTNERS)
    else:
        is_read = is_open & (pl.col("confidence") >= min_confidence)
    rows = np.flatnonzero(scores.select(is_read).to_series().to_numpy())
    if not len(rows):
        return scores

    # A pair that was not read counts as unrelated, so that it cannot pass one that was.
    shifts = np.full(len(scores), -WEIGHT * NEUTRAL_LIKENESS, np.float32)
    shifts[rows] = _shifts(scores[rows], vocabulary, encode)
    shift = pl.lit(shifts if listed else shifts.clip(max=0))
    moved = scores.with_columns(score=pl.col("score") + pl.when(is_open).then(shift).otherwise(0))
    return moved.with_columns(confidence=confidences(moved, len(listed))).cast(scores.schema)


def _shifts(pairs: pl.DataFrame, vocabulary: pl.DataFrame, encode: Encode) -> Floats:
    words = {
        side: pairs.select(id=side).join(vocabulary, on="id", maintain_order="left")
        for side in SIDES
    }
    # Each term as its own side spells it: folded, 軟體 would be the 软体 of molluscs.
    spellings = [spelling for side in SIDES for spelling in words[side][side]]
    terms, numbers = np.unique(spellings, return_inverse=True)
    likeness = standard_likeness(encode(terms.tolist()), *numbers.reshape(2, -1))
    # It cannot tell one foreign name from another.
    is_common = 1 - (foreignness(words["first"]["word"].to_list()) / 2).clip(0, 1)
    return (WEIGHT * is_common * (likeness - NEUTRAL_LIKENESS)).astype(np.float32)


def standard_likeness(vectors: Floats, firsts: np.ndarray, seconds: np.ndarray) -> Floats:
    """The cosines of pairs of rows, in standard deviations above those of any two rows."""
    sample = vectors[:: -(-len(vectors) // YARDSTICK_TERMS)]
    usual = (sample @ sample.T)[np.triu_indices(len(sample), 1)]
    if len(usual) < 2 or not usual.std():
        return np.full(len(firsts), NEUTRAL_LIKENESS, np.float32)
    return (np.einsum("ij,ij->i", vectors[firsts], vectors[seconds]) - usual.mean()) / usual.std()
