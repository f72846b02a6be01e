"""From scored candidates to the changes that are made."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.edits import GLOSSARY, Edits, best_apart, spliced, stutters
from ciqiao.convert.glossary import Terms
from ciqiao.convert.keys import Flags, Floats, Ints, Places
from ciqiao.convert.reading import Reader, Reading, codes_of, text_of
from ciqiao.convert.scoring import sigmoid
from ciqiao.convert.stack import Stack

# A place has a sense of its own if its log odds are this far from those of its term's other places.
SENSE_GAP = 2.0
# The log odds that being preferred adds to a partner.
PREFERENCE = 2.5
# A glossary's entry outweighs any other changes that it overlaps.
GLOSSARY_WORTH = 100


class Judged(NamedTuple):
    """The candidates of one text, and what was found of each."""

    stack: Stack
    places: Places
    pairs: Ints
    layers: Ints
    ratios: Floats  # the term's log frequency ratio, of the source over the target
    odds: Floats  # in logs, that a translator would make the change
    wordings: Floats  # the chance that the writer used the source's wording

    def edits(self) -> Edits:
        confidences = sigmoid(self.odds) * self.wordings
        words, rows = self.stack.partners[self.pairs], np.arange(len(self.pairs))
        return Edits(self.places.starts, self.places.ends, words, confidences, rows)


@dataclass
class Run:
    """The files of one command. The first to use a term settles its rendering for the others."""

    usual: dict[Stack, Floats] = field(default_factory=dict)

    def settled(self, stack: Stack, pairs: Ints, is_whole: Flags, odds: Floats) -> Floats:
        """One sense per discourse: a place gets its pair's usual odds, unless far from them."""
        if stack not in self.usual:
            self.usual[stack] = np.full(2 * len(stack.keys), np.nan, np.float32)
        usual, groups = self.usual[stack], 2 * pairs + is_whole
        is_new = np.isnan(usual[groups])
        order = np.lexsort((odds[is_new], groups[is_new]))
        new, firsts, counts = np.unique(
            groups[is_new][order], return_index=True, return_counts=True
        )
        usual[new] = odds[is_new][order][firsts + counts // 2]
        return np.where(np.abs(odds - usual[groups]) < SENSE_GAP, usual[groups], odds)


def with_preferred(judged: Judged, preferred: Terms, reading: Reading) -> Edits:
    """The candidates, with a lead for each preferred partner where the layers find its sense.

    One that they do not know stands in for whichever they would choose.
    """
    if not preferred.words:
        return judged.edits()
    edits, places = judged.edits(), preferred.find(reading)
    bounds = edits.starts.searchsorted([places.starts, places.starts + 1]).T
    is_unknown = np.zeros(len(places.items), np.bool_)
    for number, (item, end) in enumerate(zip(places.items, places.ends, strict=True)):
        rows = [row for row in range(*bounds[number]) if edits.ends[row] == end]
        own = [row for row in rows if edits.words[row] in preferred.partners[item]]
        is_unknown[number] = not rows
        for row in own or rows:
            edits.words[row] = edits.words[row] if own else preferred.firsts[item]
            edits.confidences[row] = sigmoid(judged.odds[row] + PREFERENCE) * judged.wordings[row]
    places = places.where(is_unknown & reading.is_whole(places))
    return edits.joined(Edits.certain(places, preferred.firsts[places.items], GLOSSARY))


def selected(edits: Edits, reading: Reading, reader: Reader) -> Edits:
    """The changes that fit together, and repeat no neighbour."""
    if not len(edits.starts):
        return edits
    worths: NDArray = edits.confidences + GLOSSARY_WORTH * (edits.origins < 0)
    # Squared, so that a term wins over the terms that it is made of.
    edits = edits.where(
        best_apart(edits.starts, edits.ends, worths * (edits.ends - edits.starts) ** 2)
    )
    after = reader.fold_codes(codes_of(spliced(text_of(reading.folded), edits)))
    return edits.where(~stutters(reading.folded, after, edits))
