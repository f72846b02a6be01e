"""The decoder's decisions about the pieces of a file, as revisions or as lists of changes."""

from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ciqiao.convert.decoder import Decision, Decoder
from ciqiao.convert.document import Span
from ciqiao.convert.findings import Kind, Remark, Severity, findings_in, remarks_on, renderings_in
from ciqiao.convert.selection import Run
from ciqiao.formats.pieces import Piece
from ciqiao.formats.revisions import Revision
from ciqiao.regions import REGIONS, Region


@dataclass(frozen=True, kw_only=True)
class Change:
    """A word of one region, and what the other says. Lines and columns count from 1."""

    line: int
    column: int
    word: str
    replacement: str
    confidence: float
    evidence: str | None = None  # a sentence of the corpus with the replacement
    part: str | None = None  # the cell, paragraph or member within which lines are counted
    kind: Kind = "word"
    severity: Severity = "error"
    layer: str | None = None  # the one that speaks most for it
    # How often that layer's text has the replacement for the word, and how often the word itself.
    chosen: float | None = None
    kept: float | None = None
    alternatives: tuple[str, ...] = ()


@dataclass(frozen=True)
class Revised:
    """One piece with its new text, and a change for each of the revision's edits."""

    piece: Piece
    revision: Revision
    changes: list[Change]
    source: str = ""  # the region whose wording its document was taken to have


@dataclass(frozen=True)
class Reviser:
    """One run over files. The pieces of one call are a document, with one field and one wording."""

    decoder: Decoder
    sentences: Sequence[Mapping[str, str]]
    run: Run = field(default_factory=Run)

    @property
    def target(self) -> Region:
        return self.decoder.target

    @property
    def source(self) -> Region | None:
        """None unless the user has named it, or the layers know only one."""
        return REGIONS[self.decoder.sources[0]] if len(self.decoder.sources) == 1 else None

    def text(self, piece: Piece) -> str:
        """A piece's new text, with no object made for a change."""
        return self._decide([piece], self.run)[0].converted

    def revisions(self, pieces: Sequence[Piece]) -> list[Revision]:
        decision, offsets = self._decide(pieces, self.run)
        edits, respelled = decision.edits, decision.respelled
        shifts = np.array(offsets)[np.searchsorted(offsets, edits.starts, "right") - 1]
        rows = edits._replace(starts=edits.starts - shifts, ends=edits.ends - shifts).rows()
        bounds = pairwise(edits.starts.searchsorted(offsets).tolist())
        return [
            Revision(respelled[start : end - 1], rows[first:last])
            for (start, end), (first, last) in zip(pairwise(offsets), bounds, strict=True)
        ]

    def revised(self, pieces: Sequence[Piece]) -> list[Revised]:
        decision, offsets = self._decide(pieces, self.run)
        remarks = remarks_on(decision.edits, decision)
        return list(self._placed(pieces, offsets, decision.respelled, remarks, decision))

    def changes(self, pieces: Sequence[Piece]) -> list[Change]:
        return [change for each in self.revised(pieces) for change in each.changes]

    def findings(self, pieces: Sequence[Piece]) -> list[Revised]:
        """All that is wrong or doubtful in a text that should be the target's, each as an edit."""
        decision, offsets = self._decide(pieces, Run())
        remarks, text = findings_in(decision, self.decoder), decision.text.string
        return list(self._placed(pieces, offsets, text, remarks, decision))

    def renderings(self, pieces: Sequence[Piece]) -> Iterator[tuple[Piece, int, int, str]]:
        """The places of the terms that the target writes in several ways, each with its term."""
        text, offsets = _joined(pieces)
        for start, end, term in renderings_in(self.decoder.read(*text), self.decoder):
            number = int(np.searchsorted(offsets, start, "right")) - 1
            yield pieces[number], start - offsets[number], end - offsets[number], term

    def _decide(self, pieces: Sequence[Piece], run: Run) -> tuple[Decision, list[int]]:
        text, offsets = _joined(pieces)
        return self.decoder.decide(*text, run=run), offsets

    def _placed(
        self,
        pieces: Sequence[Piece],
        offsets: Sequence[int],
        respelled: str,
        remarks: Sequence[Remark],
        decision: Decision,
    ) -> Iterator[Revised]:
        bounds = np.searchsorted([remark.start for remark in remarks], offsets).tolist()
        sentences: Mapping[str, str] = ChainMap(*self.sentences)  # type: ignore[arg-type]
        keys = self.decoder.reader.fold_all([remark.replacement for remark in remarks])
        for piece, offset, (first, last) in zip(pieces, offsets, pairwise(bounds), strict=False):
            edits, changes = [], []
            for remark, key in zip(remarks[first:last], keys[first:last], strict=True):
                facts: dict[str, Any] = remark._asdict()
                start, end = facts.pop("start") - offset, facts.pop("end") - offset
                line, column, part = piece.place(start)
                edits.append((start, end, remark.replacement))
                facts |= dict(word=piece.text[start:end], evidence=sentences.get(key))
                changes.append(Change(line=line, column=column, part=part or None, **facts))
            revision = Revision(respelled[offset : offset + len(piece.text)], edits)
            yield Revised(piece, revision, changes, decision.text.source)


def _joined(pieces: Sequence[Piece]) -> tuple[tuple[str, list[Span], list[Span]], list[int]]:
    """The pieces as lines of one text, with its fixed and silenced stretches; and their offsets."""
    offsets = [0, *accumulate(len(piece.text) + 1 for piece in pieces)]
    placed = list(zip(pieces, offsets, strict=False))
    fixed = [(at + start, at + end) for piece, at in placed for start, end in piece.protected]
    silenced = [(at + start, at + end) for piece, at in placed for start, end in piece.silenced]
    return ("\n".join([piece.text for piece in pieces]), fixed, silenced), offsets
