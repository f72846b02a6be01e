"""Decisions for everywhere, as entries of the project's glossary and its other lists."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from ciqiao.editor.proofread.steps import Step
from ciqiao.formats.lists import read_pairs, read_terms
from ciqiao.formats.lists.editing import with_entry, without_entry
from ciqiao.localise.project import ListName
from ciqiao.regions import REGIONS
from ciqiao.settings import Settings


class Entry(BaseModel):
    verdict: ListName
    word: str
    text: str = ""


@dataclass(frozen=True)
class Lists:
    """The lists, as one direction reads them."""

    settings: Settings
    # The file for a kind of entry. From then on the project obeys it, if it did not yet.
    file_for: Callable[[ListName], Path]
    source: str
    target: str

    @property
    def _columns(self) -> list[str]:
        return [name for name in REGIONS if name in (self.source, self.target)]

    def entries(self) -> Iterator[Entry]:
        for kind in ("known", "rejected"):
            file = self._existing(kind)
            for pair in read_pairs(file, self.settings.read, self._columns) if file else ():
                terms = dict(zip(self._columns, pair, strict=True))
                yield Entry(verdict=kind, word=terms[self.source], text=terms[self.target])
        if (file := self._existing("protected")) and len(file.read_bytes().split()) > 1:
            terms_left = read_terms(file, self.settings.read)
            yield from (Entry(verdict="protected", word=term) for term in terms_left)

    def add(self, step: Step, entry: Entry) -> None:
        """The last decision on a word wins, so the other lists lose what would overrule it."""
        if entry.verdict == "known":
            self.remove(step, entry.model_copy(update={"verdict": "rejected"}))
            self.remove(step, Entry(verdict="protected", word=entry.word))
        elif file := self._existing("known"):
            term = {self.source: entry.word}
            step.rewrite(file, lambda: without_entry(file, term, self._columns), b"")
        place, row = self.file_for(entry.verdict), self._row(entry)
        replacing = self.source if entry.verdict == "known" else "term"
        header = "\t,"[place.suffix.lower() == ".csv"].join(row) + "\n"
        step.rewrite(place, lambda: with_entry(place, row, replacing=replacing), header.encode())

    def remove(self, step: Step, entry: Entry) -> None:
        if file := self._existing(entry.verdict):
            step.rewrite(file, lambda: without_entry(file, self._row(entry)), b"")

    def _row(self, entry: Entry) -> dict[str, str]:
        if entry.verdict == "protected":
            return {"term": entry.word}
        return {name: entry.word if name == self.source else entry.text for name in self._columns}

    def _existing(self, kind: ListName) -> Path | None:
        file: Path | None = getattr(self.settings.convert, kind)
        return file if file and file.exists() else None
