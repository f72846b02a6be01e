"""A layer: what one body of text shows of one direction, as counts that are keyed by strings."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ciqiao.convert.contexts import Weights
from ciqiao.convert.keys import Floats, Ints

Kind = Literal["mined", "translations", "reviewed"]
Pair = tuple[str, str]


class Uses(NamedTuple):
    """Of one term. For text that is not translated, `kept` and `chosen` are expected counts."""

    seen: float  # in the source's text
    kept: float  # of those, the uses that the target expresses by the same word
    own: float  # in the target's text, were it as long
    chosen: Mapping[str, float] = {}  # by partner, as the target spells it


@dataclass(frozen=True, eq=False)
class Layer:
    """What is neither kept nor chosen of a term's uses is left to the layers beneath."""

    name: str  # where the evidence is from
    kind: Kind
    fields: Mapping[str, float]  # the share of each in its text. None: it holds for all.
    terms: list[str]  # folded
    counts: Floats  # for each term: seen, kept, own
    owners: Ints  # for each of the partners, its term's row
    partners: list[str]
    chosen: Floats
    # By pair and feature: the log odds for the partner, against keeping the term.
    contexts: Weights = field(default_factory=Weights.none)

    @classmethod
    def of(
        cls, name: str, kind: Kind, fields: Mapping[str, float], uses: Mapping[str, Uses]
    ) -> "Layer":
        terms = sorted(uses)
        pairs = [
            (row, *pair) for row, term in enumerate(terms) for pair in uses[term].chosen.items()
        ]
        return cls(
            name,
            kind,
            fields,
            terms,
            np.array([uses[term][:3] for term in terms], np.float32).reshape(-1, 3),
            np.array([row for row, _, _ in pairs], np.intp),
            [partner for _, partner, _ in pairs],
            np.array([count for *_, count in pairs], np.float32),
        )

    def uses(self) -> dict[str, Uses]:
        chosen: dict[int, dict[str, float]] = defaultdict(dict)
        for row, partner, count in zip(
            self.owners.tolist(), self.partners, self.chosen.tolist(), strict=True
        ):
            chosen[row][partner] = count
        return {
            term: Uses(seen, kept, own, chosen.get(row, {}))
            for row, (term, (seen, kept, own)) in enumerate(
                zip(self.terms, self.counts.tolist(), strict=True)
            )
        }

    def pairs(self) -> list[Pair]:
        return [
            (self.terms[row], partner)
            for row, partner in zip(self.owners, self.partners, strict=True)
        ]

    def with_pairs(self, is_kept: Sequence[bool]) -> "Layer":
        rows = np.flatnonzero(is_kept)
        partners = [self.partners[row] for row in rows.tolist()]
        return replace(self, owners=self.owners[rows], partners=partners, chosen=self.chosen[rows])

    def without_terms(self, terms: Container[str]) -> "Layer":
        uses = {term: own for term, own in self.uses().items() if term not in terms}
        return replace(Layer.of(self.name, self.kind, self.fields, uses), contexts=self.contexts)


def added(tables: Iterable[Mapping[str, Uses]]) -> dict[str, Uses]:
    total: dict[str, Uses] = {}
    for table in tables:
        for term, uses in table.items():
            old = total.get(term, Uses(0, 0, 0))
            chosen = {**old.chosen} | {k: n + old.chosen.get(k, 0) for k, n in uses.chosen.items()}
            total[term] = Uses(
                old.seen + uses.seen, old.kept + uses.kept, old.own + uses.own, chosen
            )
    return total
