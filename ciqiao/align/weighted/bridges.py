"""After the loop, a likely pair speaks for the pairs of its terms' short and full forms.

信息安全/資訊安全 is a bridge to 信息安全/資安, and so is the shared 參議院 to 参议院/參院.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import polars as pl
from scipy.special import expit

from ciqiao.align.weighted.clues import sided
from ciqiao.align.weighted.loop import SCORES, adds_to_sure_pair, confidences
from ciqiao.align.weighted.prepare import is_among, is_asked
from ciqiao.align.weighted.routes import SAME, find_routes
from ciqiao.align.weighted.scorer import Network, Networks
from ciqiao.align.weighted.short_forms import link_clues
from ciqiao.align.weighted.traits import Traits, of_pairs
from ciqiao.contexts.side_profiles import Both
from ciqiao.regions import OTHER_SIDE, SIDES, Side
from ciqiao.runtime.threads import in_threads

WEIGHTS = Path(__file__).with_name("bridges.json")
# A bridge that adds less than this to a pair's log odds is not worth telling of.
LEAST_GAIN = 0.5
# A pair stays this far behind the one that it leans on.
BEHIND = 0.5
# What a bridge gives partly repeats that pair, so it counts this much less in a mined list's order.
SECOND_HAND = 1.5
BRIDGES = pl.Schema(dict.fromkeys([*SIDES, *sided("via")], pl.Int32))


@dataclass(frozen=True)
class Judges(Networks):
    link: Network  # that one term of a side is short for another
    route: Network  # that the two terms at the end of a route mean the same
    regional: Network  # as the scorer's, for a pair that it never saw


@cache
def shipped_judges() -> Judges:
    return Judges.load(WEIGHTS)


def bridge(
    scores: pl.DataFrame, profiles: Both, traits: Traits, rejected: pl.DataFrame, listed: list[Side]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The scores with the pairs that gain or are new, and the BRIDGES that those came by."""
    if scores.is_empty():
        return scores, BRIDGES.to_frame()
    judges = shipped_judges()
    routes = find_routes(scores, judged_links(profiles, traits, judges.link), traits)
    routes = routes.filter(~is_among(rejected), ~is_among(scores.filter("known")))
    if routes.is_empty():
        return scores, BRIDGES.to_frame()
    routes = _judged(routes, scores, traits, listed, judges)
    is_revived = pl.col("was_left_out") & ~pl.col("repeats") & (not listed)
    gaining = routes.filter((pl.col("lent") >= pl.col("own") + LEAST_GAIN) | is_revived)
    if not listed:
        earlier = pl.when(~pl.col("was_left_out")).then("own")
        gaining = gaining.with_columns(
            score=pl.max_horizontal(pl.col("score") - SECOND_HAND, earlier)
        )
    lifted = gaining.select(SCORES.names()).cast(SCORES)
    scores = pl.concat([scores.filter(~is_among(lifted)), lifted]).sort(SIDES)
    bridges = gaining.select(BRIDGES.names())
    if len(listed) == 1:
        sharing = _sharing(routes, scores, listed[0])
        # A seat is a number that no term has.
        other = OTHER_SIDE[listed[0]]
        seat = pl.when(is_among(sharing)).then(-pl.col(listed[0])).otherwise(other)
        scores = scores.with_columns(seat.alias(f"{other}_seat"))
        bridges = pl.concat([bridges, sharing]).unique(maintain_order=True)
    if listed:
        scores = scores.with_columns(confidence=confidences(scores, len(listed)).cast(pl.Float32))
    return scores, bridges


def judged_links(profiles: Both, traits: Traits, judge: Network) -> dict[Side, pl.DataFrame]:
    def judged(side: Side) -> pl.DataFrame:
        links = link_clues(profiles[side], traits[side])
        return links.with_columns(chance=expit(judge.log_odds(links)))

    return dict(zip(SIDES, in_threads(judged, SIDES), strict=True))


def _judged(
    routes: pl.DataFrame, scores: pl.DataFrame, traits: Traits, listed: list[Side], judges: Judges
) -> pl.DataFrame:
    """The routes with the log odds that they have `lent`, and with the columns of SCORES."""
    routes = routes.hstack(of_pairs(routes, traits, "word", "plain", "listed", "in_dictionary"))
    routes = routes.join(
        scores.select(*SIDES, "regional"), on=SIDES, how="left", maintain_order="left"
    ).with_columns(
        pl.col("regional").fill_null(pl.lit(expit(judges.regional.log_odds(routes)))),
        lent=pl.min_horizontal(
            pl.lit(judges.route.log_odds(routes)), pl.col("source_odds") - BEHIND
        ),
        asked=is_asked(listed),
        known=False,
        was_left_out="repeats",
    )
    score = pl.max_horizontal("lent", "own")
    routes = routes.with_columns(score=score, confidence=1 / (1 + (-score).exp()))
    # 联准会 may be what is left of 美国联准会, or a short form. Only a likely route says which.
    is_recut = pl.col("repeats") & (pl.col("lent") < 0)
    may_repeat = pl.col("repeats") | ~pl.col("is_finalist")
    adds = _adds_to_sure_pair(routes, scores, traits)
    return routes.with_columns(repeats=is_recut | (may_repeat & adds))


def _adds_to_sure_pair(routes: pl.DataFrame, scores: pl.DataFrame, traits: Traits) -> pl.Series:
    likely = scores.filter(pl.col("confidence") >= 0.5)
    for side in SIDES:
        terms = traits[side].select(pl.col("id", "word", "in_dictionary").name.prefix(f"{side}_"))
        likely = likely.join(terms, left_on=side, right_on=f"{side}_id", maintain_order="left")
    both = pl.concat([routes.select(likely.columns), likely], how="vertical_relaxed")
    return pl.Series(adds_to_sure_pair(both)[: len(routes)])


def _sharing(routes: pl.DataFrame, scores: pl.DataFrame, side: Side) -> pl.DataFrame:
    """Two listed forms of one term are no rivals. The weaker's pairs get seats of their own."""
    other = OTHER_SIDE[side]
    asked = scores.filter("asked").select(other, pl.col(side).alias(f"{side}_via"), holder="score")
    sharing = routes.filter(pl.col(f"{other}_step") == SAME, pl.col("lent") >= 0)
    sharing = sharing.join(asked, on=[f"{side}_via", other], maintain_order="left")
    return sharing.filter(pl.col("score") < pl.col("holder")).select(BRIDGES.names())
