"""Decisions for everywhere, as entries of the project's glossary and its other lists."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pydantic import BaseModel

from ciqiao.editor.proofread.steps import Step
from ciqiao.formats.lists import read_terms
from ciqiao.formats.lists.editing import with_entry, without_entry
from ciqiao.formats.lists.glossaries import read_glossaries
from ciqiao.localise.project import ListName
from ciqiao.regions import REGIONS
from ciqiao.settings import Settings
from ciqiao.text.script import fold


class Entry(BaseModel):
    verdict: ListName
    word: str
    text: str = ""
    source: str = ""  # the region in whose column the word of a pair stands
    preferred: bool = False


@dataclass(frozen=True)
class Lists:
    """The lists as they were when first read, for one target."""

    settings: Settings
    target: str
    # The regions of a list that has no header.
    unnamed: list[tuple[str, str]]
    # The file for a kind of entry. From then on the project obeys it, if it did not yet.
    file_for: Callable[[ListName], Path]

    @cached_property
    def entries(self) -> list[Entry]:
        own, read = self.settings.convert, self.settings.read
        lists = read_glossaries(own.known, own.rejected, read, self.unnamed)
        verdicts: list[ListName] = ["known", "known", "rejected"]
        pairs = [
            Entry(
                verdict=verdict,
                word=word,
                text=text,
                source=source,
                preferred=own_pairs is lists.preferred,
            )
            for verdict, own_pairs in zip(
                verdicts, (lists.known, lists.preferred, lists.rejected), strict=True
            )
            for source in REGIONS
            for word, text in own_pairs.get((source, self.target), ())
        ]
        terms = read_terms(own.protected, read, may_be_empty=True) if own.protected else []
        return [*pairs, *(Entry(verdict="protected", word=term) for term in terms)]

    def add(self, step: Step, entry: Entry) -> None:
        """The last decision on a word wins, so the lists lose whatever would overrule it."""
        key, words = fold(entry.word), fold("\n".join(each.word for each in self.entries))
        for old, word in zip(self.entries, words.split("\n"), strict=False):
            is_at_odds = old.verdict != "rejected" or fold(old.text) == fold(entry.text)
            if word == key and is_at_odds and old != entry:
                self.remove(step, old)
        place, row = self.file_for(entry.verdict), self._row(entry)
        header = ("," if place.suffix.lower() == ".csv" else "\t").join(row) + "\n"
        step.rewrite(place, lambda: with_entry(place, row), header.encode())

    def remove(self, step: Step, entry: Entry) -> None:
        if entry in self.entries:
            file = self.file_for(entry.verdict)
            step.rewrite(file, lambda: without_entry(file, self._row(entry)), b"")

    def _row(self, entry: Entry) -> dict[str, str]:
        if entry.verdict == "protected":
            return {"term": entry.word}
        cells = {entry.source: entry.word, self.target: entry.text}
        return {name: cells[name] for name in REGIONS if name in cells}
