"""Deciding what to change in a text. Each line is decided on its own."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.edits import Edits, Words, best_apart, spliced, without_stutters
from ciqiao.convert.lists import Pair, with_known, without_rejected
from ciqiao.convert.model import Model
from ciqiao.convert.quotes import requoted
from ciqiao.convert.reading import START, Reading, find_lines, find_terms
from ciqiao.convert.rules import trie_of
from ciqiao.convert.vocabulary import with_terms
from ciqiao.text.codes import Codes

Span = tuple[int, int]
# A known pair outweighs any mined ones that it overlaps.
KNOWN_WORTH = 100
# What each thread takes at a time, which is about what a processor's cache holds.
PART_CHARACTERS = 1 << 17
WORDS_HELD, ALL_HELD = 1, 2


@dataclass(frozen=True)
class Wishes:
    """What the user asks for. Pairs are in the order of the model's regions."""

    min_confidence: float
    known: Sequence[Pair] = ()
    rejected: Sequence[Pair] = ()
    protected: Sequence[str] = ()
    quotes: bool = False


class Decision(NamedTuple):
    """A text with its single characters changed, and the words to replace in that."""

    respelled: Codes
    edits: Edits


class Decoder:
    """One direction of a model, with the user's wishes."""

    def __init__(self, model: Model, target: int, wishes: Wishes) -> None:
        self.source, self.target = model.regions[1 - target], model.regions[target]
        self.wishes, (self.characters, rules) = wishes, model.direction(target)
        fold = model.reader.fold

        def turned(pairs: Sequence[Pair]) -> list[Pair]:
            """The source's term folded, and then the target's."""
            return [(fold(pair[1 - target]), pair[target]) for pair in pairs]

        def keys(pairs: Sequence[Pair]) -> set[Pair]:
            return {(term, fold(partner)) for term, partner in turned(pairs)}

        # What the user says now outranks what the model was told.
        refused = keys(wishes.rejected)
        known = turned([*wishes.known, *model.known])
        known = [(term, partner) for term, partner in known if (term, fold(partner)) not in refused]
        self.reader, rules = model.reader, without_rejected(rules, refused | keys(model.rejected))
        if known:
            terms, partners = zip(*known, strict=True)
            spelt = self.characters.spelt(partners, model.reader)
            rules = with_known(rules, list(zip(terms, spelt, strict=True)), fold)
            self.reader = with_terms(model.reader, terms)
        self.rules = rules
        self._terms, self._spellings = Words.of(rules.terms), Words.of(rules.spellings)
        self._listed = set(wishes.protected)
        self._protected = trie_of(sorted(set(map(fold, self._listed))))

    def decide(
        self, text: str, fixed: Sequence[Span] = (), silenced: Sequence[Span] = ()
    ) -> Decision:
        """Nothing changes in the `fixed` stretches, and no word in the `silenced` ones."""
        codes = _exact_codes(f"{text}\n")
        holds = np.zeros(len(codes), np.int8)
        for spans, hold in ((silenced, WORDS_HELD), (fixed, ALL_HELD)):
            for start, end in spans:
                holds[start:end] = hold
        starts = [0]
        while starts[-1] < len(codes):
            starts.append(text.find("\n", starts[-1] + PART_CHARACTERS) + 1 or len(codes))
        parts = np.split(codes, starts[1:-1]), np.split(holds, starts[1:-1])
        if len(starts) == 2:
            decisions = list(map(self._decide, *parts))
        else:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                decisions = list(pool.map(self._decide, *parts))
        shifted = [
            edits._replace(starts=edits.starts + start, ends=edits.ends + start)
            for (_, edits), start in zip(decisions, starts, strict=False)
        ]
        return Decision(
            np.concatenate([each.respelled for each in decisions])[:-1],
            Edits(*map(np.concatenate, zip(*shifted, strict=True))),
        )

    def _decide(self, codes: Codes, holds: NDArray[np.int8]) -> Decision:
        reading = self.reader.read(codes)
        lines = find_lines(codes, self.characters.scripts)
        for start, end in self._protected_in(reading):
            is_as_listed = exact_text(codes[start:end]) in self._listed
            holds[start:end] = holds[start:end].clip(ALL_HELD if is_as_listed else WORDS_HELD)
        respelled = self.characters.respell(codes, reading, lines)
        if self.wishes.quotes:
            respelled = _exact_codes(requoted(exact_text(respelled), self.target))

        edits = self.rules.propose(reading, lines)
        edits = edits.where(self.is_accepted(edits.terms, edits.confidences))
        if holds.any():
            respelled = np.where(holds == ALL_HELD, codes, respelled)
            held = np.flatnonzero(holds)
            edits = edits.where(held.searchsorted(edits.starts) == held.searchsorted(edits.ends))
        worths = edits.confidences + KNOWN_WORTH * self.rules.is_known[edits.terms]
        # Squared, so that a term wins over the terms that it is made of.
        edits = best_apart(edits, (worths * (edits.ends - edits.starts) ** 2).astype(np.float32))
        edits = without_stutters(reading.folded, edits, self._terms)
        # A known pair may differ in spelling alone (台湾, 臺灣), and so be there already.
        is_change = edits.terms != edits.partners
        for at in np.flatnonzero(~is_change):
            word = slice(edits.starts[at], edits.ends[at])
            is_change[at] = exact_text(codes[word]) != self.rules.spellings[edits.partners[at]]
            respelled[word] = codes[word]
        return Decision(respelled, edits.where(is_change))

    def is_accepted(self, terms: NDArray, confidences: NDArray) -> NDArray[np.bool_]:
        is_confident = (confidences >= self.wishes.min_confidence) & (confidences > 0)
        return is_confident | self.rules.is_known[terms]

    def text_of(self, decision: Decision) -> str:
        return exact_text(spliced(*decision, self._spellings)[0])

    def _protected_in(self, reading: Reading) -> list[Span]:
        """A protected term counts wherever its characters stand, as a word or not."""
        if not self._listed:
            return []
        anywhere = reading._replace(seams=np.full_like(reading.seams, START))
        _, starts, ends = find_terms(anywhere, self._protected)
        return list(zip(starts.tolist(), ends.tolist(), strict=True))


def _exact_codes(text: str) -> Codes:
    """A string may hold half of a surrogate pair, which must come back as it was."""
    return np.frombuffer(bytearray(text, "utf-32-le", "surrogatepass"), np.uint32)


def exact_text(codes: Codes) -> str:
    return codes.tobytes().decode("utf-32-le", "surrogatepass")
