"""Regional spellings of dictionary words that folding leaves apart: 計畫 beside 计划.

Their characters are the same in some words only, and 画 is not 划. So each spelling is a word of
its own: it is cut as the Mainland's is, and can still be found to differ from it.
"""

import polars as pl

from ciqiao.corpus.columns import fold_column
from ciqiao.regions import REGIONS
from ciqiao.text.script import converter

# Mainland characters, and the folded ones that may stand for them. OpenCC knows in which words.
IN_SOME_WORDS = dict(
    zip("划了借复苏仿沉链坐具巨夫背颚", "画瞭藉覆甦彷沈炼座俱钜伕揹腭", strict=True)
)
IN_ANY_WORD = dict(zip("炮侄昵榨眯捂你它", "砲姪暱搾瞇摀妳牠", strict=True)) | {"企划": "企画"}


def with_regional_spellings(entries: pl.DataFrame) -> pl.DataFrame:
    """Folded entries (`word`, `count`), then their other spellings with the same counts."""
    word = pl.col("word")
    changing = [*IN_SOME_WORDS, *IN_ANY_WORD]
    words = entries.filter(word.str.contains_any(changing), word.str.len_chars() > 1)
    spelt = pl.concat(
        [*_known_to_opencc(_respelt(words, IN_SOME_WORDS)), _respelt(words, IN_ANY_WORD)]
    )
    spelt = spelt.group_by(word="spelling", maintain_order=True).agg(pl.max("count"))
    # A dictionary may list a spelling already, but as the rarity that it is on the Mainland.
    listed = entries.join(spelt, on="word", how="left", suffix="_spelt", maintain_order="left")
    return pl.concat(
        [
            listed.select("word", pl.max_horizontal("count", "count_spelt")),
            spelt.join(entries, on="word", how="anti", maintain_order="left"),
        ]
    )


def _respelt(words: pl.DataFrame, changes: dict[str, str]) -> pl.DataFrame:
    word = pl.col("word")
    return pl.concat(
        words.filter(word.str.contains(usual)).with_columns(
            spelling=word.str.replace_all(usual, regional)
        )
        for usual, regional in changes.items()
    )


def _known_to_opencc(proposed: pl.DataFrame) -> list[pl.DataFrame]:
    """For each region, the spellings that it writes for their words, or reads back as them."""
    words, spellings, known = proposed["word"], proposed["spelling"], []
    for region in REGIONS.values():
        if region.folding and region.unfolding and len(proposed):
            written = _converted(words, region.unfolding)
            read_back = _converted(spellings, region.unfolding, region.folding)
            known.append(proposed.filter((written == spellings) | (read_back == words)))
    return known


def _converted(words: pl.Series, *configs: str) -> pl.Series:
    text = "\n".join(words)
    for config in configs:
        text = converter(config).convert(text)
    return fold_column(pl.Series(text.split("\n")))
