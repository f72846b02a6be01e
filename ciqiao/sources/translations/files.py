"""One side's strings in a file: by key, by line, and in order."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import polars as pl
import polib

from ciqiao.errors import InputError
from ciqiao.formats import registry
from ciqiao.formats.archives import Package
from ciqiao.formats.encodings.decoding import decode_blocks
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered
from ciqiao.formats.languages import language_of
from ciqiao.formats.pieces import Labelled, Piece, Source
from ciqiao.formats.registry import Format
from ciqiao.formats.sides import one_side
from ciqiao.regions import Region
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.corpus import read_lines

_WITHOUT_KEYS = (
    *(registry.PLAIN, registry.MARKDOWN, registry.HTML, registry.DOCX, registry.EPUB),
    *(registry.PARQUET, registry.PDF, registry.ZIP),
)


class Entry(NamedTuple):
    key: str
    text: str
    language: str | None = None
    is_unreviewed: bool = False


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
        return self.form not in _WITHOUT_KEYS

    @cached_property
    def entries(self) -> list[Entry]:
        """The region's strings that have keys."""
        if not self.may_have_keys:
            return []
        try:
            entries = list(self._entries())
            if not self.form.is_parallel:
                return entries
            labelled = [(at, entry.text, entry.language) for at, entry in enumerate(entries)]
            is_tagged, named = self.form.is_tagged, self.settings.text_field
            own = one_side(
                self.path, lambda: labelled, self.region, is_tagged=is_tagged, named=named
            )
            return [entries[at] for at, _ in own]
        except InputError:
            # A corpus is read more leniently, and may be larger than what can be parsed whole.
            return []

    def by_key(self) -> dict[tuple[str, int], Entry]:
        """A key that is used twice is told apart by its turn."""
        turns: Counter[str] = Counter()
        keyed = {}
        for entry in self.entries:
            keyed[entry.key, turns[entry.key]] = entry
            turns[entry.key] += 1
        return keyed

    def by_line(self) -> dict[tuple[int, int], str]:
        """A record's text, by its sheet and its line."""
        sheet = (pl.col("line").diff() < 0).fill_null(False).cum_sum().alias("sheet")
        records = self._lines.group_by(sheet, "line", maintain_order=True).agg("text")
        return {(sheet, line): " ".join(texts) for sheet, line, texts in records.iter_rows()}

    def in_order(self) -> list[str]:
        if self.entries:
            return [entry.text for entry in self.entries if not entry.is_unreviewed]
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

    def _bytes(self) -> bytes:
        return b"".join(gathered(self.path, byte_blocks(self.path)))

    def _entries(self) -> Iterator[Entry]:
        if self.form is registry.TMX:
            yield from _memory_entries(self.form.module.segments(self.path, self._texts()))
        elif self.form is registry.MO:
            yield from _compiled_entries(self._bytes())
        else:
            for one in self.form.scan(self._whole(), self.settings.text_field):
                # Beside its translation, an original is one of the file's languages.
                if (
                    isinstance(one, Piece)
                    and one.key
                    and (self.form.is_parallel or not one.is_original)
                ):
                    yield Entry(one.key, one.text, one.language, one.is_unreviewed)

    def _whole(self) -> Source | Package:
        if self.form in registry.PACKAGES:
            return Package(self.path, io.BytesIO(self._bytes()))
        return Source(self.path, "".join(gathered(self.path, self._texts())))


def _memory_entries(segments: Iterable[tuple[int, Labelled]]) -> Iterator[Entry]:
    """A unit is named by its English, if it has any, so that two memories can be paired."""
    for unit, numbered in groupby(segments, itemgetter(0)):
        texts = [(text, language) for _, (_, text, language) in numbered]
        english = (text for text, language in texts if language_of(language or "") == "en")
        key = next(english, str(unit))
        yield from (Entry(key, text, language) for text, language in texts)


def _compiled_entries(data: bytes) -> Iterator[Entry]:
    for message in polib.mofile(data):
        key = f"{message.msgctxt or ''}\x04{message.msgid}"
        yield from (
            Entry(key, text) for text in (message.msgstr, *message.msgstr_plural.values()) if text
        )
