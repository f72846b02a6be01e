"""One document with the converter's proposals and the reader's choices: to show, and to write."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain, count
from secrets import token_hex
from typing import Any

from ciqiao.convert.reviser import Revised
from ciqiao.editor.proofread.marks import Mark, decided, proposed
from ciqiao.editor.proofread.paragraphs import Paragraph, paragraphs_of
from ciqiao.editor.proofread.records import Choice
from ciqiao.errors import InputError
from ciqiao.formats.documents import Document
from ciqiao.formats.pieces import Piece
from ciqiao.formats.revisions import Revision, outside_protected
from ciqiao.text.script import fold

Propose = Callable[[Sequence[Piece]], list[Revised]]
# A version names one state of one proof, even across restarts.
_VERSIONS = map(f"{token_hex(4)}.{{}}".format, count())


class Proof:
    def __init__(self, opened: Callable[[], Document], *, applies: bool) -> None:
        """A document serves once, so it is `opened` anew to be written."""
        self._opened, self._applies = opened, applies
        self._batches = list(opened().batches())
        self._pieces = list(chain.from_iterable(self._batches))
        self.paragraphs = paragraphs_of(self._pieces)
        self.text = "\n".join(each.text for each in self.paragraphs)
        self._numbers = {each.key: number for number, each in enumerate(self.paragraphs)}
        self.source = ""  # the region whose wording it has, if the proposals tell
        self._respelled: list[str] = []
        self._proposals: list[list[Mark]] = []
        self._shown: list[tuple[str, list[Mark]] | None] = [None] * len(self.paragraphs)
        self.version, self._is_proposed_anew = next(_VERSIONS), False

    def propose(self, propose: Propose) -> None:
        revised = [each for batch in self._batches for each in propose(batch)]
        self.source = revised[0].source if revised else ""
        self._respelled = [
            outside_protected(each.piece, Revision(each.revision.respelled)).respelled
            for each in revised
        ]
        self._proposals, self._is_proposed_anew = [[] for _ in self.paragraphs], True
        starts = [(each.piece, each.start) for each in self.paragraphs]
        for piece, each in enumerate(revised):
            for (start, end, _), change in zip(each.revision.edits, each.changes, strict=True):
                number = bisect_right(starts, (piece, start)) - 1
                at = self.paragraphs[number].start
                mark = proposed(start - at, end - at, change, applies=self._applies)
                self._proposals[number].append(mark)

    def spelt(self, paragraph: Paragraph) -> str:
        """Its text with no word changed."""
        end = paragraph.start + len(paragraph.text)
        return self._respelled[paragraph.piece][paragraph.start : end]

    def paragraph_of(self, choice: Choice) -> Paragraph | None:
        """None if the document no longer has that text."""
        if (number := self._numbers.get(choice.paragraph)) is None:
            return None
        paragraph = self.paragraphs[number]
        return paragraph if paragraph.text[choice.start : choice.end] == choice.word else None

    def check(self, choice: Choice) -> Paragraph:
        """Refuse what could not be written there. The messages are keys of the page's phrases."""
        if not (paragraph := self.paragraph_of(choice)):
            raise InputError("error.changed")
        start, end = paragraph.start + choice.start, paragraph.start + choice.end
        if any(a < end and start < b for a, b in self._pieces[paragraph.piece].protected):
            raise InputError("error.fixed")
        return paragraph

    def accepts(self, choice: Choice) -> bool:
        """Whether a choice only agrees with the converter."""
        number = self._numbers.get(choice.paragraph)
        marks = [] if number is None else self._proposals[number]
        agreed = ((m.start, m.end, m.change.replacement) for m in marks if m.change)
        return (choice.start, choice.end, choice.text) in agreed

    def unapplied(self, choice: Choice) -> list[Choice]:
        """The places that need a choice of their own, though the lists now have this one.

        A finding is only ever pointed out, and the lists do not reach into another word.
        """
        wanted = fold(choice.word)
        needed = [
            Choice(paragraph=each.key, start=start, end=end, word=change.word, text=choice.text)
            for each, marks in zip(self.paragraphs, self._proposals, strict=True)
            for start, end, text, _, change in marks
            if text is None and change and change.replacement == choice.text
            if fold(change.word) == wanted
        ]
        number = self._numbers[choice.paragraph]
        met = [m for m in self._proposals[number] if m.start < choice.end and choice.start < m.end]
        spelt = self.spelt(self.paragraphs[number])[choice.start : choice.end]
        stands = [mark[:3] for mark in met] or [(choice.start, choice.end, spelt)]
        is_done = stands == [(choice.start, choice.end, choice.text)]
        return needed if is_done or choice in needed else [choice, *needed]

    def update(self, choices: Sequence[Choice]) -> list[int]:
        """Take in the reader's choices. Gives the numbers of the paragraphs that now differ."""
        chosen = defaultdict(list)
        for choice in filter(self.paragraph_of, choices):
            chosen[choice.paragraph].append(choice)
        changed = []
        for number, paragraph in enumerate(self.paragraphs):
            spelt, marks = self.spelt(paragraph), self._proposals[number]
            if paragraph.key in chosen:
                marks = decided(marks, chosen[paragraph.key], spelt)
            if self._shown[number] != (spelt, marks):
                self._shown[number] = spelt, marks
                changed.append(number)
        if changed or self._is_proposed_anew:
            self.version, self._is_proposed_anew = next(_VERSIONS), False
        return changed

    def shown(self, number: int) -> dict[str, Any]:
        paragraph, (spelt, marks) = self.paragraphs[number], self._shown[number] or ("", [])
        return {
            "number": number,
            "key": paragraph.key,
            "label": paragraph.label,
            "source": paragraph.text,
            "spelt": spelt,
            "marks": [mark.shown() for mark in marks],
        }

    def result(self) -> bytes:
        """The document in its own format, as it was last shown."""
        edits: list[list[tuple[int, int, str]]] = [[] for _ in self._pieces]
        for paragraph, shown in zip(self.paragraphs, self._shown, strict=True):
            for start, end, text, *_ in shown[1] if shown else ():
                if text is not None:
                    at = paragraph.start
                    edits[paragraph.piece].append((at + start, at + end, text))
        revisions = zip(self._pieces, map(Revision, self._respelled, edits), strict=True)

        def revise(pieces: Sequence[Piece]) -> list[Revision]:
            taken = [each for _, each in zip(pieces, revisions, strict=False)]
            if [piece.text for piece, _ in taken] != [piece.text for piece in pieces]:
                raise InputError("error.changed")
            return [revision for _, revision in taken]

        return b"".join(self._opened().revised_bytes(revise))
