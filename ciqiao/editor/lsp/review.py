"""One buffer's findings, as diagnostics, explanations and edits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lsprotocol import types

from ciqiao.convert.reviser import Reviser
from ciqiao.editor.lsp.buffers import Buffer
from ciqiao.errors import InputError
from ciqiao.formats.documents import open_text
from ciqiao.formats.revisions import Revision, source_edits
from ciqiao.localise.check.baseline import Baseline
from ciqiao.localise.check.findings import Finding, Spot, findings_in
from ciqiao.localise.check.messages import Messages
from ciqiao.localise.check.renderings import Renderings, Use
from ciqiao.localise.files import regions_of
from ciqiao.settings import Settings

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "note": types.DiagnosticSeverity.Information,
}


class Mark(NamedTuple):
    spot: Spot
    finding: Finding
    diagnostic: types.Diagnostic


@dataclass(frozen=True)
class Review:
    buffer: Buffer
    marks: list[Mark]
    messages: Messages

    def touching(self, asked: types.Range) -> list[Mark]:
        """Of a cursor between two findings, the one after it comes first."""
        near = [
            mark
            for mark in self.marks
            if mark.diagnostic.range.start <= asked.end and asked.start <= mark.diagnostic.range.end
        ]
        return sorted(near, key=lambda mark: mark.diagnostic.range.end == asked.start)

    def reason(self, mark: Mark) -> str:
        finding, say = mark.finding, self.messages.phrase
        lines = [f"{say(finding.severity)}: {say(f'{finding.kind} rule')}", mark.diagnostic.message]
        change = finding.change
        if change.layer and change.chosen is not None and change.kept is not None:
            lines.append(say("counts", layer=change.layer, chosen=change.chosen, kept=change.kept))
        if others := replacements(finding)[1:]:
            lines.append(say("alternatives", words=say("comma").join(others)))
        return "\n".join(lines)

    def edits(self, corrections: Iterable[tuple[Spot, str]]) -> Iterator[types.TextEdit]:
        """In the file's own escapes, and around any markup within a word."""
        for (piece, start, end), new in corrections:
            # A piece of plain text is a whole page, which need not be compared for each word.
            word = piece.cut(start, end)
            for first, last, text in source_edits(
                word, Revision(word.text, [(0, end - start, new)])
            ):
                places = piece.source.place(first), piece.source.place(last)
                yield types.TextEdit(self.buffer.range(*places), text)


def replacements(finding: Finding) -> list[str]:
    return [finding.change.replacement, *finding.change.alternatives]


def review(
    buffer: Buffer,
    reviser: Reviser,
    settings: Settings,
    baseline: Baseline | None,
    messages: Messages,
) -> Review:
    """Raises InputError if the text cannot be parsed."""
    marks = []
    for spot, finding in _found(buffer, reviser, settings):
        if not (baseline and baseline.hides(finding)):
            start = spot.piece.source.place(spot.piece.source_offset(spot.start))
            end = spot.piece.source.place(spot.piece.runs_of(spot.start, spot.end)[-1].end)
            diagnostic = types.Diagnostic(
                buffer.range(start, end),
                messages.of(finding),
                _SEVERITIES[finding.severity],
                code=finding.kind,
                source="ciqiao",
            )
            marks.append(Mark(spot, finding, diagnostic))
    return Review(buffer, marks, messages)


def _found(buffer: Buffer, reviser: Reviser, settings: Settings) -> Iterator[tuple[Spot, Finding]]:
    source, target = regions_of(reviser)
    document = open_text(
        buffer.text,
        buffer.path,
        target,
        source=source,
        text_field=settings.read.text_field,
        code_comments=settings.convert.code_comments,
    )
    renderings, uses = Renderings(reviser, settings.check), list[Use]()
    for pieces in document.batches():
        found = list(findings_in(buffer.path, pieces, reviser, settings.check))
        uses += renderings.count(pieces, found)
        yield from found
    for term, spot in uses:
        if renderings.departs(term, spot.text):
            yield spot, renderings.counted(term, renderings.placed(buffer.path, spot))


def unreadable(error: InputError) -> types.Diagnostic:
    """Else a file that cannot be parsed would look like one with no findings."""
    start = types.Position(0, 0)
    hint = types.DiagnosticSeverity.Hint
    return types.Diagnostic(types.Range(start, start), str(error), hint, source="ciqiao")
