"""The 2009 paper's context-based search: a term's equivalent, given the words beside it.

P(answer | term, left, right) is taken as proportional to
P(answer | term) P(left | answer) P(right | answer), where a neighbour also matches its equivalent.
"""

from dataclasses import dataclass
from typing import Any

from ciqiao.align.stored import create_side_views, from_each, parts_of, side_values
from ciqiao.errors import InputError
from ciqiao.regions import pair_columns
from ciqiao.text.script import fold
from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store

# The models' scores have different scales, so the prior falls with the rank, by this power.
RANK_DECAY = 3
# How many occurrences the answers' average rate of a neighbour weighs, against an answer's own.
SMOOTHING = 30
# A neighbour this rare may well be missing from a sample, so lower rates hardly count.
LEAST_RATE = 0.002

Row = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    """`left` and `right` count the times it was seen beside that neighbour, if one was given."""

    word: str
    probability: float
    left: int | None
    right: int | None


def find_word(store: Store, word: str) -> Row:
    """The vocabulary's row for a word in either script."""
    rows = store.rows("search/word", word=fold(word.strip()))
    if not rows:
        raise InputError(f"{word}: not a word of this workspace's corpora")
    return rows[0]


def search_all(
    workspace: Workspace, term: str, left: str | None, right: str | None, side: str | None
) -> list[tuple[str, str, list[Answer]]]:
    """From each two of a workspace's regions: the term's region, the other, and the answers."""

    def ask(part: Workspace) -> list[tuple[str, str, list[Answer]]]:
        with part.store() as store:
            first, second = pair_columns(store.regions)
            found = search(store, term, left, right, side)
        return [(own, second if own == first else first, each) for own, each in found.items()]

    return [row for rows in from_each(parts_of(workspace), ask) for row in rows]


def search(
    store: Store,
    term: str,
    left: str | None = None,
    right: str | None = None,
    side: str | None = None,
) -> dict[str, list[Answer]]:
    """The answers, likeliest first, for each side on which the term is read.

    Unless `side` says which, those are the sides that have it as a term and spell it so.
    """
    create_side_views(store)
    word, names = find_word(store, term), pair_columns(store.regions)
    if side not in (*names, None):
        raise InputError(f"{side}: not a region of this workspace, which has {' and '.join(names)}")
    sides = [own for own in names if own in (word["sides"] or []) and side in (own, None)]
    if not sides:
        raise InputError(
            f"{term}: not among the {side or ' or '.join(names)} terms that were aligned"
        )
    spelt_so = [own for own in sides if word[own] == term.strip()]
    return {own: _answers(store, own, word, left, right) for own in spelt_so or sides}


def _answers(
    store: Store, side: str, term: Row, left: str | None, right: str | None
) -> list[Answer]:
    place = side_values(store, side)
    answers = store.rows("search/answers", **place, term=term["id"])
    own_prior = _own_prior(store, side, term)
    weights = [own_prior if a["id"] == term["id"] else a["rank"] ** -RANK_DECAY for a in answers]
    seen: list[list[int | None]] = []
    for neighbour, is_left in ((left, True), (right, False)):
        if not neighbour:
            seen.append([None] * len(answers))
            continue
        rows = store.rows(
            "search/beside",
            **place,
            neighbour=fold(neighbour.strip()),
            is_left=is_left,
            answers=[answer["id"] for answer in answers],
        )
        beside = {row["id"]: row for row in rows}
        evidence = [answer | beside[answer["id"]] for answer in answers]
        weights = [w * p for w, p in zip(weights, _likelihoods(evidence, weights), strict=True)]
        seen.append([row["apart"] + row["joined"] for row in evidence])
    found = [
        Answer(answer["spelling"], weight / sum(weights), *counts)
        for answer, weight, *counts in zip(answers, weights, *seen, strict=True)
    ]
    return sorted(found, key=lambda answer: -answer.probability)


def _own_prior(store: Store, side: str, term: Row) -> float:
    """The share of a word's uses that the other side could be making with the same word."""
    sizes, (other,) = store.rows("search/sizes")[0], set(pair_columns(store.regions)) - {side}
    rates = {name: term[f"{name}_count"] / sizes[f"{name}_count"] for name in (side, other)}
    return min(1, rates[other] / rates[side])


def _likelihoods(evidence: list[Row], priors: list[float]) -> list[float]:
    """Each answer's smoothed P(neighbour | answer)."""
    rates, sizes = [], []
    for row in evidence:
        apart = row["count"] * row["apart"] / row["sampled"] if row["sampled"] else 0
        rates.append((apart + row["joined"]) / (row["count"] + row["joined"]))
        sizes.append(row["sampled"] + row["joined"])
    average = sum(rate * prior for rate, prior in zip(rates, priors, strict=True)) / sum(priors)
    return [
        (rate * size + average * SMOOTHING) / (size + SMOOTHING) + LEAST_RATE
        for rate, size in zip(rates, sizes, strict=True)
    ]
