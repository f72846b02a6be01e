"""Deciding what to change in a document: list the candidates, score each, and select."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ciqiao.convert.characters import Variants
from ciqiao.convert.document import (
    Span,
    Text,
    described_characters,
    flags_of,
    likeliest_source,
    line_scripts,
)
from ciqiao.convert.edits import GLOSSARY, Edits, covered, placed, spliced, touches
from ciqiao.convert.glossary import TERM_COST, Protection
from ciqiao.convert.layer import Layer
from ciqiao.convert.memory import Memory
from ciqiao.convert.model import Language, Model
from ciqiao.convert.options import Options, listed, verdicts
from ciqiao.convert.pooling import Candidates, Pooling
from ciqiao.convert.quotes import requoted
from ciqiao.convert.reading import codes_of, text_of
from ciqiao.convert.scoring import Scorer, sigmoid
from ciqiao.convert.selection import Judged, Run, selected, with_preferred
from ciqiao.convert.stack import Stack
from ciqiao.regions import REGIONS, Region
from ciqiao.text.codes import Codes

# The target would not write a word that the source writes so much more often, in logs. Among the
# target's characters it is this likely to be a slip, however right the rest of the text is.
ALIEN_RATIO, ALIEN_WORDING = 2.0, np.float32(0.9)
# The log odds for the first of the other regions as source, and for one that the user mined.
USUAL_LEAD, OWN_LEAD = 0.5, 3.0
# A longer text is sure to have a character that tells its script.
SHORT_TEXT = 1000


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
        self._builtin, self._models, reader = builtin, models, language.reader
        self._poolings: dict[str, Pooling] = {}
        self.characters = language.characters(target.name)
        self._variants = Variants(self.characters, options.forms)
        others = [name for name in REGIONS if name != target.name]
        others = [options.source] if options.source in others else others
        self.sources = [name for name in others if builtin or self._own_layers(name)] or others[:1]
        self._leads = {
            name: USUAL_LEAD * (name == others[0]) + OWN_LEAD * bool(self._own_layers(name))
            for name in self.sources
        }

        ways = [(name, target.name) for name in others]
        self.glossary, self._rejected = verdicts(options, models, ways, self.characters, reader)
        self._protection = Protection(options.protected, reader)
        translations = dict(pair for model in models for pair in listed(model.memory, ways))
        self._memory = Memory(translations, self._rejected, target, reader)
        layers = [
            each for name in others for each in self._own_layers(name) if each.kind == "mined"
        ]
        mined = reader.with_pieces([term for layer in layers for term, _ in layer.pairs()])
        costs = dict.fromkeys(mined, np.inf) | dict.fromkeys(self.glossary.words, TERM_COST)
        self.reader = reader.with_words(costs)

    def _own_layers(self, source: str) -> list[Layer]:
        direction = source, self.target.name
        return [layer for model in self._models for layer in model.layers.get(direction, ())]

    def pooling(self, source: str) -> Pooling:
        if source not in self._poolings:
            below = list(self._builtin.layers[source, self.target.name]) if self._builtin else []
            stack = Stack.of(below + self._own_layers(source), self.reader, self._rejected)
            fields = self.language.fields.names
            self._poolings[source] = Pooling(stack, len(below), fields, self.scorer)
        return self._poolings[source]

    def read(self, string: str, fixed: Sequence[Span] = (), silenced: Sequence[Span] = ()) -> Text:
        """Nothing changes in the `fixed` stretches, and no word in the `silenced` ones."""
        codes = codes_of(f"{string}\n")
        reading = self.reader.read(codes)
        is_fixed = flags_of([*fixed, *described_characters(string)], len(codes))
        is_held = flags_of(silenced, len(codes)) | is_fixed
        if self.options.protected:
            words, characters = self._protection.holds(codes, reading)
            is_held, is_fixed = is_held | words, is_fixed | characters
        scripts = line_scripts(self.characters.scripts(codes) * ~is_fixed, reading)
        source = likeliest_source(reading, scripts, self._leads, self.target, self.language.regions)
        return Text(string, codes, reading, is_fixed, is_held, scripts, source)

    def candidates(self, text: Text) -> Candidates:
        pooling, fields = self.pooling(text.source), self.language.fields
        places = text.open_places(text.reading.find(pooling.stack.terms))
        # A second run leaves what the first has written, and the words in that (用戶 in 用戶名稱).
        is_native = text.scripts[text.reading.line_at(places.starts)] > 0
        is_own = pooling.stack.is_partner[places.items] & is_native
        places = places.where(~places.is_within(is_own))
        if self.options.field:
            own = np.array([name == self.options.field for name in fields.names], np.float32)
            chances = np.tile(own, (len(places.items), 1))
        else:
            starts, chances = fields.of_sentences(text.reading)
            chances = chances[starts.searchsorted(places.starts, "right") - 1]
        return pooling.candidates(text.reading, places, chances, text.scripts)

    def judge(self, text: Text, run: Run) -> Judged:
        found, stack = self.candidates(text), self.pooling(text.source).stack
        odds, wordings = self.scorer.odds(found.change, found.wording)
        odds = run.settled(stack, found.pairs, text.reading.is_whole(found.places), odds)
        is_alien = (found.ratios >= ALIEN_RATIO) & (
            text.scripts[text.reading.line_at(found.places.starts)] > 0
        )
        is_alien &= ~stack.is_partner[found.places.items]
        return Judged(
            stack, *found[:4], odds, np.maximum(sigmoid(wordings), ALIEN_WORDING * is_alien)
        )

    def decide(
        self,
        string: str,
        fixed: Sequence[Span] = (),
        silenced: Sequence[Span] = (),
        run: Run | None = None,
    ) -> Decision:
        decision = self._decide(self.read(string, fixed, silenced), run or Run())
        if len(decision.edits.starts) and len(string) < SHORT_TEXT:
            return decision._replace(edits=self._lasting(decision))
        return decision

    def _lasting(self, decision: Decision) -> Edits:
        """With no character to tell its script, a second run would take 文件 for the source's."""
        converted, edits = decision.converted, decision.edits
        if self.characters.scripts(codes_of(converted)).any():
            return edits
        again, (starts, ends) = self._decide(self.read(converted), Run()).edits, placed(edits)
        is_changed = covered(again.starts, again.ends, len(converted))
        return edits.where(~touches(starts, ends, is_changed) | (edits.origins < 0))

    def _decide(self, text: Text, run: Run) -> Decision:
        respelled, judged = self._respelled(text), self.judge(text, run)
        edits = selected(self._accepted(text, judged), text.reading, self.reader)
        if self._memory.translations:
            respelled, edits = self._memory.applied(text, respelled, edits)
        # A glossary's entry may differ in spelling alone (台湾, 臺灣), which is a change too.
        for row in (edits.origins == GLOSSARY).nonzero()[0]:
            span = slice(edits.starts[row], edits.ends[row])
            respelled[span] = text.codes[span]
        new = text_of(respelled[:-1])
        is_change = np.array(
            [new[start:end] != word for start, end, word in edits.rows()], np.bool_
        )
        return Decision(new, edits.where(is_change), text, judged)

    def _respelled(self, text: Text) -> Codes:
        respelled = self.characters.respell(text.codes, text.reading, self.reader, text.scripts > 0)
        respelled = self._variants.applied(text.codes, respelled)
        if self.options.quotes:
            respelled = codes_of(requoted(text_of(respelled), self.target))
        return np.where(text.is_fixed, text.codes, respelled)

    def _accepted(self, text: Text, judged: Judged) -> Edits:
        """The changes that are sure enough, and the glossary's. They may overlap."""
        glossary = self.glossary
        proposed = with_preferred(judged, glossary.preferred, text.reading)
        edits = proposed.where(proposed.confidences >= max(self.options.min_confidence, 1e-3))
        if self._variants.turned:
            words = [word.translate(self._variants.turned) for word in edits.words]
            edits = edits._replace(words=np.array(words, object))
        if glossary.words:
            listed = glossary.edits(text.codes, text.reading, text.scripts > 0, proposed)
            edits = edits.joined(listed).clear_of(text.is_held)
        return edits
