"""From evidence to scores: which full form a word would stand for, and whether it does.

The choice is a sum of log odds, whose weights are round numbers that were set by inspection.
"""

import polars as pl

from ciqiao.abbreviations.acceptance import (
    IS_ATOMIC,
    IS_UNBROKEN,
    Weights,
    bar,
    fitted_weights,
    log_odds,
)

# What a cosine of 1 is worth.
CONTEXT = 20
# A full form that holds the word unbroken (河北省, 河北) is mostly just a longer word.
UNBROKEN = -2
# A form that is always continued by one word is a fragment.
BOUND = -3
# Place names are the words most often cut to one character, even to one that they lack.
PLACE, ALIAS = 4, -6
# The forms of a compound that are weighed in full.
RIVALS = 6

_by_context = pl.col("proximity") + CONTEXT * pl.col("similarity")
_support = pl.col("support").log1p()
_CHOICES = {
    "compound": pl.col("log_probability")
    + _support
    + BOUND * pl.col("boundness")
    + UNBROKEN * IS_UNBROKEN,
    "character": pl.col("log_probability").fill_null(ALIAS)
    + 2 * _support
    + pl.col("recovered").log1p() / 2
    + PLACE * pl.col("is_place"),
}


def serious_rivals(pairs: pl.DataFrame) -> pl.DataFrame:
    """Only those of a compound's forms that could win, since weighing their patterns is slow."""
    place = (pl.col("promise").log() + _by_context).rank("ordinal", descending=True).over("short")
    return pairs.filter(IS_ATOMIC | (place <= RIVALS))


def score_pairs(evidence: pl.DataFrame, weights: Weights | None = None) -> pl.DataFrame:
    """Add `score`. Compounds and the atomic pairs that they are composed of support each other."""
    weights = weights or fitted_weights()
    compounds = evidence.filter(~IS_ATOMIC)
    alone = _pieces(_scored(compounds.with_columns(support=0.0), "compound", weights))
    score = pl.col("score").sum()
    from_others = score.over("piece", "word") - score.over("piece", "word", "abbr")
    support = (
        alone.with_columns(support=from_others).group_by("short", "full").agg(pl.mean("support"))
    )
    compounds = _scored(_with(compounds, support, "short", "full"), "compound", weights)

    support = _pieces(compounds).group_by(abbr="piece", form="word").agg(support=score)
    characters = _with(evidence.filter(IS_ATOMIC), support, "abbr", "form")
    return pl.concat([_scored(characters, "character", weights), compounds])


def _scored(pairs: pl.DataFrame, kind: str, weights: Weights) -> pl.DataFrame:
    """A word's best form is judged. Its rivals follow by their `share`, up to 1 in all."""
    choice = _CHOICES[kind] + _by_context + pl.col("frequency")
    weight, share = (choice - choice.max()).exp(), pl.col("share")
    pairs = pairs.with_columns(share=(weight / weight.sum()).over("short"))
    pairs = pairs.with_columns(score=1 / (1 + (bar() - log_odds(kind, weights)).exp()))
    best = pl.col("score").get(share.arg_max())
    is_best = pl.int_range(pl.len()) == share.arg_max()
    rivals = pl.min_horizontal(best / share.max(), (1 - best) / (1 - share.max() + 1e-12))
    return pairs.with_columns(
        score=pl.when(is_best).then(best).otherwise(share * rivals).over("short")
    )


def _pieces(pairs: pl.DataFrame) -> pl.DataFrame:
    return pairs.explode("pieces").drop_nulls("pieces").unnest("pieces")


def _with(pairs: pl.DataFrame, support: pl.DataFrame, *keys: str) -> pl.DataFrame:
    joined = pairs.join(support, on=keys, how="left", maintain_order="left")
    return joined.with_columns(pl.col("support").fill_null(0))
