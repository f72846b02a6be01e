"""Triangulation: what a third region's text says of a pair.

It may have a word of its own that pairs with both terms (出租车/的士, 計程車/的士). Or it may share
one of the terms, and so find the same pair again in other text.
"""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import polars as pl
from scipy.special import expit

from ciqiao.align.rounds import Trained
from ciqiao.align.weighted.competition import UNLIKELY
from ciqiao.regions import OTHER_SIDE, SIDES
from ciqiao.workspace.tables import Table

WEIGHTS = Path(__file__).with_name("agreement.json")
AGREEMENT_FEATURES = ["score", "regional", "pivoted", "found_again"]

# Each two regions' scores, named as `cn-tw` is. All number their terms alike.
AllScores = Mapping[str, pl.DataFrame]


class Agreed(Trained):
    """Two regions' scores once the others have had their say, and the features of that."""

    features = Table()


def with_agreement(own: pl.DataFrame, features: pl.DataFrame) -> pl.DataFrame:
    """The scores, judged again by their `agreement_features`. Known pairs stay as they are."""
    inputs = design_matrix(features)
    same, regional = (
        features[name].to_numpy() + inputs @ np.array(weights)
        for name, weights in json.loads(WEIGHTS.read_bytes()).items()
    )
    revised = {"score": same, "confidence": expit(same), "regional": expit(regional)}
    return own.with_columns(
        pl.when("known").then(name).otherwise(values).alias(name)
        for name, values in revised.items()
    ).cast(own.schema)


def design_matrix(features: pl.DataFrame) -> np.ndarray:
    """A logistic regression on these columns adds to the scorer's own log odds."""
    return features.select(pl.col("pivoted", "found_again") - UNLIKELY, intercept=1.0).to_numpy()


def agreement_features(scores: AllScores, name: str) -> pl.DataFrame:
    """The log odds of the best path by a pivot (its weaker link), and of the pair elsewhere."""
    regional = pl.col("regional").clip(0.001, 0.999)
    own = scores[name].select(*SIDES, "score", regional=(regional / (1 - regional)).log())
    links = {
        side: _links(scores, name, region).rename({"term": side, "odds": f"{side}_odds"})
        for side, region in zip(SIDES, name.split("-"), strict=True)
    }
    paths = links["first"].join(links["second"], on=["third", "pivot"])
    pivoted = paths.select(*SIDES, odds=pl.min_horizontal("first_odds", "second_odds"))
    again = pl.concat(
        links[side].rename({"pivot": other, f"{side}_odds": "odds"}).select(*SIDES, "odds")
        for side, other in OTHER_SIDE.items()
    )
    for feature, found in (("pivoted", pivoted), ("found_again", again)):
        best = found.group_by(SIDES).agg(pl.max("odds").clip(None, -UNLIKELY).alias(feature))
        own = own.join(best, on=SIDES, how="left", maintain_order="left")
    return own.fill_null(UNLIKELY)


def _links(scores: AllScores, name: str, region: str) -> pl.DataFrame:
    """A region's likely pairs with the words of any region that `name` lacks."""
    return pl.concat(
        table.filter(pl.col("score") > UNLIKELY).select(
            term=side, pivot=OTHER_SIDE[side], odds="score", third=pl.lit(third)
        )
        for other, table in scores.items()
        for side, (own, third) in zip(SIDES, _both_orders(other), strict=True)
        if own == region and other != name
    )


def _both_orders(name: str) -> tuple[list[str], list[str]]:
    return name.split("-"), name.split("-")[::-1]
