"""What one batch shows of the candidate pairs. The batches' counts add up."""

from typing import NamedTuple

import numpy as np
import polars as pl

from ciqiao.abbreviations.corpus import CutText
from ciqiao.abbreviations.passages import SENTENCE, passages, row_products
from ciqiao.abbreviations.phrases import POSITIONS, occurrences
from ciqiao.words.spans import Ints

# About this many occurrences of a phrase make its profile.
SAMPLED = 300
# What stands between a name and another name for it, and between two things that differ.
GLOSSING, LISTING = ["("], ["、", "和", "与", "及", "或", "以及"]


class Sightings(NamedTuple):
    """By run: its `uses`, and the passages that it is `within`, of all the `passages`.

    By pair: the passages that the two have `shared`, the short ones in which they are `close`, and
    how often they stand side by side as a name and its gloss, or in a list.
    """

    passages: int
    uses: Ints
    within: Ints
    shared: Ints
    close: Ints
    glossed: Ints
    listed: Ints


def sight(text: CutText, runs: pl.DataFrame, pairs: Ints) -> tuple[Sightings, pl.DataFrame]:
    """Also gives a sample of the runs' `occurrences`. A pair is two sorted rows of `runs`."""
    found = occurrences(text, runs)
    run, first, last = (column.to_numpy() for column in found)
    occurring = passages(text, run, first, len(runs))
    keys = runs[POSITIONS[0]].to_numpy()[pairs[:, 0]] * np.int64(len(runs)) + pairs[:, 1]

    def side_by_side(joints: list[str]) -> Ints:
        is_joint = text.vocabulary.words.is_in(joints).to_numpy()[text.ids]
        counts = np.zeros(len(pairs), np.int32)
        for joint, step in ((first - 1, -1), (last + 1, 1)):
            joined = is_joint[joint]
            seen = text.ids[joint[joined] + step] * np.int64(len(runs)) + run[joined]
            at = np.searchsorted(keys, seen)
            np.add.at(counts, at[np.append(keys, -1)[at] == seen], 1)
        return counts

    sightings = Sightings(
        passages=occurring.shape[1],
        uses=np.bincount(run, minlength=len(runs)),
        within=np.diff(occurring.indptr),
        shared=row_products(occurring, pairs).astype(np.int32),
        close=row_products(passages(text, run, first, len(runs), SENTENCE), pairs).astype(np.int32),
        glossed=side_by_side(GLOSSING),
        listed=side_by_side(LISTING),
    )
    return sightings, found.filter(is_drawn(runs["count"].to_numpy()[run], SAMPLED))


def is_drawn(totals: np.ndarray, size: int) -> np.ndarray:
    """Draw occurrences of things that the corpus has `totals` times, about `size` of each."""
    return np.random.default_rng(len(totals)).random(len(totals), np.float32) * totals < size
