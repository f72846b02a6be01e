"""The user's lists of terms and pairs, folded and matched to the vocabulary."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from ciqiao.corpus.columns import fold_column
from ciqiao.formats.lists import read_pairs, read_terms
from ciqiao.regions import SIDES, Regions, Side, pair_columns, region_names
from ciqiao.settings.read import ReadSettings
from ciqiao.workspace.tables import Output, Table


def named_terms(
    lists: Mapping[Side, Path], known: Path | None, regions: Regions, read: ReadSettings
) -> pl.DataFrame:
    """Every term that must be kept whole: `side` (null unless listed), `typed` and `word`."""
    names = region_names(regions)
    rows: list[tuple[str | None, str]] = [
        (side, term) for side, path in lists.items() for term in read_terms(path, read, names[side])
    ]
    rows += [(None, term) for pair in _pairs(known, regions, read) for term in pair]
    terms = pl.DataFrame(rows, schema={"side": pl.String, "typed": pl.String}, orient="row")
    terms = terms.with_columns(word=fold_column(terms["typed"]))
    return terms.unique(["side", "word"], keep="first", maintain_order=True)


def pair_ids(
    path: Path | None, vocabulary: pl.DataFrame, regions: Regions, read: ReadSettings
) -> pl.DataFrame:
    """The ids of a list's pairs. Those with a term that never occurs are left out."""
    pairs = pl.DataFrame(_pairs(path, regions, read), dict.fromkeys(SIDES, pl.String), orient="row")
    for side in SIDES:
        occurring = vocabulary.filter(pl.col(f"{side}_count") > 0)
        ids = fold_column(pairs[side]).replace_strict(
            occurring["word"], occurring["id"], default=None, return_dtype=pl.Int32
        )
        pairs = pairs.with_columns(ids)
    return pairs.drop_nulls().unique(maintain_order=True)


def _pairs(path: Path | None, regions: Regions, read: ReadSettings) -> list[tuple[str, str]]:
    return read_pairs(path, read, pair_columns(regions)) if path else []


class Verdicts(Output):
    """The pairs that the user trusts, and those that the user has refused."""

    known = Table()
    rejected = Table()


class NamedTerms(Output):
    """The user's terms, which must be kept whole."""

    terms = Table()
