"""The words that the converter cuts text into, and the joints at which a compound may be parted.

A term counts only between such seams, so 国内存在 holds no 内存, while 鼠标垫 holds 鼠标.
"""

from collections.abc import Sequence
from functools import cache
from itertools import compress

import numpy as np
import polars as pl
from numba import njit
from numpy.typing import NDArray

from ciqiao.convert.opencc_tables import table, through
from ciqiao.convert.reading import Reader
from ciqiao.corpus.columns import encode_lines, fold_column
from ciqiao.corpus.dictionary import jieba_entries, with_whole_words
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.corpus.spellings import with_regional_spellings
from ciqiao.regions import Region
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import CODE_POINTS, Codes, fold_codes
from ciqiao.text.tokens import CLASSES, EDGE
from ciqiao.text.trie import NONE, ROOT, WORD, Trie, child

# Longer entries of the dictionary are phrases, which their words cut well enough.
LONGEST_WORD = 4
# What the dictionary's counts weigh against those of the two corpora, in words of text.
DICTIONARY_WORDS = 2_000_000
# A character is an affix (器, 库, 子) if this share of the three-character words with it at one
# end are a word without it. Names and chance give the others.
AFFIX_SHARE, UNSEEN_WORDS = 0.6, 3
# The parts of a compound are no rarer than this in the dictionary, or any name would have some.
LEAST_PART_COUNT = 20
# A character that is this common as a word by itself (不, 已, 上) joins any word.
FREE_COUNT = 30_000


@cache
def dictionary_words() -> pl.DataFrame:
    """jieba's words and OpenCC's (`word`, `count`), in Simplified characters but not folded."""
    words = jieba_entries().select("word", "count")
    # jieba has a few words in Traditional characters, which would pass for Mainland spellings.
    traditional = [one for one, forms in table("TSCharacters").items() if one not in forms]
    word = pl.col("word")
    words = words.filter(word.str.len_chars() <= LONGEST_WORD, ~word.str.contains_any(traditional))
    phrases = pl.DataFrame({"word": list(table("STPhrases")), "count": 2.0})
    return pl.concat([words, phrases]).unique("word", keep="first", maintain_order=True)


@cache
def dictionary_as_written(region: Region) -> pl.Series:
    return pl.Series(through(dictionary_words()["word"].to_list(), region.unfolding))


def build_reader(seen: pl.DataFrame, terms: Sequence[str]) -> Reader:
    """`seen` has the corpora's folded words (`word`, `count`). Folded `terms` become words."""
    known = dictionary_words().with_columns(fold_column(dictionary_words()["word"]))
    known = with_regional_spellings(known)
    base = Lexicon.of(known)
    terms = _but_phrases(terms, base)
    scale = base.counts.sum() / DICTIONARY_WORDS
    is_wanted = pl.col("word").is_in(pl.concat([known["word"], _series(terms)]).implode())
    counted = seen.filter(is_wanted).select("word", pl.col("count") * scale)
    lexicon = Lexicon.of(pl.concat([known, counted]))
    lexicon = with_whole_words(lexicon, _series(terms).to_frame())
    everything = np.r_[:0xD800, 0xE000:0x33000].astype(np.uint32)
    folded = fold_codes(everything)
    folds = np.stack([everything, folded])[:, everything != folded]
    return Reader(folds, lexicon, _find_joints(lexicon))


def _but_phrases(terms: Sequence[str], lexicon: Lexicon) -> list[str]:
    """A run of whole words (打开文件) is found as it is, and its words stay words."""
    tokens = cut(encode_lines(pl.Series(terms, dtype=pl.String)), lexicon)
    is_edge = tokens.ids == EDGE
    is_piece = (tokens.ends - tokens.starts == 1) & ~is_edge
    has_pieces = np.bincount(np.cumsum(is_edge) - is_edge, is_piece, len(terms))
    return list(compress(terms, has_pieces))


def with_terms(reader: Reader, terms: Sequence[str]) -> Reader:
    """A reader that also knows these folded terms for words. Its ids are the same."""
    lexicon = with_whole_words(reader.lexicon, _series(terms).to_frame())
    joints = np.pad(reader.joints, (0, len(lexicon) - len(reader.joints)))
    return Reader(reader.folds, lexicon, joints)


def _series(terms: Sequence[str]) -> pl.Series:
    return pl.Series("word", terms, pl.String).unique(maintain_order=True)


def _find_joints(lexicon: Lexicon) -> NDArray[np.uint16]:
    words = lexicon.words[len(CLASSES) :]
    is_part = lexicon.counts >= LEAST_PART_COUNT
    threes = words.filter(words.str.len_chars() == 3)
    affixes = np.zeros((2, CODE_POINTS), np.bool_)
    for end, rest in enumerate((threes.str.tail(2), threes.str.head(2))):
        characters = encode_lines(threes)[2 * end :: 4]
        free = np.bincount(characters, is_part[lexicon.ids(rest)], CODE_POINTS)
        affixes[end] = free > AFFIX_SHARE * (
            np.bincount(characters, None, CODE_POINTS) + UNSEEN_WORDS
        )
    is_free = (lexicon.words.str.len_chars() == 1).to_numpy() & (lexicon.counts >= FREE_COUNT)
    affixes[:, encode_lines(lexicon.words.filter(is_free))[::2]] = True
    lengths = words.str.len_chars().to_numpy().astype(np.int64)
    weights = np.where(is_part, lexicon.weights, -np.inf)
    return _joints(encode_lines(words), lengths, lexicon.trie, weights, affixes)


@njit(inline="always")
def _word(trie: Trie, codes: Codes) -> int:
    node = ROOT
    for code in codes:
        node = child(trie, node, code)
        if node == NONE:
            return NONE
    return trie[node, WORD]


@kernel
def _joints(
    codes: Codes,
    lengths: NDArray[np.int64],
    trie: Trie,
    weights: NDArray[np.float64],
    affixes: NDArray[np.bool_],
) -> NDArray[np.uint16]:
    """Part each word into its likeliest two parts, and those into theirs."""
    joints, starts = np.zeros(len(weights), np.uint16), np.cumsum(lengths + 1) - lengths - 1
    for length in range(3, 16):
        for row in np.flatnonzero(lengths == length):
            word, best = codes[starts[row] : starts[row] + length], -np.inf
            for at in range(1, length):
                if (at == 1 and not affixes[0, word[0]]) or (
                    at == length - 1 and not affixes[1, word[at]]
                ):
                    continue
                left, right = _word(trie, word[:at]), _word(trie, word[at:])
                if left != NONE and right != NONE and weights[left] + weights[right] > best:
                    best = weights[left] + weights[right]
                    joints[len(CLASSES) + row] = joints[left] | (joints[right] | 1) << at
    return joints
