"""The 2007 paper's measures, for results that are scored against a list of right answers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.formats.lists import read_pairs
from ciqiao.regions import Regions, pair_columns
from ciqiao.settings.read import ReadSettings
from ciqiao.text.script import fold
from ciqiao.workspace.store import Store

Gold = Sequence[tuple[str, str]]
Measures = dict[str, float | None]
# An assignment, a model, and the measures of each direction.
Scored = tuple[str, str, dict[str, Measures]]
# The papers' names: from Simplified to Traditional, and back. Here: from the first side, and back.
DIRECTIONS = ("s2t", "t2s")


def read_gold(path: Path, regions: Regions, read: ReadSettings) -> Gold:
    """The right answers, folded. A term may stand in several pairs."""
    gold = [
        (fold(one), fold(other)) for one, other in read_pairs(path, read, pair_columns(regions))
    ]
    if not gold:
        raise InputError(f"{path}: holds no pairs to evaluate against")
    return gold


def evaluate(store: Store, gold: Gold, sides: Sequence[str] | None = None) -> dict[str, Measures]:
    """Each direction's measures of the store's `pairs` and `candidates`.

    `sides` are the values of its `side` columns, if those are not the names of its regions.
    """
    sides = list(sides or pair_columns(store.regions))
    firsts, seconds = map(list, zip(*gold, strict=True))
    terms = store.rows("evaluation/terms", sides=sides, firsts=firsts, seconds=seconds)
    return {
        direction: _measures([term for term in terms if term["side"] == side])
        for direction, side in zip(DIRECTIONS, sides, strict=True)
    }


def comparison(scored: Sequence[Scored]) -> list[dict[str, Any]]:
    """The rows of a table like Table 2 of 2009. `gain` is Acc less that of the `exact` model."""
    rows: list[dict[str, Any]] = []
    for method, model, directions in scored:
        measures = directions.get(method, directions["s2t"])
        row: dict[str, Any] = {
            name: measures[name] for name in ("correct", "covered", "coverage", "acc")
        }
        # As in Table 4 of 2007, only a single direction has ranks.
        ranks = {
            name: measures[name] if method in directions else None
            for name in ("top1", "top10", "arr", "ar")
        }
        rows.append({"assignment": method, "model": model, **row, "gain": None, **ranks})
    exact = {row["assignment"]: row["correct"] for row in rows if row["model"] == "exact"}
    for row in rows:
        if row["model"] != "exact":
            row["gain"] = _ratio(row["correct"] - exact[row["assignment"]], row["covered"])
    return rows


def _measures(terms: list[dict[str, Any]]) -> Measures:
    """Rates are over the covered terms: those that were to be aligned and occur."""
    covered = [term for term in terms if term["covered"]]
    ranks = [term["rank"] for term in covered if term["rank"]]
    correct = sum(term["correct"] for term in covered)
    reciprocal_ranks = sum(1 / rank for rank in ranks)
    return {
        "terms": len(terms),
        "covered": len(covered),
        "coverage": len(covered) / len(terms),
        "top1": _ratio(ranks.count(1), len(covered)),
        "top10": _ratio(sum(rank <= 10 for rank in ranks), len(covered)),
        "arr": _ratio(reciprocal_ranks, len(covered)),
        "ar": _ratio(len(covered), reciprocal_ranks),
        "correct": correct,
        "acc": _ratio(correct, len(covered)),
        "precision": _ratio(correct, sum(term["paired"] for term in covered)),
    }


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
