"""One side's strings in a file: by key, by line, and in order."""

import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from ciqiao.errors import InputError
from ciqiao.formats import registry
from ciqiao.formats.archives import Package
from ciqiao.formats.encodings.decoding import decode_blocks
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered
from ciqiao.formats.pieces import Found, Piece, Source
from ciqiao.formats.registry import Format
from ciqiao.formats.sides import one_side
from ciqiao.regions import Region
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.corpus import read_lines

_PROSE = (registry.PLAIN, registry.MARKDOWN, registry.HTML, registry.DOCX, registry.EPUB)


@dataclass(frozen=True)
class SideFile:
    path: Path
    region: Region
    settings: ReadSettings

    @cached_property
    def form(self) -> Format:
        head = next(byte_blocks(self.path), b"")
        binary = registry.binary_format(self.path, head)
        return binary or registry.text_format(self.path, next(self._texts(), ""))

    @property
    def may_have_keys(self) -> bool:
        is_scanned = self.form.module_name and hasattr(self.form.module, "scan")
        return bool(is_scanned) and self.form not in _PROSE

    @cached_property
    def entries(self) -> list[Piece]:
        """The region's keyed pieces."""
        if not self.may_have_keys:
            return []
        try:
            pieces = [one for one in self._scan() if isinstance(one, Piece) and one.key]
            if not self.form.is_parallel:
                return [piece for piece in pieces if not piece.is_original]
            labelled = [(at, piece.text, piece.language) for at, piece in enumerate(pieces)]
            is_tagged, named = self.form.is_tagged, self.settings.text_field
            own = one_side(
                self.path, lambda: labelled, self.region, is_tagged=is_tagged, named=named
            )
            return [pieces[at] for at, _ in own]
        except InputError:
            # A corpus is read more leniently, and may be larger than what can be parsed whole.
            return []

    def by_key(self) -> dict[tuple[str, int], Piece]:
        """A key that is used twice is told apart by its turn."""
        turns: Counter[str] = Counter()
        keyed = {}
        for piece in self.entries:
            keyed[piece.key, turns[piece.key]] = piece
            turns[piece.key] += 1
        return keyed

    def by_line(self) -> dict[tuple[int, int], str]:
        """A record's text, by its sheet and its line."""
        sheet = (pl.col("line").diff() < 0).fill_null(False).cum_sum().alias("sheet")
        records = self._lines.group_by(sheet, "line", maintain_order=True).agg("text")
        return {(sheet, line): " ".join(texts) for sheet, line, texts in records.iter_rows()}

    def in_order(self) -> list[str]:
        if self.entries:
            return [piece.text for piece in self.entries if not piece.is_unreviewed]
        if self.form is registry.MARKDOWN:
            # Twin paragraphs are wrapped at different places.
            return list(self.by_line().values())
        return self._lines["text"].to_list()

    @cached_property
    def _lines(self) -> pl.DataFrame:
        return pl.concat(read_lines(self.path, self.settings, self.region))

    def _texts(self) -> Iterator[str]:
        blocks, encoding = byte_blocks(self.path), self.settings.encoding
        lenient = self.settings.lenient
        return decode_blocks(self.path, blocks, encoding, lenient=lenient, region=self.region)

    def _scan(self) -> Iterator[Found]:
        whole: Source | Package
        if self.form in registry.PACKAGES:
            data = b"".join(gathered(self.path, byte_blocks(self.path)))
            whole = Package(self.path, io.BytesIO(data))
        else:
            whole = Source(self.path, "".join(gathered(self.path, self._texts())))
        return self.form.scan(whole, self.settings.text_field)
