"""How a project writes the terms that can be written in several ways."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ciqiao.convert.reviser import Change, Reviser
from ciqiao.formats.pieces import Piece
from ciqiao.localise.check.findings import Finding, Spot
from ciqiao.settings.check import CheckSettings

Use = tuple[str, Spot]  # with its term


class Renderings:
    def __init__(self, reviser: Reviser, settings: CheckSettings) -> None:
        self._reviser = reviser
        self._is_wanted = settings.notes and "inconsistent" not in settings.disable
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)

    def count(self, pieces: Sequence[Piece], found: Iterable[tuple[Spot, Finding]]) -> list[Use]:
        """A use that was `found` to be an error is no way to write its term."""
        if not self._is_wanted:
            return []
        errors = (spot for spot, finding in found if finding.is_error)
        taken = {(spot.piece, at) for spot in errors for at in range(spot.start, spot.end)}
        uses = []
        for piece, start, end, term in self._reviser.renderings(pieces):
            if not any((piece, at) in taken for at in range(start, end)):
                uses.append((term, Spot(piece, start, end)))
                self._counts[term][piece.text[start:end]] += 1
        return uses

    def departs(self, term: str, word: str) -> bool:
        """From the commonest rendering. Ask once all are counted."""
        return word != self._counts[term].most_common(1)[0][0]

    def placed(self, path: Path, spot: Spot) -> Finding:
        """A use as a finding with no counts yet. It does not keep its file in memory."""
        line, column, part = spot.piece.place(spot.start)
        change = Change(
            line=line,
            column=column,
            part=part or None,
            word=spot.text,
            replacement=spot.text,
            confidence=0,
            severity="note",
        )
        return Finding.at(spot, path, self._reviser.target, change, "inconsistent")

    def counted(self, term: str, use: Finding) -> Finding:
        counts = self._counts[term].most_common()
        share = round(counts[0][1] / self._counts[term].total(), 3)
        change = replace(use.change, replacement=counts[0][0], confidence=share)
        return replace(use, change=change, counts=counts)
