"""What is known of each term by itself: how it is used, and what sort of string it is."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from ciqiao.align.spelling.names import dictionary_facts, foreignness, surname_odds
from ciqiao.align.weighted.shortlist import log_frequency_ratio
from ciqiao.contexts.profiles import NEAR
from ciqiao.contexts.side_profiles import Both, Profiles
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import OTHER_SIDE, SIDES, Regions, Side
from ciqiao.text.script import converter

# Each side's terms, in the order of its profiles.
TermFeatures = Mapping[Side, pl.DataFrame]

LISTED_REGIONAL = 2.0
NUMERALS = "[0-9〇一二两三四五六七八九十百千万亿]"
# A learned string that opens or closes with a function word is a piece of a sentence.
OPENING_PARTICLES = "的了是在个这该某每和与及或将把被从也都就还并比按让向对你我他她它"
CLOSING_PARTICLES = "的了着过吗呢吧中上下里到出来去为于个时后前在是和与及或将地成说称"


def describe_terms(profiles: Both, regions: Regions) -> TermFeatures:
    return {side: _describe(profiles[side], profiles[OTHER_SIDE[side]], regions) for side in SIDES}


def of_pairs(pairs: pl.DataFrame, term_features: TermFeatures, *names: str) -> pl.DataFrame:
    """These features of each pair's two terms, as `first_NAME` and `second_NAME`."""
    return pl.DataFrame(
        [
            term_features[side][name].gather(pairs[f"{side}_row"]).alias(f"{side}_{name}")
            for side in SIDES
            for name in names
        ]
    )


def _describe(own: Profiles, other: Profiles, regions: Regions) -> pl.DataFrame:
    word, words = pl.col("word"), own.terms["word"].to_list()
    length, is_learned = word.str.len_chars(), pl.col("wordness") < 1
    surname = (pl.lit(surname_odds(words)) - pl.col("foreignness").clip(0)) / 2
    has_particle = word.str.contains(f"^[{OPENING_PARTICLES}]|[{CLOSING_PARTICLES}]$")
    # The user vouches that a listed term is whole, and that the other side says it otherwise.
    unlisted, regional = ~pl.col("listed"), pl.lit(log_frequency_ratio(own, other))
    facts = dictionary_facts(own.terms["word"])
    terms = own.terms.hstack(facts).with_columns(foreignness=foreignness(words))
    return terms.select(
        "id",
        "word",
        "listed",
        "is_phrase",
        "count",
        pl.col("bound_character", "bound_word") * unlisted,
        "foreignness",
        *facts.columns,
        doubt=1 - pl.col("wordness"),
        size=pl.col("sampled").log(),
        length=length.clip(upper_bound=8).log(),
        plain=_plain(own.terms["spelling"], regions),
        regional=pl.when(unlisted).then(regional).otherwise(regional.clip(LISTED_REGIONAL)),
        shared=pl.col("id").is_in(other.terms["id"].implode()),
        rate=(pl.col("count") / own.frequencies.sum()).log(),
        elsewhere=pl.col("elsewhere").log1p(),
        spread=pl.col("passages") / pl.col("passages").quantile(0.9).over(_size_class()),
        local=_local_company(own, other),
        chinese_name=surname.clip(0, 1) * (length <= 3),
        numerals=word.str.extract_all(NUMERALS).list.join(""),
        has_particle=has_particle & is_learned & (length > 2),
    ).cast({pl.Float64: pl.Float32})


def _size_class() -> pl.Expr:
    """Terms that were sampled about equally often."""
    return pl.col("sampled").log(1.3).floor()


def _local_company(own: Profiles, other: Profiles) -> np.ndarray:
    """How regional the words around each term are, in standard deviations of the side's terms.

    A currency, a team or a ministry keeps local company; a word for a taxi does not.
    """
    expected = own.frequencies * other.frequencies.sum() / own.frequencies.sum()
    ratios = np.log((expected + 2) / (other.frequencies + 2)).clip(-3, 3).astype(np.float32)
    near: csr_array = own.blocks[NEAR]
    means = (near @ ratios) / near.sum(axis=1).clip(min=1e-6)
    return (means - means.mean()) / max(means.std(), 0.05)


def _plain(spellings: pl.Series, regions: Regions) -> pl.Series:
    """Equal for terms that a script converter joins, or that differ by a space (B 站/B站).

    There and back, since each direction knows forms that the other does not (昵称/暱稱).
    """
    text = "\n".join(spellings).replace(" ", "")
    for region in regions:
        for config in filter(None, (region.unfolding, region.folding)):
            text = converter(config).convert(text)
    return fold_column(pl.Series(text.split("\n")))
