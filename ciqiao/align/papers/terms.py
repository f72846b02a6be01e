"""The terms that the papers' models pair, and the windows that they see."""

import polars as pl

from ciqiao.align.outputs import Verdicts
from ciqiao.contexts.outputs import WindowTables
from ciqiao.regions import OTHER_SIDE, SIDES, Side
from ciqiao.workspace.outputs import Table

# A word is one side's own if that side uses it this many times as often, relatively.
OWN_RATIO = 2


class PaperWindows(WindowTables):
    """The tables for the terms to pair alone, and the known pairs that were not also rejected."""

    known = Table()

    def choose(self, tables: WindowTables, verdicts: Verdicts, most: int | None) -> None:
        """With `most`, there are no lists, and the terms are so many of each side's own words."""
        vocabulary, terms = tables.vocabulary.read(), tables.terms.read()
        rejected = verdicts.rejected.read()
        known = verdicts.known.read().join(rejected, on=SIDES, how="anti", maintain_order="left")
        if most:
            terms = pl.concat(own_terms(vocabulary, terms, s, known[s], most) for s in SIDES)
        windows = tables.windows.read().join(
            terms.rename({"id": "term"}), on=["side", "term"], how="semi", maintain_order="left"
        )
        self.vocabulary.write(vocabulary)
        self.terms.write(terms)
        self.windows.write(windows)
        self.known.write(known)


def own_terms(
    vocabulary: pl.DataFrame, terms: pl.DataFrame, side: Side, known: pl.Series, most: int
) -> pl.DataFrame:
    """Step 1 of 2007, with a corpus for a dictionary: the words that one side alone favours."""
    terms = terms.filter(side=side)
    count, other = pl.col(f"{side}_count"), pl.col(f"{OTHER_SIDE[side]}_count")
    own = vocabulary.filter(
        count / count.sum() >= OWN_RATIO * other / other.sum(),
        pl.col("id").is_in(terms["id"].implode()),
    )
    commonest = own.sort(count, descending=True, maintain_order=True)["id"].head(most)
    return terms.filter(pl.col("id").is_in(pl.concat([commonest, known]).implode()))
