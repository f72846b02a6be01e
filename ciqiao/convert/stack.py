"""The layers of one direction, joined into tables with a column for each."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.contexts import pair_keys
from ciqiao.convert.keys import Floats, Ints, Keys, Phrases, expanded, keys_of
from ciqiao.convert.layer import Layer, Pair
from ciqiao.convert.reading import Reader

# A count of nothing stands for this many uses, where two rates are compared.
UNSEEN_USES = 0.5


@dataclass(frozen=True, eq=False)
class Stack:
    """Term k has the pairs from `bounds[k]` to `bounds[k + 1]`. The lowest layer is first."""

    layers: Sequence[Layer]
    terms: Phrases
    words: NDArray[np.object_]  # each term, folded
    seen: Floats
    kept: Floats
    own: Floats
    bounds: Ints
    keys: Keys  # of each pair
    partners: NDArray[np.object_]  # as the target spells each
    folded_partners: NDArray[np.object_]
    chosen: Floats

    @classmethod
    def of(
        cls, layers: Sequence[Layer], reader: Reader, rejected: Collection[Pair] = ()
    ) -> "Stack":
        """`rejected` pairs are folded. They do not hold, nor do longer pairs that hold one."""
        sources = [layer.terms[row] for layer in layers for row in layer.owners.tolist()]
        spelt = [partner for layer in layers for partner in layer.partners]
        folded = reader.fold_all(spelt)
        # A partner is a term too, since it tells that a text has the target's wording.
        words = list({*sources, *folded})
        terms = Phrases.of(words)
        counts = np.zeros((3, len(terms), len(layers)), np.float32)
        for column, layer in enumerate(layers):
            numbers = terms.numbers(layer.terms)
            counts[:, numbers[numbers >= 0], column] = layer.counts[numbers >= 0].T

        every, owners = pair_keys(keys_of(sources), folded), terms.numbers(sources)
        order = np.lexsort((every, owners))
        is_new = np.diff(every[order], prepend=np.uint64(0)) != 0
        chosen = np.zeros((np.count_nonzero(is_new), len(layers)), np.float32)
        columns = np.arange(len(layers)).repeat([len(layer.partners) for layer in layers])
        numbers = np.concatenate([np.empty(0), *(layer.chosen for layer in layers)])
        np.add.at(chosen, (is_new.cumsum() - 1, columns[order]), numbers[order])
        # The sort is stable, so the last of each run has the top layer's spelling.
        rows = order[np.roll(is_new, -1)]
        is_valid = ~_is_rejected([(sources[row], folded[row]) for row in rows.tolist()], rejected)
        rows = rows[is_valid]
        return cls(
            layers,
            terms,
            _objects(words)[terms.numbers(words).argsort()],
            counts[0],
            counts[1],
            counts[2],
            owners[rows].searchsorted(np.arange(len(terms) + 1)),
            every[rows],
            _objects(spelt)[rows],
            _objects(folded)[rows],
            chosen[is_valid],
        )

    @cached_property
    def owners(self) -> Ints:
        """Each pair's term."""
        return expanded(self.bounds, np.arange(len(self.terms)))[0]

    @cached_property
    def log_ratios(self) -> Floats:
        """For each term and layer: the log frequency ratio of the source over the target."""
        return np.log((self.seen + UNSEEN_USES) / (self.own + UNSEEN_USES))

    @cached_property
    def _partner_terms(self) -> Ints:
        return self.terms.numbers(self.folded_partners.tolist())

    @cached_property
    def sense_ratios(self) -> Floats:
        """The same, less the target's uses that render another term: its 文件 is mostly 文档."""
        own = self.own.copy()
        np.subtract.at(own, self._partner_terms, self.chosen)
        return np.log((self.seen + UNSEEN_USES) / (np.maximum(own, self.kept) + UNSEEN_USES))

    @cached_property
    def is_partner(self) -> NDArray[np.bool_]:
        """For each term, whether a conversion may have written it: 计算器 becomes 計算機."""
        is_partner = np.zeros(len(self.terms), np.bool_)
        is_partner[self._partner_terms] = True
        return is_partner


def _is_rejected(pairs: Sequence[Pair], rejected: Collection[Pair]) -> NDArray[np.bool_]:
    is_rejected = np.zeros(len(pairs), np.bool_)
    if not (rejected and pairs):
        return is_rejected
    refused = defaultdict(list)
    for term, partner in rejected:
        refused[term].append(partner)
    for row, (term, partner) in enumerate(pairs):
        parts = (term[start:end] for end in range(len(term) + 1) for start in range(end))
        is_rejected[row] = any(each in partner for part in parts for each in refused.get(part, ()))
    return is_rejected


def _objects(strings: Sequence[str]) -> NDArray[np.object_]:
    return np.array(strings, dtype=object)
