"""A finding: what the converter objects to, with its exact place."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ciqiao.convert.reviser import Change, Revised, Reviser
from ciqiao.formats.pieces import Piece, Place
from ciqiao.formats.revisions import Revision
from ciqiao.localise.left import is_foreign
from ciqiao.regions import Region
from ciqiao.settings.check import CheckSettings, Kind

# The characters on each side, within its line, by which a finding is known when it has moved.
NEIGHBOURS = 8
_LINE_END = re.compile(r"[\r\n]")


class Spot(NamedTuple):
    """A stretch of a piece."""

    piece: Piece
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.piece.text[self.start : self.end]

    def end_place(self) -> Place:
        """Just after it, though it be written with escapes or have markup in it."""
        if self.piece.part:
            return self.piece.place(self.end)
        return self.piece.source.place(self.piece.runs_of(self.start, self.end)[-1].end)

    def fingerprint(self) -> str:
        text, reach = self.piece.text, 8 * NEIGHBOURS
        before = _LINE_END.split(text[max(0, self.start - reach) : self.start])[-1]
        after = _LINE_END.split(text[self.end : self.end + reach])[0]
        parts = (
            "".join(before.split())[-NEIGHBOURS:],
            self.text,
            "".join(after.split())[:NEIGHBOURS],
        )
        return hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()[:16]


@dataclass(frozen=True)
class Finding:
    path: Path
    region: Region
    change: Change
    kind: Kind
    end: Place
    fingerprint: str
    counts: Sequence[tuple[str, int]] = ()  # of each way in which the project writes the term

    @classmethod
    def at(cls, spot: Spot, path: Path, region: Region, change: Change, kind: Kind) -> "Finding":
        return cls(path, region, change, kind, spot.end_place(), spot.fingerprint())

    @property
    def severity(self) -> str:
        return self.change.severity

    @property
    def is_error(self) -> bool:
        return self.severity == "error"


def findings_in(
    path: Path, pieces: Sequence[Piece], reviser: Reviser, settings: CheckSettings
) -> Iterator[tuple[Spot, Finding]]:
    """Those that the settings ask for, in order."""
    spelt = cache(lambda: dict(zip(pieces, reviser.revisions(pieces), strict=True)))
    for each in reviser.findings(pieces):
        for (start, end, _), change in zip(each.revision.edits, each.changes, strict=True):
            if change.kind in settings.disable and change.kind in ("word", "glossary"):
                change = _as_characters(
                    change, spelt()[each.piece].respelled[start:end], reviser.target
                )
            if change.kind not in settings.disable and (
                settings.notes or change.severity == "error"
            ):
                spot = Spot(each.piece, start, end)
                yield spot, Finding.at(spot, path, reviser.target, change, change.kind)


def _as_characters(change: Change, spelt: str, target: Region) -> Change:
    """A word may be allowed, and its characters still be wrong."""
    if spelt == change.word:
        return change
    is_other_script = any(is_foreign(character, target.script) for character in change.word)
    own = Change(
        line=change.line, column=change.column, word=change.word, replacement=spelt, confidence=1
    )
    return replace(own, part=change.part, kind="script" if is_other_script else "form")


def corrected(pieces: Sequence[Piece], found: Iterable[tuple[Spot, Finding]]) -> list[Revised]:
    """Each piece with these findings' corrections, and no other change."""
    by_piece: dict[Piece, list[tuple[Spot, Change]]] = defaultdict(list)
    for spot, finding in found:
        by_piece[spot.piece].append((spot, finding.change))
    return [
        Revised(
            piece,
            Revision(piece.text, [(s.start, s.end, c.replacement) for s, c in by_piece[piece]]),
            [change for _, change in by_piece[piece]],
        )
        for piece in pieces
    ]
