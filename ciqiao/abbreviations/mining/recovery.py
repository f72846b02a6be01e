"""The single character recovery (SCR) model: which word does a lone character stand for?"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.expanding.decoder import Bigram, Lattice, best_arcs
from ciqiao.abbreviations.mining.cooccurrence import is_drawn
from ciqiao.abbreviations.mining.corpus import BATCH_PLACES, CutText
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.learning.iterations import Iteration

# The likeliest roots of a character are tried, at about this many of its occurrences.
MOST_ROOTS, MOST_SITES = 40, 200
LONGEST_ROOT = 6
# Katz trusts counts above this as they are.
RELIABLE_COUNT = 5


def good_turing(counts: NDArray) -> NDArray[np.float64]:
    """Discount a small count r to (r + 1) N(r + 1) / N(r), if that is a discount."""
    counts = np.asarray(counts, np.int64)
    sizes = np.arange(RELIABLE_COUNT + 1)
    kinds = np.bincount(counts.clip(max=RELIABLE_COUNT + 2), minlength=RELIABLE_COUNT + 2)
    adjusted = (sizes + 1) * kinds[sizes + 1] / kinds[sizes].clip(min=1)
    adjusted = np.where((adjusted > 0) & (adjusted < sizes), adjusted, sizes)
    return np.where(counts > RELIABLE_COUNT, counts, adjusted[counts.clip(max=RELIABLE_COUNT)])


def start_pairs(vocabulary: Vocabulary, model: AbbreviationModel) -> pl.DataFrame:
    """Word ids `short` and `full`, and `probability`, P(short | full), by position and length."""
    words, counts, lengths = vocabulary.words, vocabulary.counts, vocabulary.han_lengths
    characters = {words[int(word)]: word for word in np.flatnonzero(lengths == 1)}
    rows = []
    for full in np.flatnonzero((lengths > 1) & (lengths <= LONGEST_ROOT)):
        word = words[int(full)]
        # A plural (我们) is used like its singular, but means something else.
        for character in dict.fromkeys("" if word.endswith("们") else word):
            if character in characters and (bits := model.best_pattern(character, [word])):
                rows.append((characters[character], full, model.log_probability(bits, [word])))
    pairs = pl.DataFrame(rows, {"short": int, "full": int, "weight": float}, orient="row")
    raw = counts[pairs["full"]]
    weighted = pairs.with_columns(count=pl.col("weight").exp() * good_turing(raw))
    return (
        weighted.with_columns(probability=pl.col("count") / raw)
        .sort("short", "count", "full", descending=[False, True, False])
        .filter(pl.int_range(pl.len()).over("short") < MOST_ROOTS)
        .select("short", "full", "probability")
    )


class Regions(NamedTuple):
    """Sampled lone characters (`is_site`) and their neighbours, which are read as they stand."""

    places: NDArray[np.int64]
    words: NDArray[np.int64]
    is_site: NDArray[np.bool_]

    @classmethod
    def of(cls, text: CutText) -> "Regions":
        is_lone = text.vocabulary.han_lengths[text.ids] == 1
        is_site = is_lone & is_drawn(text.vocabulary.counts[text.ids], MOST_SITES)
        is_read = is_site | np.roll(is_site, 1) | np.roll(is_site, -1)
        # The last line's edge stands before the next batch's first word.
        is_read[-1] = True
        places = np.flatnonzero(is_read)
        return cls(places, text.ids[places].astype(np.int64), is_site[places])

    @classmethod
    def joined(cls, batches: Iterable["Regions"]) -> "Regions":
        placed = (
            each._replace(places=each.places + number * BATCH_PLACES)
            for number, each in enumerate(batches)
        )
        return cls(*map(np.concatenate, zip(*placed, strict=True)))


def recovery_bigram(seen: csr_array, vocabulary: Vocabulary) -> Bigram:
    """The corpus's bigram, less one sighting of each pair that holds a lone character.

    Otherwise every character would explain its own neighbours, and none would be recovered.
    """
    pairs = seen.tocoo(copy=True)
    is_lone = vocabulary.han_lengths == 1
    pairs.data -= is_lone[pairs.row] | is_lone[pairs.col]
    return Bigram.of(pairs.tocsr(), vocabulary.counts)


def best_roots(regions: Regions, pairs: pl.DataFrame, bigram: Bigram) -> tuple[NDArray, float]:
    """The E step: the root of every word of the regions, and the path's log probability."""
    words = pl.DataFrame({"start": np.arange(len(regions.words)), "short": regions.words})
    itself = words.with_columns(full="short", probability=1.0)
    arcs = pl.concat([itself, words.filter(regions.is_site).join(pairs, on="short")])
    arcs = arcs.sort("start", "full")
    starts, roots = arcs["start"].to_numpy(writable=True), arcs["full"].to_numpy(writable=True)
    lattice = Lattice(starts, starts + 1, roots, roots, np.log(arcs["probability"].to_numpy()))
    path, score = best_arcs(lattice, bigram)
    return roots[path], score


def reestimate(regions: Regions, roots: NDArray) -> pl.DataFrame:
    """The M step: the pairs of the best path, with P(short | full) by their counts."""
    recovered = pl.DataFrame({"short": regions.words, "full": roots}).filter(roots != regions.words)
    pairs = recovered.group_by("short", "full").len("count").sort("short", "full")
    count = pl.col("count")
    return pairs.select("short", "full", probability=count / count.sum().over("full"))


def progress(objective: float, roots: NDArray, earlier: NDArray) -> Iteration:
    changed = int(np.count_nonzero(roots != earlier))
    return Iteration(objective, changed, converged=not changed)


def recoveries(
    tried: pl.DataFrame, regions: Regions, roots: NDArray, seen: csr_array
) -> pl.DataFrame:
    """How often each tried pair was `recovered`, and the `site` whose neighbours fit it best."""
    at = np.flatnonzero(roots != regions.words)
    before, full, after = regions.words[at - 1], roots[at], regions.words[at + 1]
    fit, counts = np.zeros(len(at)), seen.sum(axis=1)
    if len(at):
        fit += seen[before, full] / (counts[before] + RELIABLE_COUNT)
        fit += seen[full, after] / (counts[after] + RELIABLE_COUNT)
    sites = {"short": regions.words[at], "full": full, "site": regions.places[at], "fit": fit}
    recovered = (
        pl.DataFrame(sites)
        .sort(-pl.col("fit"), "site")
        .group_by("short", "full")
        .agg(pl.first("site"), recovered=pl.len())
    )
    return tried.select("short", "full").join(recovered, on=["short", "full"], how="left")
