"""Weighing the clues to a pair into the odds that its two terms mean the same.

The weights and the calibration rest on model-labelled samples of pairs: see docs/alignment.md.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from ciqiao.align.weighted.rivals import Floats, rival_means
from ciqiao.regions import SIDES

# Beyond this ln ratio, a word is as regional as a word can be.
FULLY_REGIONAL = 4.0
# What a pair loses for each point behind a term's best pair, and gains for each point ahead.
# Both are small, because a term with two senses has two partners.
BEHIND, AHEAD = 0.15, 0.2
MOST_BEHIND, MOST_AHEAD = 4.0, 3.0
SLOPE, INTERCEPT = 0.82, -2.9


class Clue(NamedTuple):
    weight: float
    value: pl.Expr


def _both(trait: str) -> pl.Expr:
    return pl.col(*(f"{side}_{trait}" for side in SIDES))


def _clues() -> dict[str, Clue]:
    """Expressions over the columns of `describe`, `support` and `context_clues`."""
    least, most, total = pl.min_horizontal, pl.max_horizontal, pl.sum_horizontal
    regional = _both("regional").clip(-1, FULLY_REGIONAL)
    foreign = (_both("foreignness") / 2).clip(0, 1)
    size, lead = least(_both("sampled")).log() - 3, pl.col("lead").clip(-1, 1)
    rest_sound, bound = pl.col("rest_sound"), most(_both("bound_character"))
    return {
        # Contexts
        "context odds": Clue(0.42, pl.col("context_odds").clip(-10, 4)),
        "lead over rivals": Clue(0.5, lead),
        "lead on much evidence": Clue(0.5, lead * size),
        "evidence": Clue(0.1, size),
        "mutual first choice": Clue(1.0, pl.col("margin").clip(-0.3, 0.3)),
        "named together": Clue(-0.15, pl.col("together").clip(0, 3)),
        # Use
        "more regional term": Clue(0.25, most(regional)),
        "less regional term": Clue(0.3, least(regional)),
        "both regional at all": Clue(0.7, least(regional).clip(-1, 1.5)),
        "has another sense there": Clue(0.8, total(_both("gain").clip(0, 1))),
        "has the same sense there": Clue(1.2, total(_both("gain").clip(-1, 0))),
        # Spelling
        "same characters": Clue(2.8, pl.col("same_characters")),
        "the rest sounds alike": Clue(0.8, rest_sound),
        "the rest sounds the same": Clue(2.0, (rest_sound - 0.6).clip(0)),
        "one within the other": Clue(-0.9, pl.col("is_within")),
        "familiar change": Clue(0.2, pl.col("support").log1p().clip(0, 2) * ~pl.col("is_within")),
        "other number": Clue(-1.8, pl.col("other_number")),
        # Names pair by sound, or they are two people or two places
        "foreign names": Clue(-0.5, least(foreign)),
        "foreign names that sound alike": Clue(3.0, least(foreign) * pl.col("same_sound")),
        "only one foreign name": Clue(-0.6, most(foreign) - least(foreign)),
        "Chinese name": Clue(-0.4, most(_both("chinese_name")) * (1 - rest_sound)),
        # Whether both are whole terms
        "wordness": Clue(0.9, total(_both("wordness").log())),
        "phrases": Clue(-0.5, total(_both("is_phrase"))),
        "particle": Clue(-1.5, most(_both("has_particle"))),
        "often beside one word": Clue(-2.2, (most(_both("bound_word")) - 0.3).clip(0)),
        "often beside one character": Clue(-2.5, (bound - 0.3).clip(0)),
        "fragment": Clue(-8.0, (bound - 0.7).clip(0)),
    }


CLUES = _clues()


def log_odds(pairs: pl.DataFrame) -> Floats:
    weighed = sum(clue.weight * clue.value.cast(pl.Float32) for clue in CLUES.values())
    points = pairs.select(weighed).to_series().to_numpy()
    total, everyone = points.copy(), np.ones(len(points), np.bool_)
    for side in SIDES:
        rows = pairs[f"{side}_row"].to_numpy()
        (best_rival,) = rival_means(rows, points, everyone, (1,), floor=points.min() - MOST_AHEAD)
        gap = points - best_rival
        total += BEHIND * gap.clip(-MOST_BEHIND, 0) + AHEAD * gap.clip(0, MOST_AHEAD)
    return SLOPE * total + INTERCEPT
