"""All that the loop needs and never changes: the pairs to score, and their fixed clues."""

import gc

import numpy as np
import polars as pl

from ciqiao.align.weighted.cosines import Moments, shared_moments
from ciqiao.align.weighted.describe import describe
from ciqiao.align.weighted.shortlist import shortlist
from ciqiao.contexts.side_profiles import Both
from ciqiao.regions import SIDES, Regions, Side


def prepare_pairs(
    profiles: Both, known: pl.DataFrame, regions: Regions, listed_sides: list[Side]
) -> tuple[pl.DataFrame, Moments]:
    if any(own.terms.is_empty() for own in profiles.values()):
        return pl.DataFrame(schema=dict.fromkeys(SIDES, pl.Int32)), np.empty(0, np.float32)
    pairs = shortlist(profiles, known, regions)
    # Compiling a kernel leaves cycles that hold its callers' large arrays.
    gc.collect()
    pairs = describe(pairs, profiles, regions, listed_sides)
    return pairs, shared_moments(profiles, pairs)
