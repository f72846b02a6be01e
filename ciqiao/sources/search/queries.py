"""What a side is asked when it has no term list, and how the budget is shared out over that."""

import math
from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from ciqiao.regions import REGIONS, Region
from ciqiao.text.script import converter

# A word is chosen for every so many pages, since one page is too little evidence.
PAGES_A_WORD = 2


class Batch(NamedTuple):
    """Terms to ask for. Without a `share`, each of them must get a page."""

    terms: Sequence[str]
    # The share of the budget that this batch and those before it may use between them.
    share: float | None = None


def shares(rounds: int) -> list[float]:
    """How far the budget may be spent after the seeds, after the keywords, and after each round."""
    opening = 0.5 if rounds else 1
    later = (1 - (1 - opening) * left / rounds for left in reversed(range(rounds)))
    return [opening / 2, opening, *later]


def affordable(
    words: Sequence[str], earlier: Sequence[Batch], share: float, budget: int
) -> list[str]:
    """The first words that no earlier batch had, as many as the next share of the budget serves."""
    asked = {term for batch in earlier for term in batch.terms}
    pages = budget * (share - max((batch.share or 0 for batch in earlier), default=0))
    return [word for word in words if word not in asked][: math.ceil(pages / PAGES_A_WORD)]


def in_turn(*lists: Sequence[str]) -> list[str]:
    return [word for word in chain(*zip_longest(*lists)) if word]


def spelt(words: Sequence[str], region: Region) -> list[str]:
    """Words of any region in this one's characters."""
    text = "\n".join(words)
    for config in filter(None, [*(each.folding for each in REGIONS.values()), region.unfolding]):
        text = converter(config).convert(text)
    return [*dict.fromkeys(text.splitlines())]
