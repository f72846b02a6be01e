"""HIO's inner loop, which generates words: EM-CLS and Viterbi-C/S, on a sample of the text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.segment import Tokens
from ciqiao.corpus.shards import Shard
from ciqiao.learning.iterations import Iteration
from ciqiao.text.codes import Codes, fold_codes
from ciqiao.text.tokens import UNKNOWN
from ciqiao.words.katz import Katz
from ciqiao.words.spans import Flags, Floats, Ints, find_strings, find_terms, follow
from ciqiao.words.terms import Terms

SAMPLE_CHARACTERS = 400_000
# Types of term, and of the sentences that betray them: N-Sen, CA-Sen and OA-Sen.
NORMAL, OVER_SEGMENTED, OVER_COMBINED = range(3)
# A term is odd when it is this many times as common in odd sentences as terms at large are.
ODD_LIFT = 1.5
# Each term is credited with this many average sentences, so that one sentence decides nothing.
PRIOR_SENTENCES = 5
# The loop has converged when it moves less than this share of the sample's tokens.
TOLERANCE = 0.005


@dataclass(frozen=True)
class Sample:
    """Lines from all over a text, and the share of it that they make up."""

    codes: Codes
    share: float

    @classmethod
    def of(cls, shards: Sequence[Shard]) -> "Sample":
        total = sum(int(shard.line_sizes().sum()) for shard in shards)
        random, parts = np.random.default_rng(0), []
        for texts in (shard.texts() for shard in shards):
            drawn = random.random(len(texts)) < SAMPLE_CHARACTERS / total
            parts.append(encode_lines(texts.filter(drawn)))
        return cls(fold_codes(np.concatenate(parts)), sum(map(len, parts)) / total)


@dataclass(frozen=True)
class Model:
    """Counts by term as the round began, and the last cut of a sample: a `share` of the text.

    `undecided` candidates are the ones that the loop may combine, or split again.
    """

    initial: Floats
    undecided: Flags
    share: float
    ids: NDArray[np.int32]
    ends: NDArray[np.int32]

    @property
    def tokens(self) -> Tokens:
        return Tokens(self.ids, self.ends)

    @cached_property
    def sampled(self) -> Ints:
        return np.bincount(self.ids, minlength=len(self.initial))

    @property
    def counts(self) -> Floats:
        """Eq. 3, with every sentence weighing the same. Text outside the sample stays as it was."""
        return (1 - self.share) * self.initial + self.sampled


def maximum_matching(codes: Codes, terms: Terms, usable: Flags) -> Tokens:
    """Cut by always taking the longest usable term. Any other character is a token of its own."""
    found, firsts, lasts = find_strings(codes, terms.trie)
    found, firsts, lasts = (row[usable[found]] for row in (found, firsts, lasts))
    longest = np.diff(firsts, append=-1) != 0
    ids = np.full(len(codes), UNKNOWN, np.int32)
    ends = np.arange(1, len(codes) + 1, dtype=np.int32)
    ids[firsts[longest]], ends[firsts[longest]] = found[longest], lasts[longest] + 1
    starts = follow(ends)
    return Tokens(ids[starts], ends[starts])


def initialise(sample: Sample, terms: Terms, min_count: int) -> Model:
    """Forward maximum matching, with the dictionary and the words that patterns keep marking."""
    seeds = terms.candidates & (terms.marked >= min_count)
    tokens = maximum_matching(sample.codes, terms, terms.han & ~terms.candidates | seeds)
    initial = np.where(seeds, terms.marked, terms.expected * ~terms.candidates)
    return Model(initial.astype(np.float32), seeds, sample.share, *tokens)


def restart(sample: Sample, terms: Terms, counts: Floats, undecided: Flags) -> Model:
    """Begin a round from validated counts."""
    tokens = terms.cut(sample.codes, terms.log_probabilities(counts))
    return Model(counts, undecided, sample.share, *tokens)


def sentence_types(
    tokens: Tokens, terms: Terms, weights: Floats, normal: tuple[float, float]
) -> tuple[Ints, Ints]:
    """The Han tokens, and the type of the sentence that each stands in (Eqs. 7 to 9).

    A sentence is a run of Han. Its density is its tokens per character times its cost, the
    negative log probability, per character: both rise when words fall apart.
    """
    is_han = terms.han[tokens.ids] & np.isfinite(weights[tokens.ids])
    ids, sentences = tokens.ids[is_han], np.cumsum(~is_han)[is_han]
    if not len(ids):
        return ids, ids
    parts = np.ones(len(ids)), -weights[ids], terms.lengths[ids]
    size, cost, length = (np.bincount(sentences, part)[sentences] for part in parts)
    overall = parts[0].sum() * parts[1].sum() / parts[2].sum() ** 2
    density = size * cost / length**2
    odd = [density > normal[1] * overall, density < normal[0] * overall]
    return ids, np.select(odd, [OVER_SEGMENTED, OVER_COMBINED], NORMAL)


def term_types(ids: Ints, sentences: Ints, size: int) -> Ints:
    """Eq. 4: the type of sentence in which a term is commonest, against the corpus-wide share."""
    present, rows = np.unique(ids, return_inverse=True)
    seen = np.bincount(rows * 3 + sentences, minlength=3 * len(present)).reshape(-1, 3)
    shares = (seen.sum(axis=0) + 1) / (len(ids) + 3)
    expected = (seen.sum(axis=1, keepdims=True) + PRIOR_SENTENCES) * shares
    lifts = (seen + PRIOR_SENTENCES * shares) / expected
    lifts[:, NORMAL] = ODD_LIFT
    types = np.full(size, NORMAL, np.int8)
    types[present] = lifts.argmax(axis=1)
    return types


def combinations(
    sample: Codes, tokens: Tokens, terms: Terms, weights: Floats, joining: Flags, allowed: Flags
) -> tuple[Ints, Floats]:
    """The allowed terms that a `joining` token makes with a neighbour, and their weights."""
    found, firsts, lasts = find_terms(sample, tokens.ends, terms.trie)
    left, right = tokens.ids[firsts], tokens.ids[lasts]
    offered = (lasts == firsts + 1) & allowed[found] & (joining[left] | joining[right])
    made, at = np.unique(found[offered], return_index=True)
    left, right = left[offered][at], right[offered][at]
    katz = Katz.fit(tokens.ids[:-1], tokens.ids[1:], np.exp(weights))
    return made, weights[left] + np.log(katz.conditional(left, right))


def generate(
    sample: Sample, terms: Terms, model: Model, normal: tuple[float, float]
) -> tuple[Model, Iteration]:
    """One inner iteration: estimate and classify the terms of the last cut, then cut anew.

    The objective is the log probability of the sample's Han text, per character.
    """
    weights = terms.log_probabilities(model.counts)
    types = term_types(*sentence_types(model.tokens, terms, weights, normal), len(terms))

    split = model.undecided & (types == OVER_COMBINED)
    allowed = model.undecided & np.isinf(weights)
    if allowed.any():
        joining = types == OVER_SEGMENTED
        made, edges = combinations(sample.codes, model.tokens, terms, weights, joining, allowed)
        weights[made] = edges
    weights[split] = -np.inf

    # What is split stays so for the whole round, or the loop might never end.
    tokens = terms.cut(sample.codes, weights)
    new = Model(model.initial * ~split, model.undecided & ~split, sample.share, *tokens)

    scored = tokens.ids[terms.han[tokens.ids] & np.isfinite(weights[tokens.ids])]
    objective = float(weights[scored].sum() / max(terms.lengths[scored].sum(), 1))
    moved = float(np.abs(new.sampled - model.sampled)[terms.han].sum() / 2 / max(len(scored), 1))
    return new, Iteration(objective, moved, moved < TOLERANCE)
