"""The windows that the papers' models see, and the counts that they read back from DuckDB."""

from collections.abc import Sequence

import polars as pl

from ciqiao.align.lists import Verdicts
from ciqiao.contexts.tables import WindowTables
from ciqiao.regions import OTHER_SIDE, SIDES, Side
from ciqiao.settings.papers import PapersSettings
from ciqiao.workspace.store import Store
from ciqiao.workspace.tables import Table

# A word is one side's own if that side uses it this many times as often, relatively.
OWN_RATIO = 2
# A table of more pairs than this is cut down to each word's strongest partners.
MOST_PAIRS = 2_000_000
PARTNERS_KEPT = 20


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


def count_windows(
    store: Store, settings: PapersSettings, stop_words: Sequence[str], known: pl.DataFrame
) -> None:
    """Choose and weigh the windows, as `counted` and `neighbours`. Stop words are folded."""
    store.run(
        "papers/windows",
        stop_words=list(stop_words),
        tokens=settings.counting == "tokens",
        min_count=settings.min_window_count,
        either_order=settings.either_order,
    )
    with store.viewing(known_pairs=known):
        store.run("papers/known")
    store.run("papers/neighbours")
    if settings.discount:
        store.run("papers/discount_neighbours")
        store.run("papers/discount_windows")


def query_counts(store: Store, statement: str, **values: object) -> pl.DataFrame:
    """Run a statement that fills `counts`, and read its rows (`first`, `second`, `count`)."""
    store.run(statement, **values)
    if store.rows("papers/number_of_counts")[0]["pairs"] <= MOST_PAIRS:
        return store.frame("papers/all_counts")
    return store.frame("papers/strongest_counts", partners=PARTNERS_KEPT)
