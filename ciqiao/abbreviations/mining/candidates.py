"""Candidate pairs: words, and the words or repeated runs of a few words that they may stand for."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.mining.corpus import PASSAGE, CutText
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.corpus.columns import encode_lines
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import LINE_END, Codes
from ciqiao.text.script import HAN
from ciqiao.text.trie import CHILDREN, NONE, ROOT, WORD, Trie, build_trie, child
from ciqiao.words.spans import Flags, Ints, SpanKeys, find_strings, repeats

MOST_WORDS, LONGEST_FORM = 4, 16
# The commonest runs are kept, so that memory does not grow with the corpus.
MOST_RUNS = 1_000_000
# A run is a row of word ids under these names, filled up with NO_WORD.
POSITIONS, NO_WORD = [f"word {at}" for at in range(MOST_WORDS)], -1

LONGEST_ABBREVIATION = 6
# How many full forms of a word are looked at closely. For that first choice, a form's count is
# multiplied by these for each word that is dropped whole and for each character.
SHORTLIST = 12
DROPPED_WORD, DROPPED_CHARACTER = 0.1, 0.7
# A place name is tried for a character that it lacks if it stands in this many and this share of
# the character's passages, and this many times as often as by chance.
ALIASES, SHARED_PASSAGES, SHARE, LIFT = 3, 3, 1 / 3, 5


def repeated_runs(text: CutText, least: int) -> pl.DataFrame:
    """The runs of two or more Han words that one batch has `least` times, with their `count`."""
    keys, tables = SpanKeys(text.ids.view(np.uint32)), []
    is_han = text.vocabulary.han_lengths[text.ids] > 0
    firsts = np.flatnonzero(is_han)
    for size in range(2, MOST_WORDS + 1):
        # Only a repeated run can grow into a longer one. A line's edge stops them all.
        firsts = firsts[is_han[firsts + size - 1]]
        firsts = firsts[text.bounds[firsts + size] - text.bounds[firsts] <= LONGEST_FORM]
        counts, is_first = repeats(keys(firsts, firsts + size))
        kept = is_first & (counts >= least)
        words = {POSITIONS[at]: text.ids[firsts[kept] + at] for at in range(size)}
        tables.append(pl.DataFrame({"count": counts[kept], **words}))
        firsts = firsts[counts >= least]
    return pl.concat(tables, how="diagonal").fill_null(NO_WORD)


@dataclass(frozen=True, eq=False)
class Phrases:
    """`table` has POSITIONS, `words` (a list), `text` and `count`. A word's row is its id."""

    table: pl.DataFrame

    @classmethod
    def of(cls, vocabulary: Vocabulary, runs: Iterable[pl.DataFrame], least: int) -> "Phrases":
        """From every batch's `repeated_runs`."""
        summed = pl.DataFrame()
        for found in runs:
            summed = pl.concat([summed, found], how="diagonal").group_by(POSITIONS).sum()
            if len(summed) > MOST_RUNS:
                summed = summed.top_k(MOST_RUNS, by=["count", *POSITIONS])
        words = pl.DataFrame(
            {POSITIONS[0]: np.arange(len(vocabulary)), "count": vocabulary.counts.astype(np.int64)}
        )
        kept = summed.filter(pl.col("count") >= least).sort(POSITIONS)
        table = pl.concat([words, kept], how="diagonal_relaxed").fill_null(NO_WORD)
        spelt = (vocabulary.words.gather(table[at].replace(NO_WORD, None)) for at in POSITIONS)
        table = table.with_columns(words=pl.concat_list(spelt).list.drop_nulls())
        return cls(table.with_columns(text=pl.col("words").list.join("")))

    def runs(self, rows: Ints) -> pl.DataFrame:
        """What `occurrences` needs to find these phrases."""
        return self.table[rows].select(*POSITIONS, "count")


def occurrences(text: CutText, runs: pl.DataFrame) -> pl.DataFrame:
    """Every place of the runs: which `run` it is, and its `first` and `last` token."""
    words = np.insert(runs.select(POSITIONS).to_numpy(), MOST_WORDS, NO_WORD, axis=1)
    # Each run becomes a line, which its first NO_WORD ends.
    lines = _as_codes(words[np.cumsum(words == NO_WORD, axis=1) <= 1])
    found = find_strings(_as_codes(text.ids), build_trie(lines))
    return pl.DataFrame(dict(zip(("run", "first", "last"), found, strict=True)))


def _as_codes(ids: Ints) -> Codes:
    """Word ids as the characters of a trie, NO_WORD being its line end."""
    return (ids + (LINE_END - NO_WORD)).astype(np.uint32)


@kernel
def _scattered_words(text: Codes, trie: Trie) -> NDArray[np.int32]:
    """A row (line, word, bits of the characters kept) for each way to spell a word from a line."""
    found = [(np.int32(0), np.int32(0), np.int32(0))]
    line = start = 0
    reached = [(ROOT, 0)]
    for at, code in enumerate(text):
        if code == LINE_END:
            line, start, reached = line + 1, at + 1, [(ROOT, 0)]
            continue
        for index in range(len(reached)):
            node = child(trie, reached[index][0], code)
            if node == NONE:
                continue
            bits = reached[index][1] | 1 << (at - start)
            if trie[node, WORD] != NONE:
                found.append((np.int32(line), trie[node, WORD], np.int32(bits)))
            if trie[node, CHILDREN]:
                reached.append((node, bits))
    # The first row is there only because Numba cannot make an array of an empty list.
    return np.array(found)[1:]


def compound_candidates(vocabulary: Vocabulary, phrases: Phrases, min_count: int) -> pl.DataFrame:
    """Words of several characters, with the likeliest phrases that hold those in order."""
    lengths, counts = vocabulary.han_lengths, vocabulary.counts
    is_short = (lengths > 1) & (lengths <= LONGEST_ABBREVIATION) & (counts >= min_count)
    shorts = np.flatnonzero(is_short)
    fulls = phrases.table.with_row_index("full").filter(
        pl.col("count") >= min_count, pl.col("text").str.contains(f"^{HAN}{{3,{LONGEST_FORM}}}$")
    )
    trie = build_trie(encode_lines(vocabulary.words.gather(shorts)))
    lines, words, bits = _scattered_words(encode_lines(fulls["text"]), trie).T

    dropped_words, length = np.zeros(len(bits), np.int8), np.zeros(len(bits), np.int32)
    for at in range(MOST_WORDS):
        word = fulls["words"].list.get(at, null_on_oob=True)
        size = word.str.len_chars().fill_null(0).cast(pl.Int32).to_numpy()[lines]
        dropped_words += (size > 0) & ((bits >> length) % (1 << size) == 0)
        length += size
    dropped = length - np.bitwise_count(bits)
    promise = DROPPED_WORD**dropped_words * DROPPED_CHARACTER**dropped
    # A lone character at an edge that gives nothing (的, 等) is no part of a full form.
    first, last = (
        (fulls["words"].list.get(at).str.len_chars() == 1).to_numpy()[lines] for at in (0, -1)
    )
    is_padded = (first & (bits % 2 == 0)) | (last & (bits >> (length - 1) == 0))
    pairs = pl.DataFrame(
        {
            "short": shorts[words],
            "full": fulls["full"].cast(pl.Int64).gather(lines),
            "promise": promise * fulls["count"].to_numpy()[lines],
        }
    )
    return _best(pairs.filter((dropped > 0) & ~is_padded), SHORTLIST)


def passages_with_places(text: CutText, is_place: Flags) -> csr_array:
    """Words by words: how many passages each lone character shares with each place name.

    The diagonal has how many passages each of them is in.
    """
    lengths = text.vocabulary.han_lengths
    of_words = text.passages(text.ids, np.arange(len(text.ids)), len(lengths))
    characters, places = (
        csr_array(of_words.multiply(chosen[:, None]))
        for chosen in (lengths == 1, is_place & (lengths > 1))
    )
    words = np.arange(len(lengths))
    return csr_array(characters @ places.T + csr_array((of_words.sum(axis=1), (words, words))))


def alias_candidates(with_places: csr_array, vocabulary: Vocabulary) -> pl.DataFrame:
    """Lone characters, with the place names that share most of their passages (沪, 上海)."""
    shared, totals = with_places.tocoo(), with_places.diagonal()
    short, full = shared.row.astype(np.int64), shared.col.astype(np.int64)
    share = shared.data / totals[short]
    lift = share * (vocabulary.counts.sum() / PASSAGE) / totals[full]
    pairs = pl.DataFrame({"short": short, "full": full, "promise": share})
    is_close = (shared.data >= SHARED_PASSAGES) & (share >= SHARE) & (lift >= LIFT)
    return _best(pairs.filter(is_close & (short != full)), ALIASES)


def candidate_pairs(
    proposed: list[pl.DataFrame], phrases: Phrases
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The runs that the pairs are made of, and the sorted pairs as rows of those runs."""
    pairs = pl.concat(proposed, how="diagonal").unique(["short", "full"], keep="first")
    pairs = pairs.sort("short", "full").with_columns(pl.col("recovered").fill_null(0))
    short, full = (phrases.table[pairs[side]] for side in ("short", "full"))
    pairs = pairs.with_columns(abbr=short["text"], form=full["text"], words=full["words"])
    # A phrase that holds the word itself says nothing of it. Only a name with its kind left off
    # (清华 of 清华 大学) is kept, as a last resort.
    words, abbr = pl.col("words").list, pl.col("abbr")
    pairs = pairs.filter(~words.contains(abbr) | ((words.len() == 2) & (words.first() == abbr)))
    rows, runs = np.unique(pairs.select("short", "full").to_numpy(), return_inverse=True)
    return phrases.runs(rows), pairs.with_columns(short=runs[:, 0], full=runs[:, 1])


def _best(pairs: pl.DataFrame, most: int) -> pl.DataFrame:
    return (
        pairs.sort("promise", "full", descending=[True, False])
        .unique(["short", "full"], keep="first", maintain_order=True)
        .filter(pl.int_range(pl.len()).over("short") < most)
        .select("short", "full", "promise")
    )
