"""Restoring the abbreviations of a sentence: Eq. 1, over the words that `segment` finds."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.expanding.decoder import Bigram, Lattice, best_arcs
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.corpus.columns import fold_column
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.errors import InputError, WorkspaceError
from ciqiao.text.codes import encode
from ciqiao.text.script import fold
from ciqiao.text.tokens import UNKNOWN
from ciqiao.words.segmenter import LearnedSegmenter
from ciqiao.workspace import Workspace

# An abbreviation loses its bigram with a neighbour, up to this many times what its roots predict.
SLACK = 2
# With this score, a word of several characters is restored whatever its context.
SURE = 0.95


class Hypothesis(NamedTuple):
    """One way to read a stretch of text. `full` is None for a word that stands for itself."""

    head: int
    tail: int
    weight: float = 0.0
    full: str | None = None


class Expander:
    """Built from a corpus's words, the counts of its adjacent words, and its mined pairs."""

    def __init__(
        self, lexicon: Lexicon, seen: csr_array, pairs: pl.DataFrame, segmenter: LearnedSegmenter
    ) -> None:
        self._segmenter = segmenter
        ids = {word: number for number, word in enumerate(lexicon.words) if number > UNKNOWN}
        self._hypotheses = defaultdict(list, {word: [Hypothesis(n, n)] for word, n in ids.items()})
        # Rows of (abbreviation, root word, uses of the abbreviation for each use of that word).
        before, after = np.zeros((2, len(pairs), 3))
        folded = fold_column(pairs["abbr"]), fold_column(pairs["full"])
        rows = zip(*folded, pairs["full"], pairs["score"], pairs["count"], strict=True)
        for row, (short, form, full, score, count) in enumerate(rows):
            head, tail = cut(encode(form), lexicon).ids[[0, -1]].tolist()
            heads, tails = lexicon.counts[[head, tail]].clip(min=1)
            # Most uses of a character that is commoner than its root are something else.
            uses = score * (count if len(short) > 1 else min(count, heads))
            self._hypotheses[short].append(
                Hypothesis(head, tail, math.log(uses / (uses + heads)), full)
            )
            if short in ids:
                before[row] = ids[short], head, uses / heads
                after[row] = ids[short], tail, uses / tails
        # A character always has other uses. A longer word stands for itself only if it is no
        # abbreviation, and its first hypothesis is that one.
        for short, score in pairs.group_by(folded[0]).agg(pl.sum("score")).rows():
            if len(short) > 1 and short in ids:
                weight = math.log(1 - score) if score < SURE else -math.inf
                self._hypotheses[short][0] = Hypothesis(ids[short], ids[short], weight)
        # Left in, an abbreviation's own bigrams would always outweigh its roots.
        as_roots = seen @ _matrix(before, len(lexicon)).T + _matrix(after, len(lexicon)) @ seen
        self._bigram = Bigram.of(seen - seen.minimum(SLACK * as_roots), lexicon.counts)
        self._longest = max(map(len, self._hypotheses), default=1)

    @classmethod
    def load(cls, workspace: Workspace) -> "Expander":
        """The model of the workspace's last `abbreviations` job."""
        runs = [run for run in workspace.runs() if run["job"] == "abbreviations"]
        if not runs:
            raise WorkspaceError(
                f"{workspace.root}: has no mined abbreviations. Run `ciqiao abbreviations` first."
            )
        min_score = runs[0]["settings"]["abbreviations"]["min_score"]
        with workspace.store() as store:
            lexicon = Vocabulary(store.frame("abbreviations/unigrams"))
            left, right, counts = store.frame("abbreviations/bigrams").to_numpy().T
            pairs = store.frame("abbreviations/roots", min_score=min_score)
        seen = csr_array((counts, (left, right)), (len(lexicon),) * 2)
        segmenter = LearnedSegmenter.load(workspace)
        if segmenter.job != "abbreviations":
            # A later job learned from other text, and may lack the words that the bigram knows.
            segmenter = replace(segmenter, lexicon=lexicon.over(segmenter.lexicon))
        return cls(lexicon, seen, pairs, segmenter)

    def expand(self, text: str) -> pl.DataFrame:
        """A row for each `word` of the text, with its `full` form if it is an abbreviation."""
        if re.search("[\ud800-\udfff]", text):
            raise InputError("the text is not valid UTF-8. Check your terminal's encoding.")
        arcs = sorted(self._arcs(text), key=lambda arc: arc[1])
        numbers = np.array([(start, end, *read[:2]) for start, end, read in arcs], np.int64)
        weights = np.array([hypothesis.weight for *_, hypothesis in arcs])
        starts, ends, heads, tails = numbers.reshape(-1, 4).T.copy()
        path, _ = best_arcs(Lattice(starts, ends, heads, tails, weights), self._bigram)
        rows = [
            (text[start:end], hypothesis.full)
            for start, end, hypothesis in (arcs[at] for at in path)
        ]
        return pl.DataFrame(rows, {"word": pl.String, "full": pl.String}, orient="row")

    def _arcs(self, text: str) -> Iterator[tuple[int, int, Hypothesis]]:
        """The hypotheses of each word as `segment` cuts it, and of runs that are abbreviations."""
        tokens, folded = self._segmenter.tokens(text), fold(text)
        ends = tokens.ends.tolist()
        for at, (start, word) in enumerate(zip(tokens.starts.tolist(), tokens.ids, strict=True)):
            hypotheses = self._hypotheses.get(folded[start : ends[at]], [])
            if all(hypothesis.full for hypothesis in hypotheses):
                kind = min(int(word), UNKNOWN)
                yield start, ends[at], Hypothesis(kind, kind)
            for end in ends[at : at + self._longest]:
                for hypothesis in self._hypotheses.get(folded[start:end], []):
                    if hypothesis.full or end == ends[at]:
                        yield start, end, hypothesis


def _matrix(entries: NDArray, size: int) -> csr_array:
    rows, columns, values = entries.T
    return csr_array((values, (rows.astype(int), columns.astype(int))), (size, size))
