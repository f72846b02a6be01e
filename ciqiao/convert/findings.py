"""Explaining a decision: the kind, weight and grounds of each change, and what else is doubtful."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ciqiao.convert.decoder import Decision, Decoder
from ciqiao.convert.document import Text
from ciqiao.convert.edits import GLOSSARY, MEMORY, Edits, best_apart, covered, touches
from ciqiao.convert.glossary import Terms
from ciqiao.convert.reading import codes_of
from ciqiao.convert.scoring import sigmoid
from ciqiao.convert.selection import selected
from ciqiao.convert.stack import Stack

Kind = Literal["word", "script", "form", "glossary", "quotes"]
Severity = Literal["error", "note"]

# A word is an error if the source writes it so much more often than the target, in logs.
ERROR_RATIO = 2.5
# A word that stays gets a note if it leans this far to the source, and its change is this sure.
NOTE_RATIO, NOTE_CONFIDENCE = 1.0, 0.4
# Another partner is an alternative if a translator might choose it with this chance.
ALTERNATIVE_CHANCE = 0.05
# Two renderings mean the same if each takes this share of a term, and of its own uses.
RENDERING_SHARE, SAME_SHARE, LEAST_USES = 0.1, 0.5, 3


class Remark(NamedTuple):
    """A `Change`, by its offsets in the text."""

    start: int
    end: int
    replacement: str
    confidence: float = 1.0
    kind: Kind = "word"
    severity: Severity = "error"
    layer: str | None = None
    chosen: float | None = None
    kept: float | None = None
    alternatives: tuple[str, ...] = ()


def remarks_on(edits: Edits, decision: Decision) -> list[Remark]:
    judged, stack = decision.judged, decision.judged.stack
    others = defaultdict(list)
    is_there = np.isin(judged.places.starts, edits.starts)
    likely = np.flatnonzero(is_there & (sigmoid(judged.odds) >= ALTERNATIVE_CHANCE))
    for start, end, word in judged.edits().where(likely[(-judged.odds[likely]).argsort()]).rows():
        others[start, end].append(word)
    remarks = []
    for (start, end, word), confidence, origin in zip(
        edits.rows(), edits.confidences.tolist(), edits.origins.tolist(), strict=True
    ):
        alternatives = tuple(other for other in others.get((start, end), ()) if other != word)
        remark = Remark(start, end, word, round(confidence, 3), alternatives=alternatives)
        if origin == GLOSSARY:
            remark = remark._replace(kind="glossary", layer="glossary")
        elif origin == MEMORY:
            remark = remark._replace(layer="translation memory", severity="note")
        else:
            layer = judged.layers[origin]
            remark = remark._replace(
                severity="error" if judged.ratios[origin] >= ERROR_RATIO else "note",
                layer=stack.layers[layer].name,
                chosen=round(float(stack.chosen[judged.pairs[origin], layer]), 1),
                kept=round(float(stack.kept[judged.places.items[origin], layer]), 1),
            )
        remarks.append(remark)
    return remarks


def findings_in(decision: Decision, decoder: Decoder) -> list[Remark]:
    """In order, and apart. A word with a wrong character in it is always an error."""
    text, size = decision.text, len(decision.text.codes)
    is_wrong = np.append(codes_of(decision.respelled), text.codes[-1]) != text.codes
    is_wrong &= ~text.is_held
    has_wrong = touches(decision.edits.starts, decision.edits.ends, is_wrong)
    remarks = [
        each._replace(severity="error") if is_error else each
        for each, is_error in zip(remarks_on(decision.edits, decision), has_wrong, strict=True)
    ]
    is_taken = covered(decision.edits.starts, decision.edits.ends, size)
    characters = list(_characters(is_wrong & ~is_taken, decision, decoder))
    is_taken |= is_wrong | text.is_held
    for doubtful in (_departures(text, decoder), _doubts(decision, decoder)):
        doubtful = selected(doubtful.clear_of(is_taken), text.reading, decoder.reader)
        is_taken |= covered(doubtful.starts, doubtful.ends, size)
        notes = [each._replace(severity="note") for each in remarks_on(doubtful, decision)]
        remarks += [
            each for each in notes if each.replacement != text.string[each.start : each.end]
        ]
    return sorted(remarks + characters)


def _characters(is_wrong: np.ndarray, decision: Decision, decoder: Decoder) -> Iterator[Remark]:
    """Wrong characters that stand side by side are one finding."""
    text, respelled = decision.text, decision.respelled
    is_foreign = decoder.characters.scripts(text.codes) < 0
    is_quote = np.isin(text.codes, codes_of("“”‘’「」『』"))
    edges = np.diff(is_wrong * (1 + is_quote), prepend=0).nonzero()[0].tolist()
    for start, end in pairwise(edges):
        if is_wrong[start]:
            kind: Kind = "script" if is_foreign[start:end].any() else "form"
            yield Remark(
                start, end, respelled[start:end], kind="quotes" if is_quote[start] else kind
            )


def _doubts(decision: Decision, decoder: Decoder) -> Edits:
    """The words that would change if the text were surely in the source's wording."""
    judged, edits = decision.judged, decision.judged.edits()
    is_likely = sigmoid(judged.odds) >= decoder.options.min_confidence
    is_likely &= edits.confidences >= NOTE_CONFIDENCE
    return edits.where(is_likely & (judged.ratios >= NOTE_RATIO))


def _departures(text: Text, decoder: Decoder) -> Edits:
    """Other renderings of the glossary's terms than its own."""
    known, stack = decoder.glossary.known, decoder.pooling(text.source).stack
    own = {*known.words, *decoder.glossary.renderings.words}
    rivals = Terms(
        [
            (rendering, partners[0])
            for term, partners in zip(known.words, known.partners, strict=True)
            for rendering in same_renderings(stack).get(term, ())
            if rendering not in own
        ]
    )
    places = rivals.find(text.reading)
    return Edits.certain(places, rivals.firsts[places.items], GLOSSARY)


@lru_cache(maxsize=8)
def same_renderings(stack: Stack) -> dict[str, list[str]]:
    """By term, the folded words that the target writes for it and for little else, itself too."""
    is_counted = np.array([layer.kind != "reviewed" for layer in stack.layers], np.bool_)
    # Each layer has one vote, if it has seen the term.
    votes = is_counted * (stack.seen >= LEAST_USES) / (stack.seen + 1e-6)
    voters = (votes > 0).sum(axis=1).clip(min=1)
    numbers = stack.terms.numbers(stack.folded_partners.tolist())
    rows: list[tuple[np.ndarray, ...]] = [
        (stack.owners, numbers, stack.chosen),
        (*[np.arange(len(votes))] * 2, stack.kept),
    ]
    found = defaultdict(list)
    # A term that the target writes about as often as the source does has a sense of its own there.
    is_rare = (stack.log_ratios * (votes > 0)).sum(axis=1) >= NOTE_RATIO * voters
    for terms, written, counts in rows:
        is_common = (counts * votes[terms]).sum(axis=1) >= RENDERING_SHARE * voters[terms]
        shares = (counts / (stack.own[written] + 1e-6)).clip(max=1) * (votes[terms] > 0)
        is_same = shares.sum(axis=1) >= SAME_SHARE * (shares > 0).sum(axis=1).clip(min=1)
        is_same &= (terms != written) | is_rare[terms]
        for term, word in zip(
            terms[is_common & is_same], written[is_common & is_same], strict=True
        ):
            if min(len(stack.words[term]), len(stack.words[word])) > 1:
                found[stack.words[term]].append(stack.words[word])
    # A word that renders two terms has two senses.
    senses = Counter(word for words in found.values() for word in words)
    senses.update(
        stack.words[term]
        for term in np.unique(stack.owners)
        if stack.words[term] not in found.get(stack.words[term], ())
    )
    return {
        term: [
            word
            for word in words
            if senses[word] == 1 and sum(word in other for other in words) == 1
        ]
        for term, words in found.items()
    }


@lru_cache(maxsize=8)
def _rivals(stack: Stack) -> Terms:
    return Terms(
        [
            (word, term)
            for term, words in same_renderings(stack).items()
            if words[1:]
            for word in words
        ]
    )


def renderings_in(text: Text, decoder: Decoder) -> list[tuple[int, int, str]]:
    rivals = _rivals(decoder.pooling(text.source).stack)
    places = rivals.find(text.reading)
    places = places.where(text.reading.is_whole(places))
    found = Edits.certain(places, rivals.firsts[places.items], GLOSSARY).clear_of(text.is_held)
    return found.where(
        best_apart(found.starts, found.ends, (found.ends - found.starts) ** 2)
    ).rows()
