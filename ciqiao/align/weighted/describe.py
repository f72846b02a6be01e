"""What is known of the shortlisted pairs before any is chosen, and what chosen pairs add."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import eye_array

from ciqiao.align.spelling.names import foreignness, surname_odds
from ciqiao.align.weighted.shortlist import regional_log_ratio
from ciqiao.contexts.profiles import NEAR
from ciqiao.contexts.side_profiles import Both, Profiles
from ciqiao.contexts.similarity import RowPairs
from ciqiao.regions import OTHER_SIDE, SIDES, Regions, Side
from ciqiao.script import converter
from ciqiao.text.codes import fold_column

LISTED_REGIONAL = 3.0
NUMERALS = "[0-9〇一二两三四五六七八九十百千万亿]"
# A learned string that opens or closes with a function word is a piece of a sentence.
OPENING_PARTICLES = "的了是在个这该某每和与及或将把被从也都就还并比按让向对你我他她它"
CLOSING_PARTICLES = "的了着过吗呢吧中上下里到出来去为于个时后前在是和与及或将地成说称"


def describe(
    shortlist: pl.DataFrame, profiles: Both, regions: Regions, listed_sides: list[Side]
) -> pl.DataFrame:
    """Add each pair's ids (`first`, `second`), its terms' traits, and whether it is `asked` for."""
    traits = {side: _traits(profiles[side], profiles[OTHER_SIDE[side]], regions) for side in SIDES}
    numbers = pl.concat(traits.values()).select(pl.col("plain", "numerals").rank("dense"))
    pairs = shortlist
    halves = numbers.head(len(traits["first"])), numbers.tail(len(traits["second"]))
    for side, own in zip(SIDES, halves, strict=True):
        table = traits[side].with_columns(own)
        names = {name: f"{side}_{name}" for name in table.columns} | {"id": side}
        pairs = pairs.hstack(table.rename(names)[shortlist[f"{side}_row"]])

    # Two lists may pair what they like. Otherwise a script converter's work (了解/瞭解) is no find.
    key = "" if len(listed_sides) == len(SIDES) else "_plain"
    differ = (pl.col("first") != pl.col("second")) & (
        pl.col(f"first{key}") != pl.col(f"second{key}")
    )
    near = [_weight_near(profiles[s], pairs[f"{s}_row"], pairs[OTHER_SIDE[s]]) for s in SIDES]
    return pairs.with_columns(
        asked=pl.all_horizontal(differ, *(f"{side}_listed" for side in listed_sides)),
        frequency_gap=pl.col("first_rate") - pl.col("second_rate"),
        other_number=pl.col("first_numerals") != pl.col("second_numerals"),
        change=pl.col("change").rank("dense"),
        together=np.maximum(*near),
    ).drop(pl.selectors.ends_with("_plain", "_numerals", "_rate", "_listed"))


def _traits(own: Profiles, other: Profiles, regions: Regions) -> pl.DataFrame:
    word, words = pl.col("word"), own.terms["word"].to_list()
    length, is_learned = word.str.len_chars(), pl.col("wordness") < 1
    surname = (pl.lit(surname_odds(words)) - pl.col("foreignness").clip(0)) / 2
    has_particle = word.str.contains(f"^[{OPENING_PARTICLES}]|[{CLOSING_PARTICLES}]$")
    # The user vouches that a listed term is whole, and that the other side says it otherwise.
    unlisted, regional = ~pl.col("listed"), pl.lit(regional_log_ratio(own, other))
    return own.terms.with_columns(foreignness=foreignness(words)).select(
        "id",
        "listed",
        "is_phrase",
        pl.col("bound_character", "bound_word") * unlisted,
        "foreignness",
        pl.col("sampled", "wordness").cast(pl.Float32),
        plain=_plain(own.terms["spelling"], regions),
        regional=pl.when(unlisted).then(regional).otherwise(regional.clip(LISTED_REGIONAL)),
        is_shared=pl.col("id").is_in(other.terms["id"].implode()),
        rate=(pl.col("count") / own.frequencies.sum()).log().cast(pl.Float32),
        chinese_name=surname.clip(0, 1) * (length <= 3),
        numerals=word.str.extract_all(NUMERALS).list.join(""),
        has_particle=has_particle & is_learned & (length > 2),
    )


def _plain(spellings: pl.Series, regions: Regions) -> pl.Series:
    """Equal for terms that a script converter joins.

    There and back, since each direction knows forms that the other does not (昵称/暱稱).
    """
    text = "\n".join(spellings)
    for region in regions:
        for config in filter(None, (region.unfolding, region.folding)):
            text = converter(config).convert(text)
    return fold_column(pl.Series(text.split("\n")))


def _weight_near(side: Profiles, rows: pl.Series, words: pl.Series) -> NDArray[np.float32]:
    """How strongly each row's term goes with a word: siblings are named together."""
    one_hot = eye_array(len(side.frequencies), dtype=np.float32, format="csr")
    order = RowPairs(rows.to_numpy(), words.to_numpy(), np.ones(len(rows), np.bool_))
    return order.products(side.blocks[NEAR], one_hot)


def with_verdicts(pairs: pl.DataFrame, known: pl.DataFrame, rejected: pl.DataFrame) -> pl.DataFrame:
    """Mark the pairs that the user trusts or has refused. A refusal wins."""
    key = pl.col("first").cast(pl.Int64) * 2**32 + pl.col("second")
    is_known, is_rejected = (
        key.is_in(v.select(key).to_series().implode()) for v in (known, rejected)
    )
    return pairs.with_columns(known=is_known & ~is_rejected, rejected=is_rejected)


def support(pairs: pl.DataFrame, anchors: pl.DataFrame) -> NDArray[np.float32]:
    """The weight of other anchors that differ in the same way: 账户/帐户 speaks for 记账/记帐."""
    own = pairs.select(SIDES).join(anchors, on=SIDES, how="left", maintain_order="left")
    weights, family = own["weight"].fill_null(0).to_numpy(), pairs["change"].to_numpy()
    return (np.bincount(family, weights)[family] - weights).clip(min=0).astype(np.float32)
