"""One side's terms and their weighted profiles, as the default model reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.contexts.profiles import BLOCKS, SMOOTHING, association, split_blocks
from ciqiao.learning.arrays import save_joined
from ciqiao.regions import SIDES, Side
from ciqiao.runtime.memory import release_mapped
from ciqiao.workspace.tables import Output, Table


@dataclass(frozen=True)
class Profiles:
    """`terms` has a row for each row of the `blocks`, whose columns are word ids.

    Its columns: `id`, `word`, `wordness`, `listed`, `count` (distinct occurrences), `sampled`,
    `elsewhere` (distinct occurrences on the other side) and `totals` (words counted in each block).
    """

    terms: pl.DataFrame
    blocks: list[csr_array]
    frequencies: NDArray[np.int64]

    @classmethod
    def from_counts(
        cls, terms: pl.DataFrame, counts: csr_array, frequencies: NDArray
    ) -> "Profiles":
        blocks, totals = [], []
        for block in split_blocks(counts):
            # A word near itself would give away shared words, and vouch for its own pairing.
            block.data[
                block.indices == np.repeat(terms["id"].to_numpy(), np.diff(block.indptr))
            ] = 0
            blocks.append(association(block, frequencies))
            totals.append(block.sum(axis=1))
        return cls(terms.with_columns(totals=np.column_stack(totals)), blocks, frequencies)

    def columns(self, block: int, words: NDArray) -> csr_array:
        """A copy of some of a block's columns."""
        whole = self.blocks[block]
        chosen = whole[:, words]
        # They are saved unsorted. If SciPy has sorted them since, the pages are not the file's.
        if not whole.has_sorted_indices:
            release_mapped(whole.data, whole.indices)
        return chosen

    def seen(self, block: int, rows: NDArray, words: NDArray, weights: NDArray) -> NDArray:
        """The counts behind some of a block's weights."""
        expected = self.terms["totals"].to_numpy()[rows, block] * self.frequencies[words]
        expected = expected / self.frequencies.sum()
        return np.rint(np.exp(weights) * (expected + SMOOTHING) - SMOOTHING).astype(np.int32)


# The two sides' profiles, in the order of SIDES.
Both = Mapping[Side, Profiles]


class SideContexts(Output):
    """One side's profiles, the occurrences that were sampled for them, and their windows."""

    terms = Table()
    sample = Table()
    windows = Table()

    def save_profiles(self, parts: Sequence[Profiles]) -> None:
        """The parts' rows follow one another."""
        self.terms.write(pl.concat((part.terms for part in parts), rechunk=True))
        np.save(self._frequencies, parts[0].frequencies)
        for number, blocks in enumerate(zip(*(part.blocks for part in parts), strict=True)):
            data, indices, indptr = self._block_files(number).values()
            save_joined(data, [block.data for block in blocks])
            save_joined(indices, [block.indices for block in blocks])
            sizes = np.concatenate([[0], *(np.diff(block.indptr) for block in blocks)])
            np.save(indptr, sizes.cumsum(dtype=np.int32))

    def profiles(self) -> Profiles:
        terms, frequencies = self.terms.read(), np.load(self._frequencies)

        def block(number: int) -> csr_array:
            files = self._block_files(number).values()
            arrays = tuple(np.asarray(np.load(file, mmap_mode="c")) for file in files)
            return csr_array(arrays, shape=(len(terms), len(frequencies)))

        return Profiles(terms, [block(number) for number in range(len(BLOCKS))], frequencies)

    @property
    def _frequencies(self) -> Path:
        return self.folder / "frequencies.npy"

    def _block_files(self, number: int) -> dict[str, Path]:
        parts = ("data", "indices", "indptr")
        return {part: self.folder / f"block-{number}-{part}.npy" for part in parts}


def load_profiles(contexts: Mapping[Side, SideContexts]) -> Both:
    return {side: contexts[side].profiles() for side in SIDES}
