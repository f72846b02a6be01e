"""Competition features: how a pair stands among the others, once each is judged by itself."""

from functools import partial
from operator import call

import numpy as np
import polars as pl

from ciqiao.align.weighted.features import sided
from ciqiao.align.weighted.term_features import TermFeatures, of_pairs
from ciqiao.learning.sparse import Floats
from ciqiao.regions import OTHER_SIDE, SIDES, Side
from ciqiao.runtime.threads import in_threads

COMPETITION_FEATURES = [
    *("core", "holder", "holder_share", "parted"),
    *sided("rival", "taken", "longer", "longer_share", "shorter", "part_odds"),
]
# Log odds below the first are as good as no pair at all. Below the second, a pair is no recut.
HOPELESS, UNLIKELY = -6.0, -3.5
MOST_GAP = 4
LONGEST_END = 6


def competition_features(
    pairs: pl.DataFrame, term_features: TermFeatures, log_odds: Floats
) -> pl.DataFrame:
    """COMPETITION_FEATURES, made of the other pairs' log odds and never of a pair's own."""
    table = pairs.select(SIDES).hstack(of_pairs(pairs, term_features, "word", "count"))
    table = table.with_columns(odds=log_odds.clip(min=HOPELESS)).with_row_index()
    work = [partial(part, table, side) for part in (_rivals, _recuts) for side in SIDES]
    work += [partial(_nesting, table), partial(_parts, table, term_features)]
    return pl.concat(in_threads(call, work), how="horizontal").select(COMPETITION_FEATURES)


def with_own_odds(features: pl.DataFrame, log_odds: Floats) -> pl.DataFrame:
    """Add each pair's log odds `alone`, and how far `ahead` of each term's rival they are."""
    alone = pl.lit(log_odds.clip(min=HOPELESS))
    gaps = {f"{s}_ahead": (alone - pl.col(f"{s}_rival")).clip(-MOST_GAP, MOST_GAP) for s in SIDES}
    return features.with_columns(alone=alone, **gaps)


def _rivals(table: pl.DataFrame, side: Side) -> pl.DataFrame:
    """A term's `rival` is its best other pair, `taken` by so much if that partner has a better."""
    odds = pl.col("odds")
    ranked = table.select("index", side, "odds", behind=odds.max().over(OTHER_SIDE[side]) - odds)
    ranked = ranked.sort(side, -odds, "index")
    is_best = pl.col(side).is_first_distinct()

    def of_rival(value: pl.Expr, lacking: float) -> pl.Expr:
        following = pl.when(pl.col(side).shift(-1) == pl.col(side)).then(value.shift(-1))
        best = pl.when(is_best).then(value).forward_fill()
        return pl.when(is_best).then(following).otherwise(best).fill_null(lacking)

    rival, taken = of_rival(odds, HOPELESS), of_rival(pl.col("behind"), 0).clip(0, MOST_GAP)
    features = ranked.select("index", rival.alias(f"{side}_rival"), taken.alias(f"{side}_taken"))
    return features.sort("index").drop("index")


def _recuts(table: pl.DataFrame, side: Side) -> pl.DataFrame:
    """The other term's best pair with a `longer` and a `shorter` cut of this side's term.

    Beside 奥巴马/欧巴马, the pair 奥巴马/欧巴马政府 is no second sense, but a wrong cut.
    """
    likely = table.filter(pl.col("odds") > UNLIKELY).select(
        "index", word=f"{side}_word", partner=OTHER_SIDE[side]
    )
    holds = pl.col("word").str.contains(pl.col("word_right"), literal=True)
    links = likely.join(likely, on="partner").filter(holds, pl.col("word") != pl.col("word_right"))
    longer, shorter = links["index"].to_numpy(), links["index_right"].to_numpy()
    odds, counts = table["odds"].to_numpy(), table[f"{side}_count"].to_numpy()
    return pl.DataFrame(
        {
            f"{side}_longer": _most(shorter, odds[longer], len(table), UNLIKELY),
            f"{side}_shorter": _most(longer, odds[shorter], len(table), UNLIKELY),
            f"{side}_longer_share": _most(shorter, _share(counts, longer, shorter), len(table), 0),
        }
    )


def _nesting(table: pl.DataFrame) -> pl.DataFrame:
    """The odds of the best pair that a pair holds (its `core`), and of the best that holds it.

    特朗普政府/川普政府 only repeats its core. 连斯基/伦斯基 is a fragment, since its `holder`
    泽连斯基/泽伦斯基 has a large share of its occurrences.
    """
    links = nested_pairs(table.filter(pl.col("odds") > UNLIKELY))
    outer, inner, odds = links["outer"].to_numpy(), links["inner"].to_numpy(), table["odds"]
    shares = [_share(table[name].to_numpy(), outer, inner) for name in sided("count")]
    return pl.DataFrame(
        {
            "core": _most(outer, odds.to_numpy()[inner], len(table), UNLIKELY),
            "holder": _most(inner, odds.to_numpy()[outer], len(table), UNLIKELY),
            "holder_share": _most(inner, np.maximum(*shares), len(table), 0),
        }
    )


def _share(counts: np.ndarray, rows: np.ndarray, of_rows: np.ndarray) -> np.ndarray:
    return (counts[rows] / counts[of_rows]).clip(max=1)


def _most(rows: np.ndarray, values: np.ndarray, size: int, floor: float) -> Floats:
    most = np.full(size, floor, np.float32)
    np.maximum.at(most, rows, values.astype(np.float32))
    return most


def _parts(table: pl.DataFrame, term_features: TermFeatures) -> pl.DataFrame:
    """Whether a pair is `parted` into a common stem and two terms, and those terms' best odds.

    文件结构/物件结构 has no core, and 文件 has a partner of its own: the phrases are siblings.
    """
    cuts = inner_cuts(table)
    for side in SIDES:
        best = table.group_by(f"{side}_word").agg(pl.max("odds").alias(f"{side}_odds"))
        cuts = cuts.filter(pl.col(f"{side}_word").is_in(term_features[side]["word"].implode()))
        cuts = cuts.join(best, on=f"{side}_word", how="left")
    cuts = cuts.with_columns(pl.col(sided("odds")).fill_null(UNLIKELY))
    outer, size = cuts["outer"].to_numpy(), len(table)
    features = {
        f"{s}_part_odds": _most(outer, cuts[f"{s}_odds"].to_numpy(), size, UNLIKELY) for s in SIDES
    }
    return pl.DataFrame(features | {"parted": _most(outer, np.ones(len(outer)), size, 0)})


def nested_pairs(pairs: pl.DataFrame) -> pl.DataFrame:
    """The `inner_cuts` that are themselves among the pairs, with their `index` as `inner`."""
    return inner_cuts(pairs).join(pairs.select(*sided("word"), inner="index"), on=sided("word"))


def inner_cuts(pairs: pl.DataFrame) -> pl.DataFrame:
    """What is left of two terms (`first_word`, `second_word`) if common ends are cut off.

    `outer` is their pair's `index`.
    """
    words = pl.col(sided("word"))
    pairs = pairs.select(
        words, outer="index", room=pl.min_horizontal(words.str.len_chars()).cast(int) - 2
    )

    def alike(end: pl.Expr) -> pl.Expr:
        return pl.min_horizontal(end) == pl.max_horizontal(end)

    cuts = []
    for head in range(LONGEST_END + 1):
        pairs = pairs.filter(pl.col("room") >= head, alike(words.str.head(head)))
        left = pairs.with_columns(words.str.slice(head))
        for tail in range(0 if head else 1, LONGEST_END + 1):
            left = left.filter(pl.col("room") >= head + tail, alike(words.str.tail(tail)))
            inner = words.str.head(-tail) if tail else words
            cuts.append(left.select("outer", inner))
    return pl.concat(cuts)
