"""How often the two sides of a pair occur together. The batches' counts add up."""

import operator
from typing import NamedTuple

import numpy as np
import polars as pl

from ciqiao.abbreviations.mining.candidates import POSITIONS, occurrences
from ciqiao.abbreviations.mining.contexts import row_pairs
from ciqiao.abbreviations.mining.corpus import PASSAGE, CutText
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.contexts.profiles import SMOOTHING
from ciqiao.words.spans import Ints

# Tokens that stand in for a sentence.
SENTENCE = 20
# About this many occurrences of a phrase make its profile.
SAMPLED = 300
# What stands between a name and another name for it, and between two things that differ.
GLOSSING, LISTING = ["("], ["、", "和", "与", "及", "或", "以及"]


class Cooccurrences(NamedTuple):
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

    def plus(self, other: "Cooccurrences") -> "Cooccurrences":
        return Cooccurrences(*map(operator.add, self, other))


def count_cooccurrences(
    text: CutText, runs: pl.DataFrame, pairs: Ints
) -> tuple[Cooccurrences, pl.DataFrame]:
    """Also gives a sample of the runs' `occurrences`. A pair is two sorted rows of `runs`."""
    found = occurrences(text, runs)
    run, first, last = (column.to_numpy() for column in found)
    passages, sentences = (text.passages(run, first, len(runs), n) for n in (PASSAGE, SENTENCE))
    both = row_pairs(pairs)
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

    counts = Cooccurrences(
        passages=passages.shape[1],
        uses=np.bincount(run, minlength=len(runs)),
        within=np.diff(passages.indptr),
        shared=both.products(passages, passages).astype(np.int32),
        close=both.products(sentences, sentences).astype(np.int32),
        glossed=side_by_side(GLOSSING),
        listed=side_by_side(LISTING),
    )
    return counts, found.filter(is_drawn(runs["count"].to_numpy()[run], SAMPLED))


def with_cooccurrences(
    pairs: pl.DataFrame, seen: Cooccurrences, vocabulary: Vocabulary
) -> pl.DataFrame:
    """`proximity` is the smoothed PMI of the two in passages, and `closeness` that in sentences."""
    both = pairs.select("short", "full").to_numpy()
    uses, within = seen.uses[both], seen.within[both]
    by_chance = within.prod(axis=1, dtype=float) / seen.passages
    return pairs.with_columns(
        abbr_count=uses[:, 0],
        form_count=uses[:, 1],
        # Counts are scaled down to a million tokens, so that a larger corpus is no more credulous.
        frequency=np.log(uses[:, 1] / max(vocabulary.counts.sum() / 1e6, 1)),
        proximity=np.log((seen.shared + SMOOTHING) / (by_chance + SMOOTHING)),
        closeness=np.log((seen.close + SMOOTHING) / (seen.shared * SENTENCE / PASSAGE + SMOOTHING)),
        abbr_spread=within[:, 0] / uses[:, 0].clip(min=1),
        form_spread=within[:, 1] / uses[:, 1].clip(min=1),
        accompanied=seen.shared / (within[:, 1] + 2),
        accompanies=seen.shared / (within[:, 0] + 2),
        glossed=seen.glossed,
        listed=seen.listed,
    )


def is_drawn(totals: np.ndarray, size: int) -> np.ndarray:
    """Draw occurrences of things that the corpus has `totals` times, about `size` of each."""
    return np.random.default_rng(len(totals)).random(len(totals), np.float32) * totals < size
