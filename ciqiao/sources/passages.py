"""A file of any format as the text of a corpus."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import BinaryIO

import polars as pl

from ciqiao.errors import InputError
from ciqiao.formats import limits, registry
from ciqiao.formats.archives import Archive, Package, member_name, swells
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.encodings.decoding import decode_blocks
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered
from ciqiao.formats.languages import fit, is_chinese, is_other_han
from ciqiao.formats.pieces import Found, Labelled, Piece, Source
from ciqiao.formats.registry import Format
from ciqiao.formats.sides import one_side
from ciqiao.regions import Region
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.notices import counted, first_few, warn
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.lines import batches, plain_batches

# Pages and Markdown are read in sections of about this many characters, so they have no limit.
SECTION = 16 << 20
DEEPEST_ARCHIVE = 3
_LITTER = re.compile(r"(^|/)(\.[^./]|~\$|__MACOSX/|Thumbs\.db$|desktop\.ini$)")


@dataclass(frozen=True)
class CorpusFile:
    """A file, or a member of an archive."""

    path: Path
    settings: ReadSettings
    region: Region | None
    blocks: Callable[[], Iterator[bytes]]
    depth: int = 0
    # What archives within this one may still unpack to, shared by all of them.
    room: list[int] | None = None

    def lines(self) -> Iterator[pl.DataFrame]:
        blocks = self.blocks()
        head = next(blocks, b"")
        form = registry.binary_format(self.path, head)
        if form is registry.ZIP:
            return self._members()
        if form:
            return self._of_side(form, partial(self._binary_passages, form))
        texts = self._decoded(chain([head], blocks))
        opening = next(texts, "")
        form, unread = registry.text_format(self.path, opening), [chain([opening], texts)]
        if form is registry.PLAIN:
            return plain_batches(unread.pop())

        def read() -> Iterator[Labelled]:
            return self._text_passages(
                form, unread.pop() if unread else self._decoded(self.blocks())
            )

        return self._of_side(form, read)

    def _of_side(
        self, form: Format, read: Callable[[], Iterator[Labelled]]
    ) -> Iterator[pl.DataFrame]:
        named = self.settings.text_field
        # Fields that the user names are read whatever their language, unless a side must choose.
        if not form.is_parallel or (named and not form.is_tagged and not self.region):
            return batches((line, text) for line, text, _ in read())
        return batches(
            one_side(self.path, read, self.region, is_tagged=form.is_tagged, named=named)
        )

    def _decoded(self, blocks: Iterator[bytes]) -> Iterator[str]:
        encoding, lenient = self.settings.encoding, self.settings.lenient
        return decode_blocks(self.path, blocks, encoding, lenient=lenient, region=self.region)

    def _text_passages(self, form: Format, texts: Iterator[str]) -> Iterator[Labelled]:
        named = self.settings.text_field
        if form is registry.JSON_LINES:
            return form.module.passages(self.path, texts, named, lenient=self.settings.lenient)
        if hasattr(form.module, "passages"):
            return form.module.passages(self.path, texts, named)
        if form in (registry.HTML, registry.XML, registry.MARKDOWN):
            return _labelled(_in_sections(self.path, form, texts))
        source = Source(self.path, "".join(gathered(self.path, texts)), for_corpus=True)
        try:
            return iter(list(_labelled(form.scan(source, named))))
        except InputError as error:
            if not self.settings.lenient or form.is_tagged:
                raise
            warn(f"{error}. It is read as plain text.")
            return ((n, line, None) for n, (_, line) in enumerate(source.lines(), 1))

    def _binary_passages(self, form: Format) -> Iterator[Labelled]:
        named = self.settings.text_field
        if form is registry.PARQUET:
            from ciqiao.sources import parquet

            yield from parquet.passages(self.path, self._on_disk() or self._whole(), named)
        elif hasattr(form.module, "passages"):
            yield from form.module.passages(self.path, b"".join(self._whole()), named)
        else:
            with self._opened() as file:
                yield from _labelled(form.scan(Package(self.path, file)))

    def _whole(self) -> list[bytes]:
        return gathered(self.path, self.blocks())

    def _on_disk(self) -> Path | None:
        """Where a zip or Parquet file lies unpacked. Those are not read from start to end."""
        if self.depth:
            return None
        with user_path(self.path).open("rb") as file:
            return user_path(self.path) if file.read(4).startswith((b"PK", b"PAR1")) else None

    def _opened(self) -> BinaryIO:
        file = self._on_disk()
        return file.open("rb") if file else io.BytesIO(b"".join(self._whole()))

    def _members(self) -> Iterator[pl.DataFrame]:
        if self.depth >= DEEPEST_ARCHIVE:
            raise InputError(f"{self.path}: archives are nested more than {DEEPEST_ARCHIVE} deep")
        with self._opened() as file:
            size = file.seek(0, io.SEEK_END)
            room = self.room or [max(limits.ALWAYS_UNPACKED, limits.LARGEST_RATIO * size)]
            archive = Archive(self.path, file)
            room[0] -= archive.unpacked_size
            if room[0] < 0:
                raise swells(self.path)
            names = {m: member_name(m) for m in archive.members if not m.filename.endswith("/")}
            names = {member: name for member, name in names.items() if not _LITTER.search(name)}
            others = self._of_other_sides(list(names.values()))
            skipped: dict[str, list[str]] = {"in another language": sorted(others)}
            for member, name in sorted(names.items(), key=lambda item: item[1]):
                path, blocks = Path(f"{self.path}/{name}"), partial(archive.blocks, member)
                inner = replace(self, path=path, blocks=blocks, depth=self.depth + 1, room=room)
                try:
                    yield from () if name in others else inner.lines()
                except BinaryFileError as error:
                    skipped.setdefault(error.reason, []).append(name)
        for reason, left in skipped.items():
            if left:
                members = counted(len(left), "member")
                warn(f"{self.path}: skipped {members} ({first_few(left)}): {reason}")

    def _of_other_sides(self, names: list[str]) -> set[str]:
        """An archive may have a folder or a file for each language: zh_CN/ and zh_TW/."""
        labels = {
            name: step
            for name in names
            for step in re.split("[/.]", name)
            if step.isascii() and (is_chinese(step) or is_other_han(step))
        }
        region = self.region
        fits = {name: fit(label, region) for name, label in labels.items()} if region else {}
        return {name for name in fits if not fits[name]} if any(fits.values()) else set()


def corpus_lines(
    path: Path, settings: ReadSettings, region: Region | None
) -> Iterator[pl.DataFrame]:
    return CorpusFile(path, settings, region, partial(byte_blocks, path)).lines()


def _labelled(found: Iterator[Found]) -> Iterator[Labelled]:
    for piece in found:
        if isinstance(piece, Piece) and piece.text and not piece.is_aside:
            line = piece.number or piece.source.place(piece.runs[0].start).line
            yield line, piece.text, piece.language


def _in_sections(path: Path, form: Format, texts: Iterator[str]) -> Iterator[Found]:
    """Each section starts where text did, so that none starts within a script or fenced code."""
    held, line = "", 1
    # markdown-it holds all of a section's tokens at once.
    size = SECTION // 8 if form is registry.MARKDOWN else SECTION
    for text in texts:
        held += text
        if len(held) < size:
            continue
        source = Source(path, held, first_line=line, for_corpus=True)
        waiting: list[Piece] = []
        for piece in form.scan(source):
            if isinstance(piece, Piece) and piece.runs and not piece.is_aside:
                if not all(run.fixed for run in piece.runs):
                    yield from waiting
                    waiting = []
                waiting.append(piece)
        start = waiting[0].runs[0].start if waiting else len(held)
        if len(held) - start >= size:
            yield from waiting
            start = len(held)
        held, line = held[start:], source.place(start).line
    yield from form.scan(Source(path, held, first_line=line, for_corpus=True))
