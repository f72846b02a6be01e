"""The decoder's decisions about the pieces of a file, as revisions or as a list of changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from ciqiao.convert.decoder import Decision, Decoder, exact_text
from ciqiao.formats.pieces import Piece
from ciqiao.formats.revisions import Revision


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


@dataclass(frozen=True)
class Revised:
    """One piece with its new text, and a change for each of the revision's edits."""

    piece: Piece
    revision: Revision
    changes: list[Change]


@dataclass(frozen=True)
class Reviser:
    decoder: Decoder
    evidence: Mapping[str, str]

    def text(self, piece: Piece) -> str:
        """A piece's new text, with no step of Python for a word."""
        return self.decoder.text_of(self._decide([piece], [0]))

    def changes(self, pieces: Sequence[Piece]) -> list[Change]:
        return [change for each in self.revised(pieces) for change in each.changes]

    def revised(self, pieces: Sequence[Piece]) -> list[Revised]:
        offsets = [0, *accumulate(len(piece.text) + 1 for piece in pieces)]
        codes, edits = self._decide(pieces, offsets)
        respelled, rules = exact_text(codes), self.decoder.rules
        rows = edits.rows()
        bounds = np.searchsorted(edits.starts, offsets).tolist()
        revised = []
        for number, piece in enumerate(pieces):
            offset, words, changes = offsets[number], [], []
            for start, end, _, partner, confidence in rows[bounds[number] : bounds[number + 1]]:
                start, end, new = start - offset, end - offset, rules.spellings[partner]
                place = piece.place(start)
                words.append((start, end, new))
                changes.append(
                    Change(
                        line=place.line,
                        column=place.column,
                        word=piece.text[start:end],
                        replacement=new,
                        confidence=round(confidence, 3),
                        evidence=self.evidence.get(rules.terms[partner]),
                        part=place.part or None,
                    )
                )
            revision = Revision(respelled[offset : offset + len(piece.text)], words)
            revised.append(Revised(piece, revision, changes))
        return revised

    def _decide(self, pieces: Sequence[Piece], offsets: Sequence[int]) -> Decision:
        placed = list(zip(pieces, offsets, strict=False))
        return self.decoder.decide(
            "\n".join(piece.text for piece in pieces),
            fixed=[
                (at + start, at + end) for piece, at in placed for start, end in piece.protected
            ],
            silenced=[
                (at + start, at + end) for piece, at in placed for start, end in piece.silenced
            ],
        )
