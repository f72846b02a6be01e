"""One target and its source: what is due, and the target's new bytes."""

import hashlib
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ciqiao.convert.reviser import Reviser
from ciqiao.errors import InputError
from ciqiao.formats.encodings.unpacking import gathered
from ciqiao.formats.links import Site
from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.revisions import Revision, outside_protected
from ciqiao.localise.project import Translation
from ciqiao.localise.update.carriers import carrier_of
from ciqiao.localise.update.carriers.carrier import Files
from ciqiao.localise.update.carriers.whole import KEY, WholeFile
from ciqiao.localise.update.merging import Merge, Merged, Options
from ciqiao.localise.update.record import Line
from ciqiao.regions import REGIONS
from ciqiao.settings import Settings

# Beside those that are due, so many pieces are enough to tell a file's field and wording.
MOST_FOR_CONTEXT = 500

_WIDE = re.compile(r"[^\x00-\x7f]+")
_is_plain = re.compile(r"[\w 　，、：？！（）]+").fullmatch


class FileUpdate:
    def __init__(
        self,
        pair: Translation,
        lines: Sequence[Line],
        settings: Settings,
        options: Options,
        untaught: Callable[[], Reviser],
        *,
        is_named: bool,
    ) -> None:
        self.region, self.source, self.target = REGIONS[pair.region], pair.source, pair.target
        self.old, data = _bytes_of(self.target), _bytes_of(self.source)
        self.seen = "" if self.old is None else hashlib.sha256(self.old).hexdigest()
        self.new = self.old  # None if there is to be no file
        self.merged: Merged | None = None
        files = Files(self.source, data, self.target, self.old, self.region, settings)
        # A file that has no source and no entry in the record is listed once, and not read;
        # but Android takes all the files of a folder as one.
        is_stray = data is None and all(line.key == KEY for line in lines)
        is_stray &= not self.target.parent.name.startswith("values-")
        own = WholeFile(files, None) if is_stray else carrier_of(files, is_named=is_named)
        self.carrier, self._untaught = own, untaught
        self.merge = Merge(own.dialect, own.source, own.target, lines, options, self._gloss)

    def carry_out(self, reviser: Callable[[], Reviser], site: Site) -> None:
        """Find the new bytes. Nothing is written."""
        self.merged = self.merge.carried_out(partial(self.converted, reviser, site))
        if self.merge.plan.changes_file:
            self.new = self.carrier.bytes_of(self.merged)

    def converted(self, reviser: Callable[[], Reviser], site: Site, text: str) -> str:
        try:
            return self.carrier.converted(text, partial(self._revised, reviser, _is_cut), site)
        except InputError:
            # A learned phrase may have signs that cannot stand here. It must not stop the file.
            return self.carrier.converted(text, partial(self._revised, reviser, _has_signs), site)

    def _revised(
        self,
        reviser: Callable[[], Reviser],
        is_unfit: Callable[[Piece, Revision], bool],
        pieces: Sequence[Piece],
    ) -> list[Revision]:
        is_due = self.merge.due_test()
        due, others = list[Piece](), list[Piece]()
        for piece in pieces:
            spans = piece.source_spans()
            (due if spans and is_due(spans[0][0], spans[-1][1]) else others).append(piece)
        read = [*due, *others[:: len(others) // MOST_FOR_CONTEXT + 1]]
        new = dict(zip(due, reviser().revisions(read), strict=False))
        if unfit := {piece for piece in due if is_unfit(piece, new[piece])}:
            plain = zip(due, self._untaught().revisions(read), strict=False)
            new |= {piece: revision for piece, revision in plain if piece in unfit}
        revisions = [new.get(piece) or Revision(piece.text) for piece in pieces]
        headings = self.merge.headings()
        for number, piece in enumerate(pieces if headings else ()):
            own = headings.get(piece.runs[-1].end, "")
            if _is_plain(own) and _is_plain(piece.text):
                revisions[number] = Revision(piece.text, [(0, len(piece.text), own)])
        return revisions

    def _gloss(self, texts: Sequence[str]) -> list[str]:
        pieces = [Source(self.source, text).piece(0, len(text)) for text in texts]
        return [each.text for each in self._untaught().revisions(pieces)]


def _is_cut(piece: Piece, revision: Revision) -> bool:
    """Whether it would lose some of its edits, to placeholders that stay."""
    return len(outside_protected(piece, revision).edits) < len(revision.edits)


def _has_signs(piece: Piece, revision: Revision) -> bool:
    return _WIDE.split(piece.text) != _WIDE.split(revision.text) or _is_cut(piece, revision)


def _bytes_of(path: Path) -> bytes | None:
    if path.is_file():
        with path.open("rb") as file:
            return b"".join(gathered(path, iter(partial(file.read, 1 << 20), b"")))
    if path.exists():
        raise InputError(f"{path}: is no regular file")
    return None
