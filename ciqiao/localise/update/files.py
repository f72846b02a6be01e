"""One target and its source: reading them, and the target's new bytes."""

import hashlib
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ciqiao.convert.reviser import Reviser
from ciqiao.errors import InputError
from ciqiao.formats import registry
from ciqiao.formats.documents import encoded, open_document, open_text
from ciqiao.formats.encodings.decoding import ExactText
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.encodings.unpacking import format_suffix, gathered
from ciqiao.formats.links import Site
from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.revisions import Revision, outside_protected, source_edits
from ciqiao.localise.project import Translation
from ciqiao.localise.update.dialects import dialect_of
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.dialects.whole import KEY, Whole
from ciqiao.localise.update.merging import Merge, Merged, Options
from ciqiao.localise.update.pairing import Gloss
from ciqiao.localise.update.pairs import is_same, source_region
from ciqiao.localise.update.record import Line
from ciqiao.regions import REGIONS
from ciqiao.settings import Settings

# All that is left of a file with no entries and no comments.
_is_husk = re.compile(
    r"[\s{}\[\]]*+|(?:<\?xml[^>]*>)?\s*<resources[^>]*>\s*</resources>\s*"
).fullmatch
_has_signs = re.compile(r"[\x00-\x7f]").search
_is_plain = re.compile(r"[\w 　，、：？！（）]+").fullmatch


class Text(NamedTuple):
    text: str
    encoding: Encoding


class FileUpdate:
    def __init__(
        self,
        pair: Translation,
        lines: Sequence[Line],
        settings: Settings,
        options: Options,
        gloss: Gloss,
        *,
        is_named: bool,
    ) -> None:
        self.region, self.source, self.target = REGIONS[pair.region], pair.source, pair.target
        self._settings, self._is_named = settings, is_named
        self.old, self._source_bytes = _bytes_of(self.target), _bytes_of(self.source)
        self.seen = "" if self.old is None else hashlib.sha256(self.old).hexdigest()
        self.new: bytes | None = self.old  # None if the file is to go
        self.merged: Merged | None = None
        self._texts: list[Text | None] = [None, None]
        # A file that has no source and no entry in the record is listed once, and not read;
        # but Android takes all the files of a folder as one.
        is_stray = self._source_bytes is None and all(line.key == KEY for line in lines)
        is_stray &= not self.target.parent.name.startswith("values-")
        self.dialect = self._dialect(Whole, registry.PLAIN) if is_stray else self._opened()
        if isinstance(self.dialect, Whole):
            texts = [self.dialect.text_of(data) for data in (self._source_bytes, self.old)]
        else:
            texts = [each.text if each and each.text.strip() else None for each in self._texts]
            texts[0] = texts[0] and re.sub("\r\n?", "\n", texts[0])
        self.merge = Merge(self.dialect, texts[0], texts[1], lines, options, gloss)

    def _dialect(self, kind: type[Dialect], form: registry.Format) -> Dialect:
        origin, is_one = (
            source_region(self._settings, self.region.name),
            is_same(self.source, self.target),
        )
        return kind(form, self.source, self.target, self.region, origin, self._settings, is_one)

    def _opened(self) -> Dialect:
        files = [(self.source, self._source_bytes), (self.target, self.old)]
        path, data = next((path, data) for path, data in files if data is not None)
        if not (self._is_named or registry.is_known(path)):
            return self._dialect(Whole, registry.ZIP)
        if form := registry.binary_format(path, data[:16]):
            registry.check_converts(path, form)
        if form or format_suffix(path) != path.suffix.lower():
            return self._dialect(Whole, form or registry.PLAIN)
        self._texts = [None if data is None else self._decoded(path, data) for path, data in files]
        forms = [
            (registry.text_format(path, each.text), each.text)
            for (path, _), each in zip(files, self._texts, strict=True)
            if each and each.text.strip()
        ]
        form, text = forms[0] if forms else (registry.PLAIN, "")
        registry.check_converts(path, form)
        expected = registry.text_format(self.target, text)
        is_renamed = self._source_bytes and self.source.suffix != self.target.suffix
        if is_renamed and {expected, *(each for each, _ in forms)} != {form}:
            raise InputError(f"{self.target}: is not named or written as {form.name}, as {path} is")
        return self._dialect(dialect_of(form, text) or Whole, form)

    def _decoded(self, path: Path, data: bytes) -> Text:
        exact = ExactText(path, [data] if data else [], self._settings.read.encoding)
        text = "".join(exact)
        if exact.encoding.mark + encoded(Source(path, text), exact.encoding) != data:
            raise InputError(f"{path}: cannot be written back byte for byte. Save it as UTF-8.")
        return Text(text, exact.encoding)

    def carry_out(self, reviser: Callable[[], Reviser], site: Site) -> None:
        """Find the new bytes. Nothing is written."""
        if isinstance(self.dialect, Whole):
            self.merged = self.merge.carried_out(partial(self._converted_whole, reviser))
            self.new = self.new if self.merged.result.text else None
            return
        self.merged = self.merge.carried_out(partial(self.converted, reviser, site))
        source, target = self._texts
        text = self.merged.result.text
        if not self.merge.plan.changes_file:
            return
        is_needless = self.old is None and self.dialect.form is registry.ANDROID
        if (self._source_bytes is None and _is_husk(text)) or (
            is_needless and not self.merged.lines
        ):
            self.new = None
            return
        own = target if target and target.text.strip() else source
        assert own
        if own is source and "\r\n" in own.text:
            text = text.replace("\n", "\r\n")
        self.new = own.encoding.mark + encoded(Source(self.target, text), own.encoding)

    def converted(self, reviser: Callable[[], Reviser], site: Site, text: str) -> str:
        document = open_text(
            text,
            self.source,
            self.region,
            source=self.dialect.source_region,
            text_field=self._settings.read.text_field,
            code_comments=self._settings.convert.code_comments,
            site=site,
        )
        return "".join(document.revised_text(partial(self._revised, reviser())))

    def _revised(self, reviser: Reviser, pieces: Sequence[Piece]) -> list[Revision]:
        revisions = list(map(_safe, pieces, reviser.revisions(pieces)))
        headings = self.merge.headings()
        for number, piece in enumerate(pieces if headings else ()):
            own = headings.get(piece.runs[-1].end, "")
            if _is_plain(own) and _is_plain(piece.text):
                revisions[number] = Revision(piece.text, [(0, len(piece.text), own)])
        return revisions

    def _converted_whole(self, reviser: Callable[[], Reviser], _: str) -> str:
        self.new = self._source_bytes
        if self.dialect.form.converts:
            document = open_document(
                self.source,
                self.region,
                encoding=self._settings.read.encoding,
                text_field=self._settings.read.text_field,
            )
            self.new = b"".join(document.revised_bytes(partial(self._revised, reviser())))
        return Whole.text_of(self.new) or ""

    def texts(self) -> tuple[str, str] | None:
        """The target's old and new text, if it is text."""
        if isinstance(self.dialect, Whole):
            return None
        old = self._texts[1].text if self._texts[1] else ""
        return old, self.merged.result.text if self.merged and self.new is not None else ""


def _safe(piece: Piece, revision: Revision) -> Revision:
    """A learned phrase may have signs that cannot stand here. That must not stop the whole file."""
    plain = [e for e in revision.edits if not _has_signs(e[2] + piece.text[e[0] : e[1]])]
    if len(plain) < len(revision.edits):
        try:
            source_edits(piece, outside_protected(piece, revision))
        except InputError:
            return Revision(revision.respelled, plain)
    return revision


def _bytes_of(path: Path) -> bytes | None:
    if path.is_file():
        with path.open("rb") as file:
            return b"".join(gathered(path, iter(partial(file.read, 1 << 20), b"")))
    if path.exists():
        raise InputError(f"{path}: is no regular file")
    return None
