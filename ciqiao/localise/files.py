"""Reading and revising files, one after another. One that fails does not stop the rest."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Self

from ciqiao.convert.reviser import Revised, Reviser
from ciqiao.errors import InputError
from ciqiao.formats.documents import Document, open_document, open_stream
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.links import Site
from ciqiao.formats.pieces import Piece
from ciqiao.formats.registry import is_known
from ciqiao.formats.revisions import Revision
from ciqiao.localise.finding import Skipped
from ciqiao.localise.inputs import STANDARD_INPUT, Input
from ciqiao.localise.left import Leftovers
from ciqiao.localise.writer import BLOCK_BYTES, Writer
from ciqiao.regions import REGIONS, Region
from ciqiao.runtime.disk import digest_of
from ciqiao.runtime.notices import notify
from ciqiao.settings import Settings


def regions_of(reviser: Reviser) -> tuple[Region, Region]:
    """The usual source and the target. In a file of several languages, they choose the text."""
    return REGIONS[reviser.decoder.sources[0]], reviser.target


@dataclass
class Round:
    """The work of one command."""

    reviser: Reviser
    settings: Settings
    # Told of each piece in which words change. Without it, converting is much faster.
    on_change: Callable[[Path, Revised], None] | None = None
    left: Leftovers | None = None
    site: Site | None = None
    errors: list[InputError] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def target(self) -> Region:
        return self.reviser.target

    def follow_links(self, files: Iterable[Input], *, in_place: bool) -> None:
        """Let the links in these files follow the headings of the others."""
        pages = (each.path for each in files if not each.is_stream)
        self.site = Site(pages, self._rehearse, in_place=in_place)

    def _rehearse(self, page: Path, site: Site) -> None:
        quiet = replace(self.again(), on_change=None, left=None, site=site, errors=[], skipped=[])
        deque(quiet.texts(Input(page, is_named=True)), maxlen=0)

    def again(self) -> Self:
        """For another pass over the files, with the same list of failures."""
        return replace(self)

    def texts(self, file: Input) -> Iterator[str]:
        with self.attempt(file), self.opened(file) as document:
            yield from document.revised_text(partial(self.revise, document))

    def write(self, file: Input, place: Path, writer: Writer, *, in_place: bool) -> bool:
        """Whether a converted file was written. A folder's other files are copied as they are."""
        like = None if file.is_stream else file.path
        with self.attempt(file):
            seen = digest_of(file.path) if in_place and _is_wanted(file) else None
            with self.opened(file) as document:
                blocks = document.revised_bytes(partial(self.revise, document))
                return writer.put(place, blocks, seen, like)
        if file.within and not in_place:
            with self.attempt(file), file.path.open("rb") as original:
                writer.put(place, iter(partial(original.read, BLOCK_BYTES), b""), like=like)
        return False

    def revise(self, document: Document, pieces: Sequence[Piece]) -> Sequence[Revision | str]:
        if not self.on_change:
            if document.is_plain:
                return [self.reviser.text(piece) for piece in pieces]
            return self.reviser.revisions(pieces)
        revised = self.reviser.revised(pieces)
        for each in revised:
            if each.changes:
                self.on_change(document.path, each)
        return [each.revision for each in revised]

    @contextmanager
    def opened(self, file: Input) -> Iterator[Document]:
        encoding, left = self.settings.read.encoding, self.left
        with ExitStack() as stack:
            if file.path is STANDARD_INPUT:
                if not sys.stdin:
                    raise InputError("standard input: is closed. Name a file to read.")
                document = open_stream(sys.stdin.buffer, encoding=encoding)
            elif file.is_stream and not (file.path.suffix != ".ts" and is_known(file.path)):
                pipe = stack.enter_context(file.path.open("rb"))
                document = open_stream(pipe, encoding=encoding, path=file.path)
            else:
                document = self._open(file)
            if left:
                document.on_left = lambda place: left.add(document.path, *place)
            yield document

    def _open(self, file: Input) -> Document:
        if not _is_wanted(file):
            if self.left:
                self.left.add_unknown(file.path)
            reason = "no known format. Name a file to take it as plain text"
            raise BinaryFileError(file.path, reason)
        source, target = regions_of(self.reviser)
        document = open_document(
            file.path,
            target,
            source=source,
            encoding=self.settings.read.encoding,
            text_field=self.settings.read.text_field,
            code_comments=self.settings.convert.code_comments,
            site=self.site,
        )
        if file.is_named and not (document.is_plain or any(document.batches())):
            notify(f"{file.path}: has no Chinese text that may be changed")
        return document

    @contextmanager
    def attempt(self, file: Input) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if isinstance(error, BinaryFileError) and not file.is_named:
                self.skipped.append(Skipped(file.path, error.reason))
            else:
                self.errors.append(error)
        except BrokenPipeError:
            raise
        except OSError as error:
            self.errors.append(InputError(f"{file.name}: {error.strerror or error}"))
        except MemoryError:
            self.errors.append(InputError(f"{file.name}: too large for the memory that is free"))


def _is_wanted(file: Input) -> bool:
    return file.is_named or is_known(file.path)
