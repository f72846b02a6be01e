"""A survey of cut text: how often each term stands as whole tokens, and between what."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ciqiao.corpus.segment import Tokens
from ciqiao.learning.sparse import matrix_of
from ciqiao.learning.tallies import tally
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import Codes
from ciqiao.text.tokens import EDGE, LATIN, SPACE
from ciqiao.words import spans
from ciqiao.words.mixed import connectors
from ciqiao.words.spans import Flags, Floats, Ints, find_terms
from ciqiao.words.terms import Terms

# About this many occurrences of a term are sampled for its contexts.
SAMPLED = 64
# Characters that stand in for an article.
PASSAGE = 1000


class BatchSurvey(NamedTuple):
    """One batch's counts by term, as in `Survey`, and then a row for each sampled occurrence."""

    usage: Ints
    runs: Ints
    spelt: Ints
    passages: Ints
    term: Ints
    start: Ints
    left: Ints
    right: Ints


def survey_tokens(
    codes: Codes, tokens: Tokens, terms: Terms, wanted: Flags, *, count_strings: bool
) -> BatchSurvey:
    """Only the `wanted` terms are sampled. Without `count_strings`, `spelt` is just `runs`."""
    found, firsts, lasts = find_terms(codes, tokens.ends, terms.trie)
    share = np.where(wanted, SAMPLED / np.maximum(terms.expected, 1), 0)
    draws = np.random.default_rng(0).random(len(found), np.float32)
    sampled = np.flatnonzero(draws < share.astype(np.float32)[found])

    neighbours = terms.as_neighbour[tokens.ids]
    neighbours[connectors(codes, tokens)] = LATIN
    term, firsts, lasts = found[sampled], firsts[sampled], lasts[sampled]
    is_mixed, start = terms.mixed[term], tokens.starts[firsts]

    def beside(places: Ints, step: int) -> Ints:
        """A space beside a mixed term is only typography, and says nothing of where it ends."""
        # The text ends with a line end, which so also stands before its first token.
        at = places + step
        is_idle = is_mixed & (tokens.ids[at] == SPACE) & (neighbours[at] == EDGE)
        return neighbours[at + step * is_idle]

    runs = np.bincount(found, minlength=len(terms)).astype(np.int32)
    return BatchSurvey(
        usage=np.bincount(tokens.ids, minlength=len(terms)).astype(np.int32),
        runs=runs,
        spelt=spans.count_strings(codes, terms.trie, len(terms)) if count_strings else runs,
        passages=_count_passages(term, start // PASSAGE, len(terms)),
        term=term,
        start=start,
        left=beside(firsts, -1),
        right=beside(lasts, 1),
    )


@kernel
def _count_passages(terms: Ints, passages: Ints, size: int) -> Ints:
    """How many different passages each term has. They come in order."""
    counts, last = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    for at, term in enumerate(terms):
        counts[term] += last[term] != passages[at]
        last[term] = passages[at]
    return counts


@dataclass(frozen=True)
class Survey:
    """By term: its `usage` as one token, and its `count` as one token or a run of them.

    It is `spelt` more often still, where a cut falls inside it and a neighbour takes the rest.
    `left` and `right` count the sampled neighbours (columns) of each term (rows), and `passages`
    the passages in which it was sampled.
    """

    usage: Floats
    count: Floats
    spelt: Floats
    passages: Floats
    left: sparse.csr_array
    right: sparse.csr_array

    @classmethod
    def merge(cls, batches: Iterable[BatchSurvey]) -> "Survey":
        totals, sampled = np.zeros((4, 1)), []
        for batch in batches:
            totals = totals + np.array([batch.usage, batch.runs, batch.spelt, batch.passages])
            sampled.append((batch.term, batch.left, batch.right))
        rows, left, right = map(np.concatenate, zip(*sampled, strict=True))
        usage, count, spelt, passages = totals

        def contexts(columns: Ints) -> sparse.csr_array:
            row, column, uses = (each.to_numpy() for each in tally(row=rows, column=columns))
            starts = np.insert(np.bincount(row, minlength=len(usage)).cumsum(dtype=np.int32), 0, 0)
            return matrix_of((starts, column.copy(), uses.astype(np.float32)), len(usage))

        return cls(usage, count, spelt, passages, contexts(left), contexts(right))

    @cached_property
    def tokens(self) -> float:
        return float(self.usage.sum())


def entropy(contexts: sparse.csr_array) -> Floats:
    """Branching entropy: that of the neighbour given the row's term (Eq. 14), in nats.

    Punctuation or a line's edge surely ends a word, so each counts as a neighbour of its own.
    """
    totals = np.maximum(contexts.sum(axis=1), 1)
    repeats = contexts.copy()
    repeats.data *= np.log(repeats.data) * (repeats.indices != EDGE)
    return np.maximum(np.log(totals) - repeats.sum(axis=1) / totals, 0)
