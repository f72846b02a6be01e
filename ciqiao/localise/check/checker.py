"""Checking a command's files, and correcting their errors."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ciqiao.formats.documents import Document
from ciqiao.formats.pieces import Piece
from ciqiao.formats.registry import MARKDOWN
from ciqiao.formats.revisions import Revision
from ciqiao.localise.check.baseline import Baseline
from ciqiao.localise.check.findings import Finding, Spot, corrected, findings_in
from ciqiao.localise.check.renderings import Renderings
from ciqiao.localise.files import Round
from ciqiao.localise.inputs import Input, Inputs
from ciqiao.localise.outputs import Plan
from ciqiao.localise.writer import Writer

# A correction can lay bare another error, as when a word is known only in its right characters.
MOST_PASSES = 3
_PAGES = MARKDOWN.suffixes.split()


@dataclass
class Checker(Round):
    """Its revision of a file is the correction of that file's errors."""

    files: Sequence[Input] = ()
    baseline: Baseline | None = None

    def findings(self) -> Iterator[Finding]:
        """File by file. Terms that are written in two ways come last, when all are counted."""
        renderings = Renderings(self.reviser, self.settings.check)
        uses: list[tuple[str, Finding]] = []
        for file in self.files:
            with self.attempt(file), self.opened(file) as document:
                for pieces in document.batches():
                    found = list(self._found(document, pieces))
                    for term, spot in renderings.count(pieces, found):
                        uses.append((term, renderings.placed(document.path, spot)))
                    yield from filter(self._is_new, (finding for _, finding in found))
        for term, use in uses:
            if renderings.departs(term, use.change.word) and self._is_new(use):
                yield renderings.counted(term, use)

    def rehearse(self) -> None:
        """Only tell `on_change` of the corrections."""
        self.follow_links(self.files, in_place=True)
        for file in self.files:
            deque(self.texts(file), maxlen=0)

    def fix(self) -> Counter[Path]:
        """Correct the errors in place, and count them by file."""
        fixed, files = Counter[Path](), self.files
        for _ in range(MOST_PASSES):
            findings = replace(self.again(), files=files).findings()
            if not (errors := Counter(each.path for each in findings if each.is_error)):
                break
            # A page with no errors may link to a heading that has one.
            files = [e for e in self.files if e.path in errors or e.path.suffix.lower() in _PAGES]
            fixing, writer = self.again(), Writer(Plan(Inputs(), [], None, None, in_place=True))
            fixing.follow_links(files, in_place=True)
            files = [each for each in files if fixing.write(each, each.path, writer, in_place=True)]
            fixed += Counter({each.path: errors[each.path] for each in files})
        return fixed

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
