"""Cutting text into token ids, with the compiled kernel or with jieba."""

import os
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.settings.text import Segmenter
from ciqiao.text.clusters import join_clusters
from ciqiao.text.codes import LINE_END, Codes, decode
from ciqiao.text.tokens import CLASSES, EDGE, LATIN, NUMBER, SPACE, UNKNOWN
from ciqiao.text.viterbi import best_path

# Below this many characters a thread costs more than it saves.
SMALLEST_PIECE = 100_000


class Tokens(NamedTuple):
    """Cut text. Every character belongs to one token, and a line end is the token EDGE."""

    ids: NDArray[np.int32]
    ends: NDArray[np.int32]

    @property
    def starts(self) -> NDArray[np.int32]:
        return np.insert(self.ends, 0, 0)[:-1]


def cut(
    codes: Codes, lexicon: Lexicon, segmenter: Segmenter = "kernel", threads: int | None = None
) -> Tokens:
    """Cut text, on all cores unless `threads` says otherwise."""
    if segmenter == "jieba":
        return Tokens(*join_clusters(codes, *_cut_with_jieba(codes, lexicon)))
    return Tokens(*join_clusters(codes, *_cut_with_kernel(codes, lexicon, threads)))


def _cut_with_kernel(codes: Codes, lexicon: Lexicon, threads: int | None) -> Tokens:
    model = lexicon.trie, lexicon.weights, lexicon.rare_weight, lexicon.joinable
    # One array type, read-only, means one compilation.
    codes = np.asarray(codes).view()
    codes.flags.writeable = False
    threads = min(threads or os.cpu_count() or 1, len(codes) // SMALLEST_PIECE)
    if threads <= 1:
        return Tokens(*best_path(codes, *model))

    line_starts = np.append(np.flatnonzero(codes == LINE_END) + 1, len(codes))
    inner = line_starts[np.searchsorted(line_starts, np.arange(1, threads) * len(codes) // threads)]
    with ThreadPoolExecutor(threads) as pool:
        paths = list(pool.map(lambda piece: best_path(piece, *model), np.split(codes, inner)))
    ends = [ends + int(offset) for (_, ends), offset in zip(paths, [0, *inner], strict=True)]
    return Tokens(np.concatenate([ids for ids, _ in paths]), np.concatenate(ends))


def _cut_with_jieba(codes: Codes, lexicon: Lexicon) -> Tokens:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import jieba

    # Filled by hand, because jieba would trust a stale cache file in the shared temp folder.
    tokenizer = jieba.Tokenizer()
    counts = dict(lexicon.entries[len(CLASSES) :].iter_rows())
    prefixes = {word[:end]: 0 for word in counts for end in range(1, len(word))}
    tokenizer.FREQ, tokenizer.total = prefixes | counts, max(lexicon.counts.sum(), 1)
    tokenizer.initialized = True

    words = pl.Series(list(tokenizer.cut(decode(codes), HMM=False)), dtype=pl.String)
    ids = lexicon.ids(words).copy()
    for kind, pattern in ((EDGE, "\n"), (SPACE, " "), (NUMBER, "^[0-9]+$"), (LATIN, "[a-zA-Z]")):
        ids[(ids == UNKNOWN) & words.str.contains(pattern).to_numpy()] = kind
    return Tokens(ids, words.str.len_chars().cum_sum().cast(pl.Int32).to_numpy())
