"""What each stage of mining abbreviations leaves in its checkpoint."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.abbreviations.expanding.decoder import Bigram
from ciqiao.abbreviations.mining.cooccurrence import Cooccurrences
from ciqiao.abbreviations.mining.corpus import CutText
from ciqiao.abbreviations.mining.recovery import Regions
from ciqiao.abbreviations.vocabulary import Vocabulary
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.learning.arrays import Arrays
from ciqiao.learning.iterations import Iteration
from ciqiao.text.codes import Codes
from ciqiao.workspace.tables import Output, Table, TableFile


class SavedVocabulary(Output):
    words = Table()

    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.words.read())


class _Tokens(NamedTuple):
    ids: NDArray[np.int32]
    bounds: NDArray[np.int32]
    written: Codes


class CutBatch(SavedVocabulary):
    """One batch, in ids of its own."""

    _tokens = Arrays(_Tokens)

    def write(self, text: CutText) -> None:
        self.words.write(text.vocabulary.entries)
        self._tokens.write(_Tokens(text.ids, text.bounds, text.written))

    def text(self, vocabulary: Vocabulary) -> CutText:
        return CutText(self.vocabulary(), *self._tokens.read()).renumbered(vocabulary)


class Tally(Output):
    """What one batch counts for itself, before there are candidates."""

    bigrams = Table()
    with_places = Table()
    runs = Table()
    definitions = Table()
    regions = Arrays(Regions)


class Bigrams(Output):
    bigrams = Table()


class _Path(NamedTuple):
    roots: NDArray[np.int64]


class Recovered(Output):
    """An iteration of single character recovery: its best path, and the pairs on it."""

    pairs = Table()
    _size = Table()
    _path = Arrays(_Path)

    def write(self, pairs: pl.DataFrame, roots: NDArray[np.int64]) -> None:
        self.pairs.write(pairs)
        self._size.write(pairs.select(pl.len()))
        self._path.write(_Path(roots))

    def roots(self) -> NDArray[np.int64]:
        return self._path.read().roots

    def pair_count(self) -> int:
        """Known even when the large files have been dropped."""
        return int(self._size.read().item())

    def iteration(self) -> Iteration:
        return Iteration.load(self.folder)


class RecoveryStart(Recovered):
    """Also holds what every iteration reads."""

    regions = Arrays(Regions)
    bigram = Arrays(Bigram)


class Candidates(Output):
    """Pairs whose `short` and `full` are rows of the runs."""

    runs = Table()
    pairs = Table()


class Counted(Output):
    """One batch's counts of the candidate pairs, and a sample of their occurrences."""

    counts = Arrays(Cooccurrences)
    sample = Table()


class Pairs(Output):
    pairs = Table()


def read_samples(
    cuts: Sequence[CutBatch], counted: Sequence[Counted], vocabulary: Vocabulary
) -> Iterator[tuple[CutText, pl.DataFrame]]:
    for cut, seen in zip(cuts, counted, strict=True):
        yield cut.text(vocabulary), seen.sample.read()


def write_counts(table: TableFile, counts: csr_array) -> None:
    """A matrix of words by words, in the columns of the store's `bigrams`."""
    cells = counts.tocoo()
    table.write(
        pl.DataFrame({"left_word": cells.row, "right_word": cells.col, "count": cells.data})
    )


def sum_counts(tables: Iterable[TableFile], words: Lexicon) -> csr_array:
    total = csr_array((len(words), len(words)), dtype=np.int64)
    for table in tables:
        left, right, counts = (column.to_numpy() for column in table.read())
        total += csr_array((counts, (left, right)), total.shape)
    return total
