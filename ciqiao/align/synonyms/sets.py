"""From pairs to sets. A set is a clique: each word in it is paired with every other.

So 文档/文件 and 文件/檔案 stay two sets, and a word with two senses stands in two.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import polars as pl

from ciqiao.corpus.columns import fold_column
from ciqiao.regions import REGIONS, SIDES
from ciqiao.text.script import fold

NEGATION = "[不没未无非]"
SYNONYMS = "synonyms.tsv"
# A pair that is less likely than this brings no word into a set. It makes a set of its own.
JOINING_CONFIDENCE = 0.5


class Word(NamedTuple):
    spelling: str
    folded: str
    region: str = ""


Link = tuple[Word, Word, float]


def cliques(links: Sequence[Link]) -> list[int]:
    """The number of each link's set, from 1. Links come best first, and sets grow greedily."""
    firm = {frozenset(words) for *words, confidence in links if confidence >= JOINING_CONFIDENCE}

    def fits(word: Word, members: set[Word]) -> bool:
        pairs = combinations([word, *members], 2)
        return all(one.folded == other.folded or {one, other} in firm for one, other in pairs)

    sets_of: dict[Word, list[set[Word]]] = defaultdict(list)
    for one, other, _ in links:
        if any(other in members for members in sets_of[one]):
            continue
        offers = [(other, each) for each in sets_of[one]] + [(one, each) for each in sets_of[other]]
        for word, members in offers:
            if fits(word, members):
                members.add(word)
                sets_of[word].append(members)
                break
        else:
            sets_of[one].append(members := {one, other})
            sets_of[other].append(members)
    # A set may have grown to hold an earlier one whole.
    homes = [max((s for s in sets_of[one] if other in s), key=len) for one, other, _ in links]
    numbers: dict[int, int] = {}
    return [numbers.setdefault(id(members), len(numbers) + 1) for members in homes]


def synonyms_table(lists: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """Merge lists of spelt pairs by their `score`. Two spellings make one row, in either order."""
    columns = *SIDES, pl.col("score", "confidence").cast(pl.Float64)
    rows = pl.concat(each.select(*columns) for each in lists)
    rows = rows.sort("score", descending=True, maintain_order=True)
    rows = rows.filter(pl.concat_list(SIDES).list.sort().is_first_distinct())
    # A word and its negation have the same contexts, and the scorer has met few such pairs.
    one, other = (fold_column(rows[side]) for side in SIDES)
    is_negation = one.str.replace(NEGATION, "") == other
    rows = rows.filter(~is_negation & (other.str.replace(NEGATION, "") != one))
    numbers = pl.Series(cliques(_links(rows.drop("score").rows())), dtype=pl.Int64)
    return rows.select(word="first", synonym="second", confidence="confidence", set=numbers)


def synonym_sets(rows: Sequence[tuple[str, str, float]]) -> list[list[str]]:
    """The words of each set that these pairs and their confidences make."""
    sets: dict[int, dict[str, None]] = defaultdict(dict)
    for number, (one, other, _) in zip(cliques(_links(rows)), rows, strict=True):
        sets[number] |= dict.fromkeys((one, other))
    return [list(words) for words in sets.values()]


def _links(rows: Sequence[tuple[str, str, float]]) -> list[Link]:
    return [(Word(a, fold(a)), Word(b, fold(b)), confidence) for a, b, confidence in rows]


def concepts_table(lists: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """A row for each set, from lists that are named as `cn-tw` is. It has one word a region.

    Its `score` is that of its best pair, and its `confidence` that of its least sure.
    """
    scored = []
    for name, pairs in lists.items():
        first, second = name.split("-")
        for a, b, score, confidence in pairs.select(*SIDES, "score", "confidence").rows():
            scored.append((score, Word(a, fold(a), first), Word(b, fold(b), second), confidence))
    scored.sort(key=lambda row: -row[0])
    numbers = cliques([(one, other, confidence or 0) for _, one, other, confidence in scored])
    rows: dict[int, dict] = {}
    for number, (score, one, other, confidence) in zip(numbers, scored, strict=True):
        row = rows.setdefault(number, {"score": score, "confidence": confidence})
        row |= {one.region: one.spelling, other.region: other.spelling}
        row["confidence"] = confidence and min(confidence, row["confidence"])
    regions = [region for region in REGIONS if any(region in name.split("-") for name in lists)]
    schema = dict.fromkeys(regions, pl.String) | dict.fromkeys(("score", "confidence"), pl.Float64)
    return pl.DataFrame(list(rows.values()), schema)
