"""What the translations say of a pair or a term, as the report and `explain` show it."""

from typing import NamedTuple

from ciqiao.regions import Side
from ciqiao.workspace.store import Store

RENDERINGS = 5


class Aligned(NamedTuple):
    """In how many distinct strings the terms are linked to each other, and each to anything."""

    strings: int
    first_strings: int
    second_strings: int
    examples: list[tuple[str, str]]


def aligned_evidence(store: Store) -> dict[tuple[int, int], Aligned]:
    """By the ids of a pair's terms. Empty unless the sides translate each other."""
    return {
        (row["first_id"], row["second_id"]): Aligned(
            row["count"], row["first_count"], row["second_count"], [*map(tuple, row["strings"])]
        )
        for row in store.rows("parallel/evidence")
    }


def renderings(store: Store, side: Side, word: str) -> list[tuple[str, int]]:
    """What stands for a folded word on the other side, and in how many distinct strings."""
    rows = store.rows("parallel/renderings", is_first=side == "first", word=word, most=RENDERINGS)
    return [(row["spelling"], row["count"]) for row in rows]
