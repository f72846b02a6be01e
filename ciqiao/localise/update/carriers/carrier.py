"""What every carrier has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from ciqiao.formats.contents import Reviser
from ciqiao.formats.documents import open_document, open_text
from ciqiao.formats.links import Site
from ciqiao.formats.registry import Format
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.merging import Merged
from ciqiao.localise.update.pairs import is_same, source_region
from ciqiao.regions import Region
from ciqiao.settings import Settings


@dataclass(frozen=True)
class Files:
    """A file that does not exist has no bytes."""

    source: Path
    source_bytes: bytes | None
    target: Path
    old: bytes | None
    region: Region
    settings: Settings

    def dialect(self, kind: type[Dialect], form: Format) -> Dialect:
        regions = self.region, source_region(self.settings, self.region.name)
        is_one_file = is_same(self.source, self.target)
        return kind(form, self.source, self.target, *regions, self.settings, is_one_file)

    def converted(self, revise: Reviser) -> bytes:
        """The source, as `convert` would write it."""
        read = self.settings.read
        document = open_document(
            self.source, self.region, encoding=read.encoding, text_field=read.text_field
        )
        return b"".join(document.revised_bytes(revise))


@dataclass
class Carrier(ABC):
    files: Files
    dialect: Dialect
    source: str | None
    target: str | None

    is_text = False  # the texts are the files' own

    def converted(self, text: str, revise: Reviser, site: Site) -> str:
        settings = self.files.settings
        document = open_text(
            text,
            self.files.source if self.is_text else self.dialect.form.name,
            self.files.region,
            source=self.dialect.source_region,
            text_field=settings.read.text_field if self.is_text else None,
            code_comments=settings.convert.code_comments,
            site=site,
        )
        return "".join(document.revised_text(revise))

    @abstractmethod
    def bytes_of(self, merged: Merged) -> bytes | None:
        """None if there is to be no file."""
