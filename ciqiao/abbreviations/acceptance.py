"""Whether a word does stand for its likeliest full form: a logistic model, and a bar to clear.

`python -m benchmarks.fit_abbreviations` fits the weights to model-labelled pairs.
"""

import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import polars as pl

Weights = Mapping[str, Mapping[str, float]]
WEIGHTS_FILE = Path(__file__).with_name("weights.json")

# The chance at which a pair scores 0.5. A common short form that the dictionary lists, or a
# place's, is what users look for. The others are thousands of passing contractions (可为, 仍/仍然),
# of which only the sure ones are worth a wrong row.
LISTED_BAR, PLACE_BAR, OTHER_BAR = 0.6, 0.45, 0.85
# Uses in a million words.
COMMON = 2

NUMERALS, NEGATIONS = "[一二两三四五六七八九十百千万亿几]", "[不非未无没]"
PLACE_KINDS = list("省市县州")
# jieba's tags.
ABBREVIATION_TAG, NAME_TAGS = "j", ["nr", "nrt", "nrfg", "ns"]

_abbr, _form = pl.col("abbr"), pl.col("form")
_size, _form_size = _abbr.str.len_chars(), _form.str.len_chars()
_words, _pieces = pl.col("words").list, pl.col("pieces").list.len()
_tag, _is_place = pl.col("abbr_tag"), pl.col("is_place")
_rarer = pl.min_horizontal("abbr_count", "form_count")

IS_ATOMIC = _size == 1
IS_UNBROKEN = _form.str.contains(_abbr, literal=True)

_OF_ANY = {
    "bias": pl.lit(1),
    "share among its forms": pl.col("share").log(),
    "similar contexts": pl.col("similarity").sqrt(),
    "same neighbours": (pl.col("substitution") + 0.003).log(),
    "same passages": pl.col("proximity"),
    "form has the word near": pl.col("accompanied"),
    "word has the form near": pl.col("accompanies"),
    "support": pl.col("support").log1p(),
    "pattern": pl.col("log_probability").fill_null(0),
    "form's frequency": pl.col("frequency"),
    "form's count": pl.col("form_count").log(),
    "commoner than its form": (pl.col("abbr_count") / pl.col("form_count")).log1p(),
    "form is a fragment": pl.col("boundness"),
    "form is listed": pl.col("form_tag") != "",
    "form has a numeral": _form.str.contains(NUMERALS),
}
CLUES = {
    "compound": _OF_ANY
    | {
        "word is a fragment": pl.col("abbr_boundness"),
        "word is listed": _tag != "",
        "listed as an abbreviation": _tag == ABBREVIATION_TAG,
        "listed as a name": _tag.is_in(NAME_TAGS),
        "named side by side": pl.col("listed") > 0,
        "unbroken": IS_UNBROKEN,
        "end cut off": _form.str.starts_with(_abbr),
        "only a place's kind cut off": _tag.is_in(NAME_TAGS)
        & _form.str.strip_prefix(_abbr).is_in(PLACE_KINDS),
        "unbroken, in the same passages": IS_UNBROKEN * pl.col("proximity"),
        "three characters or more": _size > 2,
        "share kept": _size / _form_size,
        "words": _words.len(),
        "lone characters": _words.eval(pl.element().str.len_chars() == 1).list.sum(),
        "words shortened": _pieces,
        "words lost": pl.col("lost"),
        "a character of each word": (pl.col("lost") == 0) & (_pieces == _size),
        "negation lost": _form.str.count_matches(NEGATIONS) > _abbr.str.count_matches(NEGATIONS),
    },
    "character": _OF_ANY
    | {
        # A cosine counts for less when it rests on a few occurrences.
        "often the same neighbours": pl.col("substitution") * _rarer / (_rarer + 2),
        "share recovered": pl.col("recovered") / pl.col("abbr_count").clip(1, 200),
        "not in its root": pl.col("log_probability").is_null(),
        "long root": _form_size > 2,
        "same part of speech": _tag.str.head(1) == pl.col("form_tag").str.head(1),
        "place": _is_place,
        "place, listed as an abbreviation": _is_place & (_tag == ABBREVIATION_TAG),
        "place's first character": _is_place & _form.str.starts_with(_abbr),
        "place in the same passages": _is_place * pl.col("proximity"),
    },
}


@cache
def fitted_weights() -> Weights:
    return dict(json.loads(WEIGHTS_FILE.read_text("utf-8")))


def log_odds(kind: str, weights: Weights) -> pl.Expr:
    clues = CLUES[kind]
    return pl.sum_horizontal(clues[name].cast(float) * each for name, each in weights[kind].items())


def bar() -> pl.Expr:
    """As log odds."""
    listed, place, other = (math.log(p / (1 - p)) for p in (LISTED_BAR, PLACE_BAR, OTHER_BAR))
    of_character = pl.when(_is_place).then(place).otherwise(other)
    is_common = pl.col("frequency").exp() * pl.col("abbr_count") / pl.col("form_count") >= COMMON
    is_sought = (_tag != "") & is_common
    return pl.when(IS_ATOMIC).then(of_character).when(is_sought).then(listed).otherwise(other)
