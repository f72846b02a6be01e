"""Weighing the mined pairs against the aligned counts: confirming, refuting and adding."""

import polars as pl

from ciqiao.align.parallel.alignment import Alignment
from ciqiao.align.parallel.counts import cooccurrences
from ciqiao.contexts.vocabulary import REGIONAL_RATIO
from ciqiao.regions import OTHER_SIDE, SIDES, Side
from ciqiao.text.script import HAN

# The translations can refute a pair if they hold this share of a term's uses in the corpus.
LEAST_COVERED = 0.5
LEAST_STRINGS_TO_REFUTE = 3
# The share of the rarer term's strings in which the other must answer it.
LEAST_TOGETHER = 0.25
# The chance that a link which was seen once is a slip, or one translator's free wording.
DOUBT = 0.6
SURE = 0.999

_COUNT = pl.col("count")
_SHARES = [_COUNT / pl.col(f"{side}_count") for side in SIDES]
# A true pair accounts for most uses of one of its terms, and for a good part of the other's.
ALIGNED_CONFIDENCE = (1 - DOUBT**_COUNT) * (
    pl.max_horizontal(_SHARES) ** 0.5 * pl.min_horizontal(_SHARES) ** 0.25
)


def weighed(
    mined: pl.DataFrame, vocabulary: pl.DataFrame, alignment: Alignment, linked: pl.DataFrame
) -> pl.DataFrame:
    """The pairs that stand, mined or new, with the translations' say in `confidence` and `score`.

    `mined` has folded terms, and `linked` is the alignment's `phrase_counts`.
    """
    # Any stretch of a recurring string is linked to its counterpart, and is no term for that.
    said = linked.select(*SIDES, "count", aligned=ALIGNED_CONFIDENCE * (pl.col("links") == 1))
    mined = cooccurrences(alignment, mined).hstack(mined.drop(SIDES))
    mined = mined.join(said, SIDES, "left", maintain_order="left")
    mined = mined.with_columns(pl.col("count", "aligned").fill_null(0))
    for side in SIDES:
        uses = vocabulary.select(
            pl.col("word").alias(side), pl.col(f"{side}_count").alias(f"{side}_uses")
        )
        mined = mined.join(uses, side, "left", maintain_order="left")
    usual = linked.filter(_COUNT > 1, pl.col("first") != pl.col("second"))
    mined = mined.with_columns(
        has_partner=pl.any_horizontal(pl.col(side).is_in(usual[side].implode()) for side in SIDES)
    )
    own = pl.col("confidence").cast(pl.Float64).clip(1 - SURE, SURE)
    both = (1 - (1 - own) * (1 - pl.col("aligned"))).clip(upper_bound=SURE)
    aligned = pl.col("aligned").clip(upper_bound=SURE)
    standing = mined.filter(pl.col("known") | ~_is_refuted()).select(
        *SIDES,
        "known",
        "plain",
        "count",
        score=pl.col("score") + _log_odds(both) - _log_odds(own),
        confidence=pl.max_horizontal(both, "confidence"),
    )
    new = _terms(linked, vocabulary).join(mined, SIDES, "anti", maintain_order="left")
    new = new.with_columns(aligned=ALIGNED_CONFIDENCE).select(
        *SIDES,
        known=False,
        plain=False,
        count="count",
        score=_log_odds(aligned),
        confidence=aligned,
    )
    return pl.concat([standing, new], how="vertical_relaxed")


def _is_refuted() -> pl.Expr:
    """Translators had the chance to use the pair, in most of the places where a term stands."""
    strings = [pl.col(f"{side}_strings") for side in SIDES]
    is_covered = pl.any_horizontal(
        held >= LEAST_COVERED * pl.col(f"{side}_uses")
        for side, held in zip(SIDES, strings, strict=True)
    )
    fewer = pl.min_horizontal(strings)
    # Terms that are never linked may be parts of links. Beside a true partner, they are fragments.
    may_be_linked = (_COUNT > 0) | ~pl.col("has_partner")
    is_used = (_COUNT > 1) | (
        may_be_linked & (pl.col("together") + _COUNT > LEAST_TOGETHER * fewer)
    )
    return is_covered & (fewer >= LEAST_STRINGS_TO_REFUTE) & ~is_used


def _terms(linked: pl.DataFrame, vocabulary: pl.DataFrame) -> pl.DataFrame:
    """The single links that may be pairs of terms."""
    first, second = pl.col("first"), pl.col("second")
    shorter = pl.min_horizontal(first.str.len_chars(), second.str.len_chars())
    # One term within the other is mostly a link that was cut short.
    is_within = first.str.contains(second, literal=True) | second.str.contains(first, literal=True)
    is_usual = (_COUNT >= 5) & (pl.min_horizontal(_SHARES) >= 0.5)
    return linked.filter(
        pl.col("links") == 1,
        first != second,
        pl.col(*SIDES).str.contains(f"^{HAN}+$").pipe(pl.all_horizontal),
        ~pl.any_horizontal(pl.col(*SIDES).str.contains("^[的了]|的$")),
        (_COUNT > 1) | (pl.min_horizontal(_SHARES) >= 0.5),
        # A link that is a word on neither side is a free translation.
        pl.any_horizontal(pl.col(*SIDES).is_in(vocabulary["word"].implode())),
        pl.any_horizontal(
            pl.col(side).is_in(_shared_words(vocabulary, side)).not_() for side in SIDES
        ),
        is_usual | ((shorter > 1) & ~is_within),
    )


def _shared_words(vocabulary: pl.DataFrame, side: Side) -> pl.Series:
    """The words that the other side uses about as often as this one, or more."""
    own, other = (pl.col(f"{each}_count") for each in (side, OTHER_SIDE[side]))
    is_shared = own / own.sum() < REGIONAL_RATIO * other / other.sum()
    return vocabulary.filter(is_shared)["word"].implode()


def _log_odds(chance: pl.Expr) -> pl.Expr:
    return (chance / (1 - chance)).log()
