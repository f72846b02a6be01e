"""The routes by which a pair is reached from a likely one, by shortening or expanding its terms."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from ciqiao.align.weighted.clues import sided
from ciqiao.align.weighted.loop import KNOWN_LOG_ODDS
from ciqiao.align.weighted.standing import HOPELESS
from ciqiao.align.weighted.traits import Traits, of_pairs
from ciqiao.regions import SIDES, Side

LEAST_SOURCE, LEAST_CHAIN = 0.4, 0.2
# One of a route's terms must be used this much more (ln) by its own side, and neither much less.
REGIONAL, NOT_FOREIGN = 1.5, -0.7
SHORTER, SAME, LONGER = -1, 0, 1
_USE = ("regional", "elsewhere", "shared", "size", "is_name")
USE_CLUES = sided(*_USE)
ROUTE_CLUES = [
    *("links", "source", "from_one_word", "steps", "direction"),
    *("own", "is_finalist", "repeats"),
]


def find_routes(
    scores: pl.DataFrame, links: Mapping[Side, pl.DataFrame], traits: Traits
) -> pl.DataFrame:
    """Each pair's likeliest route: its ids and rows, the ids that it comes `via`, and ROUTE_CLUES.

    `links` have the rows `short` and `full` of a side's terms, and the `chance` that they are so.
    """
    ids = {side: traits[side]["id"] for side in SIDES}
    routes = _sources(scores, ids).rename({side: f"{side}_via" for side in SIDES})
    for side in SIDES:
        routes = routes.join(_steps(side, links[side], ids[side]), on=f"{side}_via")
    steps, chances = pl.col(sided("step")), pl.col(sided("chance"))
    routes = routes.with_columns(
        steps=pl.sum_horizontal(steps.abs()),
        direction=pl.sum_horizontal(steps).sign(),
        links=pl.sum_horizontal(chances.log()),
    ).with_columns(chain=pl.col("source") * pl.col("links").exp())
    # A word that both sides use is its own partner, and needs no longer form to stand beside it.
    is_idle = pl.col("from_one_word") & (pl.col("steps") == 1) & (pl.col("direction") == LONGER)
    routes = routes.filter(
        pl.col("direction") != SAME,
        pl.col("first") != pl.col("second"),
        pl.col("chain") >= LEAST_CHAIN,
        ~is_idle,
    )
    routes = routes.sort(-pl.col("chain"), *sided("via")).unique(SIDES, keep="first").sort(SIDES)
    routes = routes.hstack(of_pairs(routes, traits, *_USE))
    # From one word, it is the new term that must be regional.
    counts = {side: ~pl.col("from_one_word") | (pl.col(f"{side}_step") != SAME) for side in SIDES}
    moved = [pl.when(counts[side]).then(f"{side}_regional") for side in SIDES]
    routes = routes.filter(
        pl.max_horizontal(moved) >= REGIONAL, pl.min_horizontal(sided("regional")) >= NOT_FOREIGN
    )
    own = scores.select(*SIDES, "repeats", own="score")
    return routes.join(own, on=SIDES, how="left", maintain_order="left").with_columns(
        pl.col("own").fill_null(HOPELESS).clip(HOPELESS),
        pl.col("repeats").fill_null(False),
        is_finalist=pl.col("own").is_not_null(),
    )


def _sources(scores: pl.DataFrame, ids: Mapping[Side, pl.Series]) -> pl.DataFrame:
    """The likely pairs, and the terms of both sides, each paired with itself."""
    paired = scores.select(*SIDES, source_odds="score", from_one_word=False)
    alone = pl.DataFrame(dict.fromkeys(SIDES, np.intersect1d(ids["first"], ids["second"])))
    alone = alone.with_columns(source_odds=KNOWN_LOG_ODDS, from_one_word=True)
    sources = pl.concat([paired, alone.cast(paired.schema)])
    sources = sources.with_columns(source=1 / (1 + (-pl.col("source_odds")).exp()))
    return sources.filter(pl.col("source") >= LEAST_SOURCE)


def _steps(side: Side, links: pl.DataFrame, ids: pl.Series) -> pl.DataFrame:
    """From each term to itself, to its short forms and to its full ones."""
    stay = pl.DataFrame({"row": np.arange(len(ids))}).with_columns(chance=1.0)
    links = links.filter(pl.col("chance") >= LEAST_CHAIN)
    ways = [
        stay.select("chance", via="row", row="row", step=SAME),
        links.select("chance", via="full", row="short", step=SHORTER),
        links.select("chance", via="short", row="full", step=LONGER),
    ]
    steps = pl.concat(ways, how="vertical_relaxed")
    steps = steps.with_columns(via=ids.gather(steps["via"])).rename(lambda name: f"{side}_{name}")
    return steps.with_columns(ids.gather(steps[f"{side}_row"]).alias(side))
