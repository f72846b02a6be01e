"""Pruning the shortlist to the candidates that are scored, with the features that never change."""

import gc
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.sparse import eye_array

from ciqiao.align.spelling.compare import compare_spellings
from ciqiao.align.spelling.names import holds_own_place
from ciqiao.align.spelling.parts import differing_parts, swaps
from ciqiao.align.weighted.characters import character_features, word_characters
from ciqiao.align.weighted.context_odds import context_features, strength
from ciqiao.align.weighted.cosines import Moments, cosines, moments, shared_anchors
from ciqiao.align.weighted.shortlist import ROWS, shortlist, spoken_terms
from ciqiao.align.weighted.term_features import TermFeatures, describe_terms, of_pairs
from ciqiao.contexts.profiles import NEAR
from ciqiao.contexts.side_profiles import Both
from ciqiao.contexts.similarity import RowPairs
from ciqiao.learning.sparse import Floats
from ciqiao.regions import OTHER_SIDE, SIDES, Regions, Side
from ciqiao.runtime.threads import at_once
from ciqiao.workspace.tables import Output, Table

# A pair's promise is its context odds, plus this for sounding the same, less this for a non-word.
SOUND_WORTH, DOUBT_COST = 8, 2
# A term's most promising pairs are kept, and so are the most promising of all.
KEPT_OF_A_TERM, KEPT_OF_ALL = 2, 100_000
NEIGHBOURS = 10


class PrunedCandidates(NamedTuple):
    pairs: pl.DataFrame
    term_features: TermFeatures
    moments: Moments  # over the words that both sides use


def prune_candidates(
    profiles: Both,
    vocabulary: pl.DataFrame,
    matches: pl.DataFrame,
    known: pl.DataFrame,
    regions: Regions,
    listed_sides: list[Side],
) -> PrunedCandidates:
    """Shortlist pairs, judge them by their contexts, and describe the promising ones in full."""
    nothing = PrunedCandidates(
        pl.DataFrame(), dict.fromkeys(SIDES, pl.DataFrame()), np.empty(0, "f")
    )
    if any(own.terms.is_empty() for own in profiles.values()):
        return nothing
    shared, trusted = shared_anchors(profiles), known.with_columns(weight=pl.lit(1, pl.Float32))
    pairs, term_features = at_once(
        partial(shortlist, profiles, pl.concat([shared, trusted]), matches, regions),
        partial(describe_terms, profiles, regions),
    )
    if pairs.is_empty():
        return nothing
    # Compiling a kernel leaves cycles that hold its callers' large arrays.
    gc.collect()
    sums = moments(profiles, pairs, shared)
    with_known = sums + moments(profiles, pairs, trusted) if len(trusted) else sums
    contexts, spellings = at_once(
        partial(context_features, pairs, term_features, cosines(with_known)),
        partial(_spellings, pairs, profiles, regions),
    )
    pairs = pairs.hstack(contexts).hstack(spellings)

    differ = pl.col("first") != pl.col("second")
    neighbours = pairs.filter(differ & (_place(pl.col("shared_strength")) <= NEIGHBOURS))
    is_kept = _is_kept(pairs, term_features, known)
    pairs, neighbours = pairs.filter(is_kept), neighbours.select(*SIDES, *ROWS)
    if pairs.is_empty():
        return nothing
    spelt = word_characters(vocabulary, len(profiles["first"].frequencies))
    characters, strings = at_once(
        partial(character_features, pairs, profiles, neighbours, spelt),
        partial(_string_features, pairs, term_features, vocabulary, listed_sides),
    )
    pairs = pairs.hstack(characters).hstack(strings)
    pairs = pairs.with_columns(**{f"{s}_together": together(pairs, profiles, s) for s in SIDES})
    return PrunedCandidates(
        pairs.cast({pl.Float64: pl.Float32}), term_features, sums[:, :, is_kept]
    )


def _spellings(pairs: pl.DataFrame, profiles: Both, regions: Regions) -> pl.DataFrame:
    words, speeches = spoken_terms(profiles, regions)
    firsts, seconds = (pairs[name].to_numpy() for name in ROWS)
    return compare_spellings(words, firsts, seconds + len(profiles["first"].terms), speeches)


def _place(value: pl.Expr) -> pl.Expr:
    """A pair's better place among those of either of its terms."""
    return pl.min_horizontal(value.rank("ordinal", descending=True).over(side) for side in SIDES)


def is_among(pairs: pl.DataFrame) -> pl.Expr:
    key = pl.col("first").cast(pl.Int64) * 2**32 + pl.col("second")
    return key.is_in(pairs.select(key).to_series().implode())


def is_asked(listed_sides: list[Side]) -> pl.Expr:
    """Two lists may pair anything. Otherwise a script converter's work (了解/瞭解) is no find."""
    is_find = (pl.col("first_plain") != pl.col("second_plain")) | (len(listed_sides) == len(SIDES))
    return pl.all_horizontal(is_find, *(f"{side}_listed" for side in listed_sides))


def _is_kept(pairs: pl.DataFrame, term_features: TermFeatures, known: pl.DataFrame) -> np.ndarray:
    pairs = pairs.hstack(of_pairs(pairs, term_features, "listed", "regional", "doubt"))
    differ = pl.col("first") != pl.col("second")
    regional = pl.min_horizontal("first_regional", "second_regional").clip(-1, 2)
    doubt = pl.sum_horizontal("first_doubt", "second_doubt")
    promise = (
        pl.col("context_odds") + SOUND_WORTH * pl.col("same_sound") + regional - DOUBT_COST * doubt
    )
    promise = pl.when(differ).then(promise).otherwise(-np.inf)
    chosen = pl.any_horizontal(
        "first_listed",
        "second_listed",
        _place(promise) <= KEPT_OF_A_TERM,
        promise.rank("ordinal", descending=True) <= KEPT_OF_ALL,
    )
    has_evidence = pl.col("shared_strength") > strength(np.zeros(1, np.float32))[0]
    return pairs.select(differ & (chosen & has_evidence | is_among(known))).to_series().to_numpy()


def _string_features(
    pairs: pl.DataFrame,
    term_features: TermFeatures,
    vocabulary: pl.DataFrame,
    listed_sides: list[Side],
) -> pl.DataFrame:
    """What the two strings have in common, and whether the pair is `asked` for."""
    terms = of_pairs(pairs, term_features, "word", "plain", "numerals", "listed")
    parts = differing_parts(terms["first_word"], terms["second_word"])
    held = [pl.col(f"{side}_word").str.split("") for side in SIDES]
    features = terms.select(
        asked=is_asked(listed_sides),
        other_number=pl.col("first_numerals") != pl.col("second_numerals"),
        common_characters=held[0].list.set_intersection(held[1]).list.len()
        / held[0].list.set_union(held[1]).list.len(),
    )
    for side, other in OTHER_SIDE.items():
        place = holds_own_place(terms[f"{side}_word"].to_list(), terms[f"{other}_word"].to_list())
        length = parts[f"{side}_part"].str.len_chars().clip(0, 3).cast(pl.Int8)
        features = features.with_columns(
            **{f"{side}_place": pl.Series(place), f"{side}_part_length": length}
        )
    return features.hstack(parts.select("head", "tail")).hstack(swaps(parts, vocabulary))


def together(pairs: pl.DataFrame, profiles: Both, side: Side, block: int = NEAR) -> Floats:
    """How strongly a side's term goes with the other term, there: siblings are named together."""
    one_hot = eye_array(len(profiles[side].frequencies), dtype=np.float32, format="csr")
    rows, words = pairs[f"{side}_row"].to_numpy(), pairs[OTHER_SIDE[side]].to_numpy()
    order = RowPairs(rows, words, np.ones(len(rows), np.bool_))
    return order.products(profiles[side].blocks[block], one_hot)


class SavedCandidates(Output):
    """The pairs that the default model scores, with all their features that never change."""

    pairs = Table()
    first_terms = Table()
    second_terms = Table()

    def save(self, pruned: PrunedCandidates) -> None:
        self.pairs.write(pruned.pairs)
        self.first_terms.write(pruned.term_features["first"])
        self.second_terms.write(pruned.term_features["second"])
        np.save(self._moments_file, pruned.moments)

    def pruned(self) -> PrunedCandidates:
        return PrunedCandidates(
            self.pairs.read(), self.term_features(), np.load(self._moments_file)
        )

    def term_features(self) -> TermFeatures:
        return {"first": self.first_terms.read(), "second": self.second_terms.read()}

    @property
    def _moments_file(self) -> Path:
        return self.folder / "moments.npy"
