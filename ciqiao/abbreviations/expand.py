"""The unified model: cutting a sentence into words and restoring its abbreviations together."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.bigram import Bigram, count_pairs
from ciqiao.abbreviations.corpus import Corpus
from ciqiao.abbreviations.decoder import Lattice, best_arcs
from ciqiao.errors import InputError, WorkspaceError
from ciqiao.script import fold
from ciqiao.text.codes import encode, fold_column
from ciqiao.text.lexicon import EDGE, LATIN, NUMBER, SPACE, UNKNOWN, Lexicon
from ciqiao.text.segment import cut
from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store

# An abbreviation loses its bigram with a neighbour, up to this many times what its roots predict.
SLACK = 2
# With this score, a word of several characters is restored whatever its context.
SURE = 0.95
_SMALLEST_TOKEN = re.compile(r"(?P<number>\d+(\.\d+)*(?![a-z\d]))|(?P<latin>[a-z\d]+)|.", re.DOTALL)
_KINDS = {"\n": EDGE, " ": SPACE, "number": NUMBER, "latin": LATIN}


class Reading(NamedTuple):
    """One way to read a stretch of text. `full` is None for a word that stands for itself."""

    head: int
    tail: int
    weight: float = 0.0
    full: str | None = None


class Expander:
    """Built from a corpus's words, the counts of its adjacent words, and its mined pairs."""

    def __init__(self, lexicon: Lexicon, seen: csr_array, pairs: pl.DataFrame) -> None:
        ids = {word: number for number, word in enumerate(lexicon.words) if number > UNKNOWN}
        self._readings = defaultdict(list, {word: [Reading(n, n)] for word, n in ids.items()})
        # Rows of (abbreviation, root word, uses of the abbreviation for each use of that word).
        before, after = np.zeros((2, len(pairs), 3))
        folded = fold_column(pairs["abbr"]), fold_column(pairs["full"])
        rows = zip(*folded, pairs["full"], pairs["score"], pairs["count"], strict=True)
        for row, (short, form, full, score, count) in enumerate(rows):
            head, tail = cut(encode(form), lexicon).ids[[0, -1]].tolist()
            heads, tails = lexicon.counts[[head, tail]].clip(min=1)
            # Most uses of a character that is commoner than its root are something else.
            uses = score * (count if len(short) > 1 else min(count, heads))
            self._readings[short].append(Reading(head, tail, math.log(uses / (uses + heads)), full))
            if short in ids:
                before[row] = ids[short], head, uses / heads
                after[row] = ids[short], tail, uses / tails
        # A character always has other uses. A longer word stands for itself only if it is no
        # abbreviation, and its first reading is that one.
        for short, score in pairs.group_by(folded[0]).agg(pl.sum("score")).rows():
            if len(short) > 1 and short in ids:
                weight = math.log(1 - score) if score < SURE else -math.inf
                self._readings[short][0] = Reading(ids[short], ids[short], weight)
        # Left in, an abbreviation's own bigrams would always outweigh its roots.
        as_roots = seen @ _matrix(before, len(lexicon)).T + _matrix(after, len(lexicon)) @ seen
        self._bigram = Bigram.of(seen - seen.minimum(SLACK * as_roots), lexicon.counts)
        self._longest = max(map(len, self._readings), default=1)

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
            lexicon = Lexicon(store.frame("abbreviations/unigrams"))
            left, right, counts = store.frame("abbreviations/bigrams").to_numpy().T
            pairs = store.frame("abbreviations/roots", min_score=min_score)
        return cls(lexicon, csr_array((counts, (left, right)), (len(lexicon),) * 2), pairs)

    def expand(self, text: str) -> pl.DataFrame:
        """A row for each `word` of the text, with its `full` form if it is an abbreviation."""
        if re.search("[\ud800-\udfff]", text):
            raise InputError("the text is not valid UTF-8. Check your terminal's encoding.")
        arcs = sorted(self._arcs(fold(text)), key=lambda arc: arc[1])
        numbers = np.array([(start, end, *read[:2]) for start, end, read in arcs], np.int64)
        weights = np.array([reading.weight for *_, reading in arcs])
        starts, ends, heads, tails = numbers.reshape(-1, 4).T.copy()
        path, _ = best_arcs(Lattice(starts, ends, heads, tails, weights), self._bigram)
        rows = [
            (text[start:end], reading.full) for start, end, reading in (arcs[at] for at in path)
        ]
        return pl.DataFrame(rows, {"word": pl.String, "full": pl.String}, orient="row")

    def _arcs(self, text: str) -> Iterator[tuple[int, int, Reading]]:
        tokens = list(_SMALLEST_TOKEN.finditer(text))
        for at, token in enumerate(tokens):
            if all(reading.full for reading in self._readings.get(token[0], [])):
                kind = _KINDS.get(token.lastgroup or token[0], UNKNOWN)
                yield *token.span(), Reading(kind, kind)
            for last in tokens[at : at + self._longest]:
                for reading in self._readings.get(text[token.start() : last.end()], []):
                    yield token.start(), last.end(), reading


def store_model(store: Store, corpus: Corpus, pairs: pl.DataFrame) -> None:
    """Keep what `Expander.load` reads."""
    seen = count_pairs(corpus.ids, len(corpus.lexicon)).tocoo()
    store.replace("abbreviations", pairs.with_row_index("rank", 1))
    store.replace("unigrams", corpus.lexicon.entries.with_row_index("id"))
    store.replace(
        "bigrams", pl.DataFrame({"left_word": seen.row, "right_word": seen.col, "count": seen.data})
    )


def _matrix(entries: NDArray, size: int) -> csr_array:
    rows, columns, values = entries.T
    return csr_array((values, (rows.astype(int), columns.astype(int))), (size, size))
