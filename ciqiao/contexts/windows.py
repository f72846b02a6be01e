"""One side's windows: a sample of each term's occurrences, and the words around them."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.contexts.fragments import boundness, completing_lengths
from ciqiao.contexts.occurrences import find_occurrences
from ciqiao.contexts.profiles import Ids, count_contexts
from ciqiao.contexts.side_profiles import Profiles
from ciqiao.contexts.vocabulary import count_spellings
from ciqiao.corpus.batches import Batch
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.learning.tallies import tally
from ciqiao.settings.text import Segmenter
from ciqiao.text.codes import LINE_END, fold_codes
from ciqiao.words.spans import repeats
from ciqiao.workspace.tables import Output, Table

DRAWS = 2**32
# Shards hand in this many times the sample's size, so that copies in other shards leave enough.
OVERDRAW = 1.5
# The most occurrences in a side's sample, so that later stages need no more memory for more text.
LARGEST_SAMPLE = 5_000_000
OCCURRENCES_AT_ONCE = 300_000
PASSAGE_LINES = 50


class CutShard(Output):
    """One batch of lines: its context tokens, its terms' occurrences and its words' spellings."""

    spellings = Table()
    occurrences = Table()

    def write(self, shard: Batch, lexicon: Lexicon, is_term: np.ndarray, by: Segmenter) -> None:
        codes = fold_codes(original := shard.original_codes())
        tokens = cut(codes, lexicon, by)
        ids, found = find_occurrences(codes, tokens, lexicon, is_term)
        np.save(self._ids_file, ids)

        phrases = found.filter(pl.col("last") > pl.col("first"))
        spans = pl.DataFrame({"id": tokens.ids, "start": tokens.starts, "end": tokens.ends})
        spans = pl.concat([spans, phrases.select(id="term", start="start", end="end")])
        self.spellings.write(count_spellings(original, spans))

        found = found.filter(repeats(_keys(found).view(np.uint64))[1])
        line_starts = np.insert(np.flatnonzero(codes == LINE_END) + 1, 0, 0).astype(np.int32)
        lines = np.arange(len(line_starts) - 1, dtype=np.int32)
        line = np.repeat(lines, np.diff(line_starts))[found["start"].to_numpy()]
        snippets = shard.snippet_numbers()
        located = found.select(
            "term",
            "first",
            "last",
            "draw",
            snippet=snippets.gather(line),
            start=pl.col("start") - line_starts[line],
        )
        self.occurrences.write(located)

    def ids(self) -> Ids:
        return np.load(self._ids_file, mmap_mode="r")

    @property
    def _ids_file(self) -> Path:
        return self.folder / "ids.npy"


def distinct_counts(shards: Sequence[CutShard], words: int) -> np.ndarray:
    """How often each id occurs as a term, copies within a batch counting once."""
    counts = np.zeros(words, np.int64)
    for shard in shards:
        counts += np.bincount(shard.occurrences.read("term")["term"].to_numpy(), minlength=words)
    return counts


def sample_sizes(counts: np.ndarray, listed: np.ndarray, size: int) -> np.ndarray:
    """`size` for each term, but less for the unlisted ones if the sample would be too large."""
    fitting = bisect_right(
        range(1, size + 1), LARGEST_SAMPLE, key=lambda most: counts.clip(max=most).sum()
    )
    return np.where(listed, size, max(fitting, 1))


def sample_occurrences(
    shards: Sequence[CutShard], counts: np.ndarray, sizes: np.ndarray
) -> pl.DataFrame:
    """By term, as many distinct occurrences as `sizes` gives its id: those with the lowest draws.

    `first` and `last` come back numbered through the shards' tokens, laid end to end.
    """
    share = np.where(sizes > 0, (OVERDRAW * sizes + 20) / counts.clip(min=1), 0)
    drawn, offset = [], 0
    for shard in shards:
        found = shard.occurrences.read()
        found = found.filter(found["draw"].to_numpy() < DRAWS * share[found["term"].to_numpy()])
        drawn.append(found.with_columns(pl.col("first", "last").cast(pl.Int64) + offset))
        offset += len(shard.ids())
    everyone = pl.concat(drawn)
    keys = _keys(everyone)
    # `np.unique` finds each key's first row too, but by a stable sort, which is far slower.
    order = np.argsort(keys)
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    rows = np.minimum.reduceat(order, firsts)
    keys = keys[rows]
    terms = keys // DRAWS
    places = np.arange(len(keys)) - np.searchsorted(terms, np.arange(len(sizes)))[terms]
    rows = rows[places < sizes[terms]]
    return pl.DataFrame({each.name: each.to_numpy()[rows] for each in everyone.drop("draw")})


def _keys(occurrences: pl.DataFrame) -> np.ndarray:
    """Equal for copies, and in the order of their terms and then their draws."""
    return occurrences["term"].to_numpy().astype(np.int64) * DRAWS + occurrences["draw"].to_numpy()


def profile_terms(
    terms: pl.DataFrame,
    vocabulary: pl.DataFrame,
    own: Sequence[CutShard],
    other: Sequence[CutShard],
    sample_size: int,
) -> tuple[list[Profiles], pl.DataFrame]:
    """The profiles of one side's terms, in parts, and the sample that they come from."""
    width, term_ids = int(vocabulary["id"][-1]) + 1, terms["id"].to_numpy()
    counts, sizes = distinct_counts(own, width), np.zeros(width, np.int64)
    sizes[term_ids] = sample_sizes(counts[term_ids], terms["listed"].to_numpy(), sample_size)
    sample = sample_occurrences(own, counts, sizes)

    ids, frequencies = _tokens(own, width)
    rows = np.searchsorted(term_ids, np.arange(width))[sample["term"].to_numpy()]
    firsts, lasts = sample["first"].to_numpy(), sample["last"].to_numpy()
    words = vocabulary.select("id", "word", "spelling", "wordness", "is_phrase")
    terms = terms.join(words, on="id", maintain_order="left").with_columns(
        count=counts[term_ids],
        sampled=np.bincount(rows, minlength=len(terms)),
        elsewhere=distinct_counts(other, width)[term_ids],
        passages=_passages(rows, sample["snippet"].to_numpy(), len(terms)),
    )
    # The text ends in an edge, so the token "before" the first is an edge as well.
    sample = sample.with_columns(left_word=ids[firsts - 1], right_word=ids[lasts + 1])
    lengths = completing_lengths(vocabulary, frequencies)

    cuts = [*np.unique([0, *rows[::OCCURRENCES_AT_ONCE]]), len(terms)]
    parts = []
    for top, bottom in pairwise(cuts):
        among = slice(*np.searchsorted(rows, [top, bottom]).tolist())
        spans = rows[among] - top, firsts[among], lasts[among]
        contexts = count_contexts(ids, *spans, (bottom - top, width))
        some = terms[top:bottom]
        some = some.hstack(boundness(some, sample[among], lengths))
        parts.append(Profiles.from_counts(some, contexts, frequencies))
    return parts, sample.drop("first", "last")


def _passages(rows: np.ndarray, snippets: np.ndarray, terms: int) -> np.ndarray:
    """In how many stretches of text each term stands. A name in one story has few."""
    places = tally(row=rows, passage=snippets // PASSAGE_LINES)
    return np.bincount(places["row"].to_numpy(), minlength=terms)


def _tokens(shards: Sequence[CutShard], words: int) -> tuple[Ids, np.ndarray]:
    """The shards' tokens laid end to end, and each word's count among them."""
    bounds = np.cumsum([0, *(len(shard.ids()) for shard in shards)])
    ids, frequencies = np.empty(bounds[-1], np.int32), np.zeros(words, np.int64)
    for shard, (start, end) in zip(shards, pairwise(bounds), strict=True):
        ids[start:end] = shard.ids()
        frequencies += np.bincount(ids[start:end], minlength=words)
    return ids, frequencies


def count_windows(sample: pl.DataFrame) -> pl.DataFrame:
    return tally(**{name: sample[name].to_numpy() for name in ("term", "left_word", "right_word")})
