"""The outputs of the stages that align translations."""

import json
from collections.abc import Sequence

import polars as pl

from ciqiao.align.parallel.alignment import Alignment
from ciqiao.align.parallel.cells import Cells
from ciqiao.align.parallel.tokens import Tokens
from ciqiao.align.results import Evidence
from ciqiao.contexts.tables import WindowTables
from ciqiao.learning.iterations import Iteration
from ciqiao.workspace.tables import Output, Table


class PairedStrings(Output):
    """The strings that look translated, how many were paired in all, and what to say of them."""

    strings = Table()

    def save_remarks(self, remarks: Sequence[str], paired: int, plausible: int) -> None:
        (self.folder / "remarks.json").write_text(json.dumps([remarks, paired, plausible]))

    def remarks(self) -> tuple[list[str], int, int]:
        remarks, paired, plausible = json.loads((self.folder / "remarks.json").read_text())
        return remarks, paired, plausible


class Matrices(Output):
    """The strings' tokens, and the cells in which they meet."""

    first_tokens = Table()
    second_tokens = Table()
    cells = Table()
    pairs = Table()

    def save(self, tokens: Tokens, cells: Cells) -> None:
        self.first_tokens.write(tokens.first)
        self.second_tokens.write(tokens.second)
        self.cells.write(cells.cells)
        self.pairs.write(cells.pairs)

    def load_tokens(self) -> Tokens:
        return Tokens(self.first_tokens.read(), self.second_tokens.read())

    def load_cells(self) -> Cells:
        return Cells(self.cells.read(), self.pairs.read())


class AlignmentRound(Output):
    probabilities = Table()

    def progress(self) -> Iteration:
        return Iteration.load(self.folder)


class Linked(Output):
    strings = Table()
    links = Table()
    iterations = Table()

    def history(self) -> list[Iteration]:
        return [Iteration(**row) for row in self.iterations.read().to_dicts()]

    def save(self, alignment: Alignment, history: Sequence[Iteration]) -> None:
        self.iterations.write(pl.DataFrame(history))
        self.strings.write(alignment.strings)
        self.links.write(alignment.links)

    def alignment(self) -> Alignment:
        return Alignment.of(self.strings.read(), self.links.read())


class Confirmed(WindowTables, Evidence, Linked):
    """Stands in for the outputs that it is made from, and adds the store's `aligned_pairs`."""

    aligned_pairs = Table()
