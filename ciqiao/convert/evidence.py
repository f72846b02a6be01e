"""A sentence of the target's own text for each term."""

import re
from collections.abc import Sequence

import numpy as np

from ciqiao.convert.reading import START
from ciqiao.convert.samples import Side
from ciqiao.text.codes import Codes, decode

REACH, GOOD_LENGTH, TRIES = 30, 24, 3
_END = re.compile("[\n。！？]")


def sentences_for(terms: Sequence[str], texts: Sequence[Codes], side: Side) -> dict[str, str]:
    """By folded term. Of its first few uses as a word, the one in the handiest sentence."""
    found: dict[str, str] = {}
    for text, reading, places in zip(texts, side.readings, side.places, strict=True):
        is_wanted = np.array([term not in found for term in terms], np.bool_)[places.items]
        is_word = (reading.seams[places.starts] == START) & (reading.seams[places.ends] == START)
        places = places.where(np.flatnonzero(is_wanted & is_word))
        places = places.where(np.argsort(places.items, kind="stable"))
        items, firsts, counts = np.unique(places.items, return_index=True, return_counts=True)
        for item, first, count in zip(items, firsts, counts.clip(max=TRIES), strict=True):
            uses = range(first, first + count)
            sentences = (_sentence(text, places.starts[use], places.ends[use]) for use in uses)
            found[terms[item]] = min(sentences, key=lambda each: abs(len(each) - GOOD_LENGTH))
    return found


def _sentence(text: Codes, start: int, end: int) -> str:
    *earlier, before = _END.split(decode(text[max(start - REACH, 0) : start]))
    after, *later = _END.split(decode(text[end : end + REACH]))
    is_cut = not earlier and int(start) > REACH
    return f"{'…' * is_cut}{before}{decode(text[start:end])}{after}{'…' * (not later)}".strip()
