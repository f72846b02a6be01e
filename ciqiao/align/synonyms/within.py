"""Synonyms within one region's text, by pairing one half of it with the other.

Each word then has a profile in both halves, which shows how alike a true synonym's would be.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
from scipy.special import expit

from ciqiao.align.selection import REGIONAL_POWER
from ciqiao.align.synonyms.sets import NEGATION
from ciqiao.align.weighted.features import sided
from ciqiao.align.weighted.loop import Given, gather_features
from ciqiao.align.weighted.pruning import PrunedCandidates, together
from ciqiao.align.weighted.scorer import Network, load_networks, shipped_scorer, swapped
from ciqiao.contexts.profiles import LEFT, RIGHT, SECOND_LEFT, SECOND_RIGHT
from ciqiao.contexts.side_profiles import Both
from ciqiao.contexts.windows import PASSAGE_LINES
from ciqiao.corpus.batches import Batch
from ciqiao.regions import OTHER_SIDE, SIDES
from ciqiao.workspace.tables import Output, Table

WEIGHTS = Path(__file__).with_name("within.json")
WITHIN_FEATURES = [
    *("among", "family", "family_together", "family_conjoined", "negated", "opposed", "holds"),
    *("shared_swaps", "other_number"),
    *sided("together", "conjoined", "adjacent", "gain", "size", "is_name"),
]
# Opposites stand in the same contexts. Most differ by a character from each end of a scale.
POLES = (
    "[高上升涨增强多大好佳优盈入买正紧快早长前胜开扩热新内男]",
    "[低下降跌减弱少小坏差劣亏出卖负松慢晚短后败闭缩冷旧外女]",
)
# Among the pairs across regions, these rank as pairs with this chance of being regional do.
AS_IF_REGIONAL = 0.2
SPELT = pl.Schema(
    dict.fromkeys(SIDES, pl.String) | dict.fromkeys(("score", "confidence"), pl.Float64)
)


@dataclass(frozen=True)
class Half(Batch):
    """Every other passage of a batch, so that most stories stand in one half only."""

    number: int

    def _scan(self) -> pl.LazyFrame:
        passage = (pl.len() // 20).clip(1, PASSAGE_LINES)
        is_own = pl.int_range(pl.len()) // passage % 2 == self.number
        return super()._scan().filter(is_own | (pl.len() == 1))


class RegionSynonyms(Output):
    """Spelt pairs, scored as those of two regions are, and all the candidates' features."""

    pairs = Table()
    features = Table()

    def find(self, profiles: Both, pruned: PrunedCandidates, min_confidence: float) -> None:
        table = pruned.pairs if pruned.pairs.is_empty() else mutual_features(profiles, pruned)
        if table.is_empty():
            self.pairs.write(SPELT.to_frame())
        else:
            self.pairs.write(_likely_pairs(table, profiles["first"].terms, min_confidence))
            self.features.write(table.select(*sided("word"), *WITHIN_FEATURES))


def _likely_pairs(table: pl.DataFrame, terms: pl.DataFrame, min_confidence: float) -> pl.DataFrame:
    """Each has its commoner word first. Plain synonyms need more confidence, as in `mine`."""
    odds = shipped_network().log_odds(table)
    spelt = pl.col(SIDES).replace_strict(terms["id"], terms["spelling"])
    rows = table.select(
        spelt,
        score=odds + REGIONAL_POWER * np.log(AS_IF_REGIONAL),
        confidence=expit(odds),
        is_rarer=pl.col("first_size") < pl.col("second_size"),
    ).filter(pl.col("confidence") >= min_confidence**0.5)
    turned = (pl.when("is_rarer").then(OTHER_SIDE[s]).otherwise(s).alias(s) for s in SIDES)
    return rows.select(*turned, "score", "confidence").cast(SPELT)


def mutual_features(profiles: Both, pruned: PrunedCandidates) -> pl.DataFrame:
    """The pairs that are candidates whichever half has which term, with their mean features."""
    nothing = pl.DataFrame(schema=dict.fromkeys(SIDES, pl.Int32) | {"weight": pl.Float32})
    scorer, pairs = shipped_scorer(), pruned.pairs
    table = gather_features(Given(profiles, pruned, nothing, nothing, 0), nothing, scorer)
    table = table.with_columns(among=scorer.among.log_odds(table), change=pairs["change"])
    for side in SIDES:
        at = [together(pairs, profiles, side, b) for b in (SECOND_LEFT, SECOND_RIGHT, LEFT, RIGHT)]
        table = table.with_columns(
            **{f"{side}_conjoined": at[0] + at[1], f"{side}_adjacent": at[2] + at[3]}
        )
    table = table.filter("asked").drop("asked", "known", *sided("row"))
    there = table.filter(pl.col("first") < pl.col("second"))
    back = table.rename(swapped).select(table.columns).join(there, on=SIDES, how="semi")
    there, back = there.join(back, on=SIDES, how="semi").sort(SIDES), back.sort(SIDES)
    names = table.drop(*SIDES, *sided("word"), "change").columns
    return with_contrasts(there.with_columns((there[name] + back[name]) / 2 for name in names))


def with_contrasts(table: pl.DataFrame) -> pl.DataFrame:
    """A pair's family differs as it does: if 男子/女子 is a contrast, so is 男生/女生."""

    def of_family(name: str) -> pl.Expr:
        own = pl.max_horizontal(sided(name))
        return (own.sum().over("change") - own) / pl.len().over("change")

    one, other = (pl.col(name).str for name in sided("word"))
    return table.with_columns(
        family=pl.len().over("change").log(),
        family_together=of_family("together"),
        family_conjoined=of_family("conjoined"),
        negated=one.count_matches(NEGATION) != other.count_matches(NEGATION),
        opposed=_is_opposed(*sided("word")) | _is_opposed(*sided("word")[::-1]),
        holds=one.contains(pl.col("second_word"), literal=True)
        | other.contains(pl.col("first_word"), literal=True),
    )


def _is_opposed(one: str, other: str) -> pl.Expr:
    """Whether the one word has a character of one pole, and the other in its place the opposite."""

    def has_more(word: str, than: str, pole: str) -> pl.Expr:
        return pl.col(word).str.count_matches(pole) > pl.col(than).str.count_matches(pole)

    return has_more(one, other, POLES[0]) & has_more(other, one, POLES[1])


@cache
def shipped_network() -> Network:
    return load_networks(WEIGHTS)["within"]
