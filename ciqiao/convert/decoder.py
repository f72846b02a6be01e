"""Deciding what to change in a document: list the candidates, score each, and select."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.characters import Variants
from ciqiao.convert.edits import GLOSSARY, Edits, covered, placed, spliced
from ciqiao.convert.glossary import TERM_COST, Glossary, Protection, memory_edits, remembered
from ciqiao.convert.keys import Flags
from ciqiao.convert.layer import Layer, Pair
from ciqiao.convert.model import Language, Model, Pairs
from ciqiao.convert.quotes import requoted
from ciqiao.convert.reading import UNKNOWN_COST, Reading, codes_of, text_of
from ciqiao.convert.scoring import WORDING_FEATURES, Candidates, Pooling, Scorer, sigmoid
from ciqiao.convert.selection import Judged, Run, selected, with_preferred
from ciqiao.convert.stack import Stack
from ciqiao.regions import REGIONS, Region
from ciqiao.text.codes import Codes

Span = tuple[int, int]
# The log odds for the first of the other regions as a text's source, before its words are read.
USUAL_SOURCE_LEAD = 2.0


@dataclass(frozen=True)
class Options:
    """What the user asks for."""

    min_confidence: float
    known: Pairs = field(default_factory=dict)
    preferred: Pairs = field(default_factory=dict)
    rejected: Pairs = field(default_factory=dict)
    protected: Sequence[str] = ()
    quotes: bool = False
    forms: str = ""
    source: str | None = None
    field: str | None = None


class Text(NamedTuple):
    """A document as it is read. Lines of neither script count as the others do."""

    string: str
    codes: Codes  # and a line end
    reading: Reading
    is_fixed: Flags  # for each character, whether it must stay
    is_held: Flags  # whether its word must
    scripts: NDArray  # for each line: 1 in the target's script, -1 in the other, 0 if untold
    source: str


class Decision(NamedTuple):
    """A text with its single characters changed, and the words to replace in that."""

    respelled: str
    edits: Edits
    text: Text
    judged: Judged

    @property
    def converted(self) -> str:
        return spliced(self.respelled, self.edits)


class Decoder:
    """Into one region, from any other. The `models` come lowest first."""

    def __init__(
        self,
        language: Language,
        builtin: Model | None,
        models: Sequence[Model],
        scorer: Scorer,
        target: Region,
        options: Options,
    ) -> None:
        self.language, self.scorer, self.target, self.options = language, scorer, target, options
        self._builtin, self._models = builtin, models
        self.characters = language.characters(target.name)
        self._variants = Variants(self.characters, options.forms)
        others = [name for name in REGIONS if name != target.name]
        stacked = [name for name in others if builtin or self._own_layers(name)]
        self.sources = [options.source] if options.source in others else stacked or others[:1]
        self._poolings: dict[str, Pooling] = {}

        # What the user says now outranks what a model was told, and a higher model a lower one.
        known, self._rejected = [], set[Pair]()
        for lists in (options, *reversed(models)):
            self._rejected |= set(self._folded(self._listed(lists.rejected)))
            own = self._listed(lists.known)
            keys = self._folded(own)
            known += [
                pair for pair, key in zip(own, keys, strict=True) if key not in self._rejected
            ]
        preferred = self._listed(options.preferred)
        self.glossary = Glossary(self._spelt(known), self._spelt(preferred), language.reader)
        self._protection = Protection(options.protected, language.reader)
        self._memory = dict(pair for model in models for pair in self._listed(model.memory))
        listed = [*self.glossary.known.words, *self.glossary.renderings.words]
        listed += self.glossary.preferred.words
        mined = [
            term
            for source in self.sources
            for layer in self._own_layers(source)
            for term, _ in (layer.pairs() if layer.kind == "mined" else ())
        ]
        mined = language.reader.with_pieces(mined) if mined else []
        self.reader = language.reader.with_words(
            mined + listed, [UNKNOWN_COST * 4] * len(mined) + [TERM_COST] * len(listed)
        )

    def _own_layers(self, source: str) -> list[Layer]:
        direction = source, self.target.name
        return [layer for model in self._models for layer in model.layers.get(direction, ())]

    def _listed(self, pairs: Pairs) -> list[Pair]:
        sources = [self.options.source] if self.options.source in self.sources else REGIONS
        return [
            pair for source in sources for pair in pairs.get((str(source), self.target.name), ())
        ]

    def _folded(self, pairs: Sequence[Pair]) -> list[Pair]:
        folded = self.language.reader.fold_all([term for pair in pairs for term in pair])
        return list(zip(folded[::2], folded[1::2], strict=True))

    def _spelt(self, pairs: Sequence[Pair]) -> list[Pair]:
        reader = self.language.reader
        partners = self.characters.spelt([partner for _, partner in pairs], reader) if pairs else []
        return list(zip(reader.fold_all([term for term, _ in pairs]), partners, strict=True))

    def pooling(self, source: str) -> Pooling:
        if source not in self._poolings:
            direction, own = (source, self.target.name), self._own_layers(source)
            below = list(self._builtin.layers.get(direction, ())) if self._builtin else []
            tiers = [
                each.kind if each.kind == "reviewed" else f"built-in {each.kind}" for each in below
            ]
            stack = Stack.of(below + own, self.reader, self._rejected)
            tiers += [layer.kind for layer in own]
            self._poolings[source] = Pooling(stack, tiers, self.language.fields.names, self.scorer)
        return self._poolings[source]

    def use(self, scorer: Scorer) -> None:
        """For fitting, which tries many."""
        self.scorer = scorer
        for pooling in self._poolings.values():
            pooling.use(scorer)

    def read(self, text: str, fixed: Sequence[Span] = (), silenced: Sequence[Span] = ()) -> Text:
        """Nothing changes in the `fixed` stretches, and no word in the `silenced` ones."""
        codes = codes_of(f"{text}\n")
        reading = self.reader.read(codes)
        is_fixed = _flags(fixed, len(codes))
        is_held = _flags(silenced, len(codes)) | is_fixed
        if self.options.protected:
            words, characters = self._protection.holds(codes, reading)
            is_held, is_fixed = is_held | words, is_fixed | characters
        votes = self.characters.scripts(codes) * ~is_fixed
        at = votes.nonzero()[0]
        scripts = np.sign(np.bincount(reading.line_at(at), votes[at], reading.lines[-1] + 1))
        scripts[scripts == 0] = usual = np.sign(scripts.sum())
        return Text(text, codes, reading, is_fixed, is_held, scripts, self._source(reading, usual))

    def _source(self, reading: Reading, script: int) -> str:
        def fits(name: str) -> bool:
            return script >= 0 or REGIONS[name].script != self.target.script

        sources = list(filter(fits, self.sources)) or self.sources
        if len(sources) == 1:
            return sources[0]
        regions = self.language.regions
        odds = dict(
            zip(regions.names, regions.likelihoods(reading.words, np.zeros(1, int))[0], strict=True)
        )
        odds[sources[0]] += USUAL_SOURCE_LEAD
        # Text in the target's own wording is checked against the usual source.
        likeliest = max([*sources, self.target.name], key=lambda name: odds[name])
        return likeliest if likeliest in sources else sources[0]

    def candidates(self, text: Text) -> Candidates:
        pooling, fields = self.pooling(text.source), self.language.fields
        places = text.reading.find(pooling.stack.terms)
        if text.is_held.any():
            held = text.is_held.nonzero()[0]
            places = places.where(
                held.searchsorted(places.starts) == held.searchsorted(places.ends)
            )
        if self.options.field:
            own = np.array([name == self.options.field for name in fields.names], np.float32)
            chances = np.tile(own, (len(places.items), 1))
        else:
            starts, chances = fields.of_sentences(text.reading)
            chances = chances[starts.searchsorted(places.starts, "right") - 1]
        return pooling.candidates(text.reading, places, chances, text.scripts)

    def judge(self, text: Text, run: Run) -> Judged:
        found, stack = self.candidates(text), self.pooling(text.source).stack
        odds, wordings = self.scorer.chances(found.change, found.wording)
        odds = run.settled(stack, found.pairs, text.reading.is_whole(found.places), odds)
        ratios = found.wording[WORDING_FEATURES.index("frequency ratio")]
        return Judged(
            stack, found.places, found.pairs, found.layers, ratios, odds, sigmoid(wordings)
        )

    def decide(
        self,
        string: str,
        fixed: Sequence[Span] = (),
        silenced: Sequence[Span] = (),
        run: Run | None = None,
    ) -> Decision:
        decision = self._decide(self.read(string, fixed, silenced), run or Run())
        edits = decision.edits
        # With no character to tell its script, a second run would take 文件 for the source's.
        if len(edits.starts) and len(string) < 1000 and not self._tells_script(decision.converted):
            converted = decision.converted
            again = self._decide(self.read(converted), Run()).edits
            starts, ends = placed(edits)
            is_changed = np.append(0, covered(again.starts, again.ends, len(converted)).cumsum())
            is_stable = (is_changed[starts] == is_changed[ends]) | (edits.origins < 0)
            return decision._replace(edits=edits.where(is_stable))
        return decision

    def _tells_script(self, string: str) -> bool:
        return bool(self.characters.scripts(codes_of(string)).any())

    def _decide(self, text: Text, run: Run) -> Decision:
        codes, reading, is_native = text.codes, text.reading, text.scripts > 0
        respelled = self.characters.respell(codes, reading, self.reader, is_native)
        respelled = self._variants.applied(codes, respelled)
        if self.options.quotes:
            respelled = codes_of(requoted(text_of(respelled), self.target))
        respelled = np.where(text.is_fixed, codes, respelled)

        judged, glossary = self.judge(text, run), self.glossary
        is_preferring = len(glossary.preferred.words) > 0
        proposed = (
            with_preferred(judged, glossary.preferred, reading) if is_preferring else judged.edits()
        )
        edits = proposed.where(proposed.confidences >= max(self.options.min_confidence, 1e-3))
        if self._variants.turned:
            words = [word.translate(self._variants.turned) for word in edits.words]
            edits = edits._replace(words=np.array(words, object))
        if glossary.renderings.words:
            edits = edits.joined(glossary.edits(codes, reading, is_native, proposed))
        edits = selected(edits.clear_of(text.is_held), reading, self.reader)
        if self._memory:
            edits = self._remembering(text, respelled, edits)
        return Decision(*_but_needless(text.string, respelled, edits), text, judged)

    def _remembering(self, text: Text, respelled: Codes, edits: Edits) -> Edits:
        """A string that was translated whole gets that translation, if the user's lists allow."""
        shares_script = REGIONS[text.source].script == self.target.script
        is_replaced, found = np.zeros(len(text.codes), np.bool_), []
        for start, old, new in remembered(text.string, self._memory):
            end, folded = start + len(old), (self.reader.fold(old), self.reader.fold(new))
            own = edits.where(np.arange(*edits.starts.searchsorted([start, end])))
            if (
                (shares_script or text.scripts[text.reading.line_at(np.array(start))] <= 0)
                and all(word in new for word in own.words[own.origins == GLOSSARY])
                and not any(
                    one in folded[0] and other in folded[1] for one, other in self._rejected
                )
                and (made := memory_edits(start, old, new, self.reader, text.is_held))
            ):
                respelled[start:end], is_replaced[start:end] = made[0], True
                found.append(made[1])
        edits = edits.clear_of(is_replaced)
        return (
            edits.joined(Edits._make(map(np.concatenate, zip(*found, strict=True))))
            if found
            else edits
        )


def _but_needless(string: str, respelled: Codes, edits: Edits) -> tuple[str, Edits]:
    """Less the edits that say what is written already, or what the characters alone give."""
    for row in (edits.origins == GLOSSARY).nonzero()[0]:
        start, end = edits.starts[row], edits.ends[row]
        respelled[start:end] = codes_of(string[start:end])
    new = text_of(respelled[:-1])
    is_change = [new[start:end] != word for start, end, word in edits.rows()]
    return new, edits.where(np.array(is_change, np.bool_))


def _flags(spans: Sequence[Span], size: int) -> Flags:
    return covered(*np.array(spans).T, size) if spans else np.zeros(size, np.bool_)
