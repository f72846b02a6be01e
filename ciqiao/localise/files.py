"""Converting or checking files, one after another. One that fails does not stop the rest."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ciqiao.convert.reviser import Change, Revised, Reviser
from ciqiao.errors import InputError
from ciqiao.formats.documents import Document, open_document, open_stream
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.pieces import Piece
from ciqiao.formats.registry import is_known
from ciqiao.formats.revisions import Revision
from ciqiao.localise import outputs
from ciqiao.localise.finding import Skipped
from ciqiao.localise.outputs import STANDARD_INPUT, Input
from ciqiao.runtime.notices import notify
from ciqiao.settings.read import ReadSettings


@dataclass
class Round:
    """The work of one command."""

    reviser: Reviser
    read: ReadSettings
    # Told of each piece in which words change. Without it, plain text is converted much faster.
    on_change: Callable[[Path, Revised], None] | None = None
    errors: list[InputError] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def changes(self, file: Input) -> Iterator[tuple[Path, Change]]:
        with self._attempt(file):
            document = self._open(file)
            for pieces in document.batches():
                yield from ((document.path, change) for change in self.reviser.changes(pieces))

    def texts(self, file: Input) -> Iterator[str]:
        with self._attempt(file):
            document = self._open(file)
            yield from document.revised_text(partial(self._revise, document))

    def write(self, file: Input, place: Path, *, in_place: bool) -> bool:
        """Whether a converted file was written. A folder's other files are copied as they are."""
        with self._attempt(file):
            document = self._open(file)
            blocks = document.revised_bytes(partial(self._revise, document))
            return outputs.write(place, blocks, remember=not in_place) or not in_place
        if file.within and not in_place:
            with self._attempt(file), outputs.explaining(place), file.path.open("rb") as original:
                outputs.write(place, iter(partial(original.read, 1 << 20), b""))
        return False

    def _open(self, file: Input) -> Document:
        if file.path is STANDARD_INPUT:
            return open_stream(sys.stdin.buffer, encoding=self.read.encoding)
        if file.within and not is_known(file.path):
            raise BinaryFileError(
                file.path, "no known format. Name a file to take it as plain text"
            )
        document = open_document(
            file.path,
            self.reviser.decoder.target,
            source=self.reviser.decoder.source,
            encoding=self.read.encoding,
            text_field=self.read.text_field,
        )
        if not (file.within or document.is_plain or any(document.batches())):
            notify(f"{file.path}: has no Chinese text that may be changed")
        return document

    def _revise(self, document: Document, pieces: Sequence[Piece]) -> Sequence[Revision | str]:
        if document.is_plain and not self.on_change:
            return [self.reviser.text(piece) for piece in pieces]
        revised = self.reviser.revised(pieces)
        for each in revised:
            if each.changes and self.on_change:
                self.on_change(document.path, each)
        return [each.revision for each in revised]

    @contextmanager
    def _attempt(self, file: Input) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if isinstance(error, BinaryFileError) and file.within:
                self.skipped.append(Skipped(file.path, error.reason))
            else:
                self.errors.append(error)
