"""Which terms look like names, judged by their characters and the tags in jieba's dictionary."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.dictionary import folded_jieba_entries
from ciqiao.text.codes import CODE_POINTS, encode

# A rare character's odds are pulled towards even by this many imagined words.
PRIOR_WORDS = 3
# A place with this count in the dictionary.
WELL_KNOWN = 50


class _Models(NamedTuple):
    common_words: pl.Series
    foreign: NDArray[np.float32]
    surname: NDArray[np.float32]


def _log_ratios(words: pl.Series, others: pl.Series) -> NDArray[np.float32]:
    """For each character of folded words, ln of how much commoner it is there than in `others`."""
    tallies = [np.bincount(encode(each.str.join().item())) for each in (words, others)]
    size = max(map(len, tallies))
    seen, background = (np.pad(tally, (0, size - len(tally))) for tally in tallies)
    expected = background * seen.sum() / background.sum()
    ratios = np.zeros(CODE_POINTS, np.float32)
    ratios[:size] = np.log((seen + PRIOR_WORDS) / (expected + PRIOR_WORDS))
    return ratios


@cache
def _models() -> _Models:
    entries = folded_jieba_entries()
    word, tag = entries["word"], entries["tag"]
    common = word.filter(~tag.str.contains("^n[rstz]"))
    people = word.filter(tag.is_in(["nr", "nrfg"]) & (word.str.len_chars() == 3))
    return _Models(
        common,
        _log_ratios(word.filter(tag == "nrt"), common),
        _log_ratios(people.str.head(1), common.str.head(1)),
    )


def _entries(words: pl.Series) -> pl.DataFrame:
    """Of entries that fold alike, the commonest."""
    entries = folded_jieba_entries().filter(pl.col("word").is_in(words.implode()))
    return entries.sort("count", maintain_order=True).unique("word", keep="last")


@cache
def _places() -> pl.DataFrame:
    return _entries(folded_jieba_entries().filter(tag="ns")["word"]).filter(tag="ns")


def dictionary_facts(words: pl.Series) -> pl.DataFrame:
    """For each folded word: ln of its count in the dictionary, and its class there, if any."""
    entries = words.to_frame("word").join(_entries(words), "word", "left", maintain_order="left")
    tag = pl.col("tag").fill_null("")
    return entries.select(
        in_dictionary=tag != "",
        dictionary_count=pl.col("count").fill_null(0).log1p(),
        is_name=tag.str.contains("^n[rst]"),
        is_person=tag.str.starts_with("nr"),
        is_noun=tag.is_in(["n", "nz"]),
        is_verb=tag.str.starts_with("v"),
        is_grammar=tag.str.contains("^[cdfmpqrtu]"),
    )


def is_place(words: Sequence[str]) -> NDArray[np.bool_]:
    places = _places()["word"]
    return pl.Series(words).is_in(places.implode()).to_numpy()


def holds_own_place(words: Sequence[str], others: Sequence[str]) -> list[bool]:
    """Whether each word names a well-known place that the other does not, as 中国队 does."""
    places = set(_places().filter(pl.col("count") >= WELL_KNOWN)["word"])
    named = {
        word: [part for part in _parts(word) if part in places] for word in dict.fromkeys(words)
    }
    pairs = zip(words, others, strict=True)
    return [any(place not in other for place in named[word]) for word, other in pairs]


def _parts(word: str) -> list[str]:
    return [word[at : at + size] for size in (2, 3, 4) for at in range(len(word) - size + 1)]


def foreignness(words: Sequence[str]) -> NDArray[np.float32]:
    """Above 0 where a folded word's characters are those that spell foreign names."""
    lengths = np.array([len(word) for word in words])
    ratios = _models().foreign[encode("".join(words))]
    means = (np.add.reduceat(ratios, lengths.cumsum() - lengths) / lengths).astype(np.float32)
    return _unless_common(words, means)


def surname_odds(words: Sequence[str]) -> NDArray[np.float32]:
    """Above 0 where a folded word begins as the names of Chinese people do."""
    return _unless_common(words, _models().surname[encode("".join(word[0] for word in words))])


def _unless_common(words: Sequence[str], odds: NDArray[np.float32]) -> NDArray[np.float32]:
    """登录 is spelt like a name, but the dictionary knows it for a verb."""
    asked, common = pl.Series(words), _models().common_words
    # Looked up in the words, since hashing the whole dictionary is the slow way round.
    is_common = asked.is_in(common.filter(common.is_in(asked.implode())).implode()).to_numpy()
    return np.where(is_common, odds.clip(max=0), odds)
