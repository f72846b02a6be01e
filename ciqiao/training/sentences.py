"""A sentence of the target's own text for each term."""

import re

import numpy as np

from ciqiao.training.mined import Counted

REACH, GOOD_LENGTH, TRIES = 30, 24, 3
_END = re.compile("[\n。！？]")


def sentences_for(counted: Counted, side: int) -> dict[str, str]:
    """By folded term. Of its first few uses as a word, the one in the handiest sentence."""
    found: dict[str, str] = {}
    is_wanted = np.ones(len(counted.terms), np.bool_)
    for text, reading, places in zip(*counted.sides[side], counted.places[side], strict=True):
        places = places.where(is_wanted[places.items] & reading.is_whole(places))
        places = places.where(np.argsort(places.items, kind="stable"))
        items, firsts, counts = np.unique(places.items, return_index=True, return_counts=True)
        is_wanted[items] = False
        for item, first, count in zip(items, firsts, counts.clip(max=TRIES), strict=True):
            uses = range(first, first + count)
            sentences = (_sentence(text, places.starts[use], places.ends[use]) for use in uses)
            found[counted.terms[item]] = min(
                sentences, key=lambda each: abs(len(each) - GOOD_LENGTH)
            )
    return found


def _sentence(text: str, start: int, end: int) -> str:
    *earlier, before = _END.split(text[max(start - REACH, 0) : start])
    after, *later = _END.split(text[end : end + REACH])
    is_cut = not earlier and int(start) > REACH
    return f"{'…' * is_cut}{before}{text[start:end]}{after}{'…' * (not later)}".strip()
