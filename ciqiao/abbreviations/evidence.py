"""Every candidate pair of a corpus, with all that speaks for or against it."""

import operator
from collections.abc import Iterable

import numpy as np
import polars as pl

from ciqiao.abbreviations.composition import with_composition
from ciqiao.abbreviations.contexts import Samples, compare_contexts
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.passages import PASSAGE, SENTENCE
from ciqiao.abbreviations.ranking import serious_rivals
from ciqiao.abbreviations.sightings import SAMPLED, Sightings
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.contexts.profiles import SMOOTHING


def gather_evidence(
    pairs: pl.DataFrame,
    sightings: Iterable[Sightings],
    samples: Samples,
    vocabulary: Vocabulary,
    model: AbbreviationModel,
) -> pl.DataFrame:
    """Add to the rows of `candidate_pairs` what the batches showed, and what the model says."""
    batches = iter(sightings)
    seen = next(batches)
    for more in batches:
        seen = Sightings(*map(operator.add, seen, more))
    both = pairs.select("short", "full").to_numpy()
    uses, within = seen.uses[both], seen.within[both]
    by_chance = within.prod(axis=1, dtype=float) / seen.passages
    pairs = pairs.with_columns(
        *compare_contexts(both, seen.uses.clip(max=SAMPLED), samples, vocabulary),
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
    # A phrase that holds the word itself shares its contexts and its passages for free.
    free = pl.col("similarity", "substitution", "proximity", "accompanied", "accompanies")
    pairs = pairs.with_columns(free * ~pl.col("words").list.contains(pl.col("abbr")))
    return with_composition(serious_rivals(pairs), vocabulary, model)
