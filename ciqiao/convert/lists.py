"""The user's last word: pairs that always apply, and pairs that never do."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from ciqiao.convert.chooser import WIDTH
from ciqiao.convert.rules import Rules

Pair = tuple[str, str]


def without_rejected(rules: Rules, rejected: Collection[Pair]) -> Rules:
    """Rules in which these folded pairs do not hold, nor do phrases that contain one."""
    refused = defaultdict(list)
    for term, partner in rejected:
        refused[term].append(partner)
    validity = rules.validity.copy()
    for row, column in np.argwhere(validity > 0) if refused else ():
        term, partner = rules.terms[row], rules.terms[rules.partners[row, column]]
        parts = (term[start:end] for end in range(len(term) + 1) for start in range(end))
        if any(each in partner for part in parts for each in refused.get(part, ())):
            validity[row, column] = 0
    return replace(rules, validity=validity)


def with_known(rules: Rules, known: Sequence[Pair], fold: Callable[[str], str]) -> Rules:
    """Rules in which each folded term always becomes a known partner, spelt as given.

    The context chooses among a term's known partners if it was learned for them. Otherwise the
    first applies.
    """
    partners_of = defaultdict(list)
    for term, partner in known:
        partners_of[term].append(partner)
    rules = _with_terms(rules, [*partners_of, *(fold(partner) for _, partner in known)])
    numbers = {term: number for number, term in enumerate(rules.terms)}
    for term, spellings in partners_of.items():
        row, wanted = numbers[term], [numbers[fold(each)] for each in spellings]
        for number, spelling in reversed(list(zip(wanted, spellings, strict=True))):
            rules.spellings[number] = spelling
        if wanted[0] not in rules.partners[row, 1:]:
            rules.partners[row, 1:] = [wanted[0], *[-1] * (WIDTH - 2)]
            rules.odds[row, 1] = 0
        is_wanted = np.isin(rules.partners[row], wanted) & (np.arange(WIDTH) > 0)
        rules.odds[row, ~is_wanted] = -np.inf
        rules.validity[row], rules.is_known[row] = is_wanted, True
    return rules


def _with_terms(rules: Rules, terms: Sequence[str]) -> Rules:
    """A copy that also has these terms, with no partners."""
    present = set(rules.terms)
    new = [term for term in dict.fromkeys(terms) if term not in present]

    def padded(rows: np.ndarray, value: float) -> np.ndarray:
        return np.concatenate([rows, np.full((len(new), *rows.shape[1:]), value, rows.dtype)])

    partners = padded(rules.partners, -1)
    partners[:, 0] = np.arange(len(partners))
    return replace(
        rules,
        terms=rules.terms + new,
        spellings=rules.spellings + new,
        partners=partners,
        odds=padded(rules.odds, -np.inf),
        validity=padded(rules.validity, 0),
        lean=padded(rules.lean, 0),
        telling=padded(rules.telling, 0),
        field=rules.field._replace(limits=padded(rules.field.limits, 0)),
        is_known=padded(rules.is_known, False),
    )
