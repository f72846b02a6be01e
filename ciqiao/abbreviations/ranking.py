"""From evidence to scores: which full form a word would stand for, and whether it does.

Both are sums of log odds. The weights are round numbers, set by inspection and not by fitting.
"""

import polars as pl

# What a cosine of 1 is worth.
CONTEXT = 20
# A full form that holds the word unbroken (河北省, 河北) is mostly just a longer word.
UNBROKEN = -2
# Leaving out a modifier or one character seldom keeps the meaning (东南亚, 东亚).
SLIGHT = -2
# A form that is always continued by one word is a fragment.
BOUND = -3
# Place names are the words most often cut to one character, even to one that they lack.
PLACE, ALIAS = 4, -6
# A root with a numeral in it (万元, 第六) says more than its character does.
QUANTITY, NUMERALS = -6, "[一二两三四五六七八九十百千万亿几]"
RIVALS = 6
# The odds before any evidence.
COMPOUND_ODDS, CHARACTER_ODDS = -2.0, -5.5

_abbr, _form = pl.col("abbr"), pl.col("form")
_frequency = pl.col("frequency")
_rarer = pl.min_horizontal("abbr_count", "form_count")
# A cosine counts for less when it rests on a few occurrences.
_trust = _rarer / (_rarer + 2)
_commoner = pl.col("abbr_count") / pl.col("form_count")
_support = pl.col("support").log1p()


def serious_rivals(pairs: pl.DataFrame) -> pl.DataFrame:
    """Only those of a compound's forms that could win, since weighing their patterns is slow."""
    rough = pl.col("promise").log() + pl.col("proximity") + CONTEXT * pl.col("similarity")
    place = rough.rank("ordinal", descending=True).over("short")
    return pairs.filter((_abbr.str.len_chars() == 1) | (place <= RIVALS))


def score_pairs(evidence: pl.DataFrame) -> pl.DataFrame:
    """Add `score`. Compounds and the atomic pairs that they are composed of support each other."""
    is_atomic = _abbr.str.len_chars() == 1
    compounds = evidence.filter(~is_atomic)
    alone = _pieces(_score_compounds(compounds.with_columns(support=0.0)))
    score = pl.col("score").sum()
    from_others = score.over("piece", "word") - score.over("piece", "word", "abbr")
    support = (
        alone.with_columns(support=from_others).group_by("short", "full").agg(pl.mean("support"))
    )
    compounds = _score_compounds(_with(compounds, support, "short", "full"))

    support = _pieces(compounds).group_by(abbr="piece", form="word").agg(support=score)
    characters = _score_characters(_with(evidence.filter(is_atomic), support, "abbr", "form"))
    return pl.concat([characters, compounds])


def _score_compounds(pairs: pl.DataFrame) -> pl.DataFrame:
    is_unbroken = _form.str.contains(_abbr, literal=True)
    shared = pl.col("proximity") + _support + BOUND * pl.col("boundness") + UNBROKEN * is_unbroken
    prior = _frequency + pl.col("log_probability")
    context = CONTEXT * pl.col("similarity")
    dropped = _form.str.len_chars() - _abbr.str.len_chars()
    is_slight = is_unbroken | (dropped == 1) | (pl.col("pieces").list.len() == 0)
    doubt = SLIGHT * is_slight * (1 + is_unbroken + _commoner.log1p())
    # How much of the word's use the full form could account for.
    explained = pl.col("log_probability") - _commoner.log()
    return _scored(
        pairs,
        choice=shared + prior + context,
        odds=COMPOUND_ODDS + shared + explained / 2 + context * _trust + doubt,
    )


def _score_characters(pairs: pl.DataFrame) -> pl.DataFrame:
    is_alias = pl.col("log_probability").is_null()
    shared = pl.col("proximity") + 2 * _support + pl.col("recovered").log1p() / 2
    prior = _frequency + pl.col("log_probability").fill_null(ALIAS) + PLACE * pl.col("is_place")
    substitution = CONTEXT * pl.col("substitution") * _trust
    is_quantity = _form.str.contains(NUMERALS) & ~pl.col("is_place")
    # A character that is far commoner than its root (年, 年间) is a word in its own right.
    doubt = UNBROKEN * is_alias + QUANTITY * is_quantity - _commoner.log1p()
    return _scored(
        pairs,
        choice=shared + prior + CONTEXT * pl.col("similarity"),
        odds=CHARACTER_ODDS + shared + _frequency / 2 + substitution + doubt,
    )


def _scored(pairs: pl.DataFrame, choice: pl.Expr, odds: pl.Expr) -> pl.DataFrame:
    """P(this form | the word is an abbreviation) P(it is one), where each form has its own odds."""
    weight = (choice - choice.max()).exp()
    shares = pairs.with_columns(share=(weight / weight.sum()).over("short"))
    is_abbreviation = (pl.col("share") / (1 + (-odds).exp())).sum().over("short")
    return shares.with_columns(score=pl.col("share") * is_abbreviation).drop("share")


def _pieces(pairs: pl.DataFrame) -> pl.DataFrame:
    return pairs.explode("pieces").drop_nulls("pieces").unnest("pieces")


def _with(pairs: pl.DataFrame, support: pl.DataFrame, *keys: str) -> pl.DataFrame:
    joined = pairs.join(support, on=keys, how="left", maintain_order="left")
    return joined.with_columns(pl.col("support").fill_null(0))
