"""Checking a command's files, and correcting their errors."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self

from ciqiao.formats.documents import Document
from ciqiao.formats.pieces import Piece
from ciqiao.formats.revisions import Revision
from ciqiao.localise.check.baseline import Baseline
from ciqiao.localise.check.findings import Finding, Renderings, Spot, corrected, findings_in
from ciqiao.localise.files import Round
from ciqiao.localise.inputs import Input


@dataclass
class Checker(Round):
    """Its revision of a file is the correction of that file's errors."""

    baseline: Baseline | None = None

    def findings(self, files: Iterable[Input]) -> Iterator[Finding]:
        """File by file. Terms that are written in two ways come last, when all are counted."""
        renderings = Renderings(self.reviser, self.settings.check)
        for file in files:
            with self.attempt(file), self.opened(file) as document:
                for pieces in document.batches():
                    found = list(self._found(document, pieces))
                    renderings.count(document.path, pieces, found)
                    yield from filter(self._is_new, (finding for _, finding in found))
        yield from filter(self._is_new, renderings.departures())

    @contextmanager
    def opened(self, file: Input) -> Iterator[Document]:
        with super().opened(file) as document:
            document.keeps_tags = True
            yield document

    def revise(self, document: Document, pieces: Sequence[Piece]) -> Sequence[Revision]:
        errors = (
            (spot, finding)
            for spot, finding in self._found(document, pieces)
            if self._is_new(finding) and finding.is_error
        )
        revised = corrected(pieces, errors)
        for each in revised:
            if each.changes and self.on_change:
                self.on_change(document.path, each)
        return [each.revision for each in revised]

    def again(self) -> Self:
        return replace(self, baseline=self.baseline and self.baseline.fresh())

    def _found(self, document: Document, pieces: Sequence[Piece]) -> Iterator[tuple[Spot, Finding]]:
        return findings_in(document.path, pieces, self.reviser, self.settings.check)

    def _is_new(self, finding: Finding) -> bool:
        return not (self.baseline and self.baseline.hides(finding))
