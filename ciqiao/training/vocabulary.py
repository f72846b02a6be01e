"""The words that the converter cuts text into, and the joints at which a compound may be parted."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert import fields
from ciqiao.convert.fields import Classes
from ciqiao.convert.keys import Phrases
from ciqiao.convert.reading import COST_STEP, LONGEST_WORD, TABLE_SIZE, UNKNOWN_COST, Reader
from ciqiao.corpus.columns import fold_column
from ciqiao.corpus.dictionary import jieba_entries
from ciqiao.corpus.spellings import IN_SOME_WORDS, with_regional_spellings
from ciqiao.text.codes import fold_codes
from ciqiao.text.script import HAN
from ciqiao.training.opencc_tables import table

# What the dictionary's counts weigh against those of the corpora, in words of text.
DICTIONARY_WORDS = 10_000_000
# An entry stays if the dictionary gives it this count, or the corpora have it so often.
LEAST_LISTED, LEAST_SEEN = 8, 2
# A character is an affix (器, 库, 子) if this share of the three-character words with it at one
# end are a word without it. Names and chance give the others.
AFFIX_SHARE, UNSEEN_WORDS = 0.6, 3
# The parts of a compound are no rarer than this, or any name would have some.
MOST_PART_COST = 15.0
# A character that is this common as a word by itself (不, 已, 上) joins any word.
MOST_FREE_COST = 7.6
# A word's rate in a class starts as this many uses at its rate in all of them.
PRIOR_USES = 3.0


@cache
def dictionary_words() -> pl.DataFrame:
    """jieba's words and OpenCC's (`word`, `count`, `tag`), in Simplified characters, not folded."""
    # jieba has a few words in Traditional characters, which would pass for Mainland spellings.
    traditional = [one for one, forms in table("TSCharacters").items() if one not in forms]
    word = pl.col("word")
    words = jieba_entries().filter(
        word.str.len_chars() <= LONGEST_WORD, ~word.str.contains_any(traditional)
    )
    phrases = pl.DataFrame({"word": list(table("STPhrases")), "count": 2.0})
    every = pl.concat([words, phrases], how="diagonal_relaxed")
    return every.unique("word", keep="first", maintain_order=True)


def regional_spellings() -> list[str]:
    """Folded words that may be another region's spelling of one in the dictionary: 计画, 瞭解."""
    listed = dictionary_words().select(fold_column(dictionary_words()["word"]), "count")
    words = with_regional_spellings(listed)["word"]
    return (
        words.filter(words.str.contains_any(list(IN_SOME_WORDS.values()))).unique().sort().to_list()
    )


def build_reader(seen: pl.DataFrame, terms: Sequence[str]) -> tuple[Reader, list[str]]:
    """A reader and its words. `seen` has the corpora's folded words (`word`, `count`).

    Folded `terms` become words, unless they are runs of whole words (打开文件).
    """
    listed = dictionary_words().select(fold_column(dictionary_words()["word"]), "count")
    phrases = fold_column(pl.Series("word", [*table("STPhrases"), *table("TSPhrases")]))
    listed = pl.concat(
        [with_regional_spellings(listed), phrases.to_frame().with_columns(count=0.1)]
    )
    listed = listed.group_by("word").sum()
    seen = seen.group_by("word").agg(seen=pl.col("count").sum())
    word, scale = pl.col("word"), listed["count"].sum() / DICTIONARY_WORDS
    entries = listed.join(seen, on="word", how="left").fill_null(0)
    entries = entries.filter(
        word.str.contains(HAN),
        (pl.col("count") >= LEAST_LISTED)
        | (pl.col("seen") >= LEAST_SEEN)
        | word.is_in(phrases.implode()),
    )
    counts = dict(entries.select("word", pl.col("count") + scale * pl.col("seen")).iter_rows())
    reader, _ = _reader(counts)
    uses = dict(seen.iter_rows())
    for term in reader.with_pieces(terms):
        counts[term] = scale * max(uses.get(term, 0), LEAST_SEEN)
    return _reader(counts)


def _reader(counts: Mapping[str, float]) -> tuple[Reader, list[str]]:
    lexicon = Phrases.of(list(counts))
    words = np.array(list(counts), object)[lexicon.numbers(list(counts)).argsort()].tolist()
    rates = np.array([counts[word] for word in words])
    costs = (np.log(rates.sum()) - np.log(rates)).clip(max=UNKNOWN_COST - COST_STEP)
    everything = np.r_[:0xD800, 0xE000:TABLE_SIZE].astype(np.uint32)
    folded = fold_codes(everything)
    folds = np.stack([everything, folded])[:, everything != folded]
    joints = find_joints(dict(zip(words, costs.tolist(), strict=True)))
    return Reader(folds, lexicon, np.rint(costs / COST_STEP).astype(np.uint8), joints), words


def find_joints(costs: Mapping[str, float]) -> NDArray[np.uint8]:
    """Part each word into its likeliest two parts, and those into theirs."""
    parts = {word: cost for word, cost in costs.items() if cost <= MOST_PART_COST}
    threes = [word for word in costs if len(word) == 3]
    free = {word for word, cost in parts.items() if len(word) == 1 and cost <= MOST_FREE_COST}

    def affixes(end: int, rest: slice) -> set[str]:
        every = Counter(word[end] for word in threes)
        apart = Counter(word[end] for word in threes if word[rest] in parts)
        return free | {
            one for one, n in apart.items() if n > AFFIX_SHARE * (every[one] + UNSEEN_WORDS)
        }

    prefixes, suffixes = affixes(0, slice(1, None)), affixes(-1, slice(-1))

    @cache
    def joints(word: str) -> int:
        splits = [
            (parts[word[:at]] + parts[word[at:]], at)
            for at in range(1, len(word) if 2 < len(word) <= LONGEST_WORD else 0)
            if word[:at] in parts and word[at:] in parts
            if (at > 1 or word[0] in prefixes) and (at < len(word) - 1 or word[-1] in suffixes)
        ]
        if not splits:
            return 0
        _, at = min(splits)
        return joints(word[:at]) | (joints(word[at:]) | 1) << at

    return np.array(list(map(joints, costs)), np.uint8)


def learn_classes(counts: Mapping[str, NDArray], most: float) -> Classes:
    """From each class's count of each word. No word counts for more than `most`, in log odds."""
    uses = np.column_stack(list(counts.values())).astype(np.float64)
    sizes = uses.sum(axis=0)
    expected = (uses / sizes).mean(axis=1, keepdims=True) * sizes
    ratios = np.log((uses + PRIOR_USES) / (expected + PRIOR_USES))
    ratios = (ratios - ratios.max(axis=1, keepdims=True)).clip(min=-most)
    steps = np.rint(ratios / fields.STEP).astype(np.int8)
    return Classes(list(counts), np.vstack([steps, np.zeros_like(steps[:1])]))
