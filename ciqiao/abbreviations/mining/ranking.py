"""From measurements to scores: which full form a word would stand for, and whether it does.

The choice is a sum of log odds, whose weights are round numbers that were set by inspection.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import permutations

import polars as pl

from ciqiao.abbreviations.mining.analogies import with_analogies, with_support
from ciqiao.abbreviations.mining.classifier import PairClassifier, score, shipped_classifier
from ciqiao.abbreviations.mining.composition import with_composition
from ciqiao.abbreviations.mining.contexts import Samples, compare_contexts
from ciqiao.abbreviations.mining.cooccurrence import SAMPLED, Cooccurrences, with_cooccurrences
from ciqiao.abbreviations.mining.features import IS_ATOMIC, IS_UNBROKEN
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.words.spans import Floats

# What a cosine of 1 is worth.
CONTEXT = 20
# A full form that holds the word unbroken (河北省, 河北) is mostly just a longer word.
UNBROKEN = -2
# A form that is always continued by one word is a fragment.
BOUND = -3
# Place names are the words most often cut to one character: mostly their first, but even one that
# they lack.
PLACE, FIRST, ALIAS = 4, 1, -6
# The forms of a compound that are weighed in full.
RIVALS = 6

_by_context = pl.col("proximity") + CONTEXT * pl.col("similarity")
_support = pl.col("support").log1p()
_of_compound = (
    pl.col("log_probability") + _support + BOUND * pl.col("boundness") + UNBROKEN * IS_UNBROKEN
)
_of_character = (
    pl.col("log_probability").fill_null(ALIAS)
    + 2 * _support
    + pl.col("recovered").log1p() / 2
    + pl.col("is_place") * (PLACE + FIRST * pl.col("form").str.starts_with(pl.col("abbr")))
)
_share = pl.col("share")


def measure_pairs(
    pairs: pl.DataFrame,
    batches: Iterable[Cooccurrences],
    samples: Samples,
    vocabulary: Vocabulary,
    model: AbbreviationModel,
) -> pl.DataFrame:
    """Add to the rows of `candidate_pairs` what the batches showed, and what the model says."""
    seen, both = reduce(Cooccurrences.plus, batches), pairs.select("short", "full").to_numpy()
    contexts = compare_contexts(both, seen.uses.clip(max=SAMPLED), samples, vocabulary)
    pairs = with_cooccurrences(pairs.hstack(contexts), seen, vocabulary)
    # A phrase that holds the word itself shares its contexts and its passages for free.
    free = pl.col("similarity", "substitution", "proximity", "accompanied", "accompanies")
    pairs = pairs.with_columns(free * ~pl.col("words").list.contains(pl.col("abbr")))
    return with_composition(pruned(pairs), vocabulary, model)


def pruned(pairs: pl.DataFrame) -> pl.DataFrame:
    """Only those of a compound's forms that could win, since weighing their patterns is slow."""
    place = (pl.col("promise").log() + _by_context).rank("ordinal", descending=True).over("short")
    return pairs.filter(IS_ATOMIC | (place <= RIVALS))


def score_pairs(measured: pl.DataFrame, classifier: PairClassifier | None = None) -> pl.DataFrame:
    """Add `score`. Each word's best form is classified alone, and then among the others."""
    classifier = classifier or shipped_classifier()
    pairs, best = second_choice(measured, classifier.first_chances)
    return _with_rivals(
        pairs, best.with_columns(chance=classifier.chances(best)), score().alias("score")
    )


def first_choice(measured: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """All the pairs with their shares, and each word's best, by their own measurements."""
    return _chosen(measured.with_columns(support=0.0))


def second_choice(
    measured: pl.DataFrame, chances: Callable[[pl.DataFrame], Floats]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The same, with what the `chances` of the first choices say of the other pairs."""
    pairs, first = first_choice(measured)
    first = first.with_columns(chance=chances(first))
    pairs = _with_rivals(pairs, first, pl.col("chance"))
    pairs, best = _chosen(with_support(pairs, pairs))
    return pairs, with_analogies(best, first)


def _chosen(pairs: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    own = pl.when(IS_ATOMIC).then(_of_character).otherwise(_of_compound)
    choice, form, best_form = pl.col("choice"), pl.col("form"), pl.col("best_form")
    pairs = (
        pairs.with_columns(choice=own + _by_context + pl.col("frequency"))
        .with_columns(share=(choice - choice.max().over("short")).exp())
        .with_columns(
            share=_share / _share.sum().over("short"),
            is_best=(pl.int_range(pl.len()) == _share.arg_max()).over("short"),
            best_form=form.get(_share.arg_max()).over("short"),
        )
    )
    # A rival that only lengthens or shortens the best form casts no doubt on it.
    holds, is_held = (a.str.contains(b, literal=True) for a, b in permutations([form, best_form]))
    shares = pairs.with_columns(
        nested_share=_share * (holds | is_held), longer_share=_share * (holds & ~pl.col("is_best"))
    ).with_columns(pl.col("nested_share", "longer_share").sum().over("short"))
    return pairs, shares.filter("is_best")


def _with_rivals(pairs: pl.DataFrame, best: pl.DataFrame, value: pl.Expr) -> pl.DataFrame:
    """Give the best forms their `value`. Their rivals follow by their `share`, up to 1 in all."""
    top, lead = pl.col("top"), pl.col("lead")
    tops = best.select("short", top=value, lead=_share)
    rivals = _share * pl.min_horizontal(top / lead, (1 - top) / (1 - lead + 1e-12))
    return (
        pairs.join(tops, on="short", maintain_order="left")
        .with_columns(
            pl.when("is_best").then(top).otherwise(rivals).alias(value.meta.output_name())
        )
        .drop("top", "lead")
    )
