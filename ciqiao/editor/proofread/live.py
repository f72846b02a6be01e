"""The converter as a command in this folder would have it now, kept in step with the lists."""

from collections.abc import Callable
from pathlib import Path

from ciqiao.convert.converter import Converter, reviser_of
from ciqiao.convert.reviser import Revised, Reviser
from ciqiao.editor.proofread.lists import Lists
from ciqiao.editor.proofread.proof import Propose
from ciqiao.formats.documents import Document, open_document
from ciqiao.formats.revisions import Revision
from ciqiao.localise.files import regions_of
from ciqiao.localise.project import USUAL_LISTS, ListName, find_project, list_file
from ciqiao.runtime.disk import digest_of
from ciqiao.settings import Settings


class LiveConverter:
    def __init__(
        self,
        read_settings: Callable[[], Settings],
        load: Callable[[Settings], Converter],
        config: Path | None = None,
    ) -> None:
        self._read_settings, self._load, self._config = read_settings, load, config
        project = find_project(config=config)
        self.root = project.root if project else Path()
        self._loaded_from: object = None
        self._converter: Converter
        self.current()

    def current(self) -> Converter:
        """The same one for as long as the settings and their lists stay as they are."""
        given, project = self._read_settings(), find_project(config=self._config)
        self.settings = project.beneath(given) if project else given
        state = self.settings, list(map(digest_of, self.list_files()))
        if state != self._loaded_from:
            self._converter, self._loaded_from = self._load(self.settings), state
        return self._converter

    @property
    def targets(self) -> list[str]:
        return list(self._converter.regions)

    def reviser(self, region: str | None) -> Reviser:
        return reviser_of(self._converter, region)

    def target(self, region: str | None) -> str:
        """The region's name, or the usual one. Raises InputError if there is no way into it."""
        return regions_of(self.reviser(region))[1].name

    def document(self, file: Path, region: str) -> Document:
        source, target = regions_of(self.reviser(region))
        return open_document(
            file,
            target,
            source=source,
            encoding=self.settings.read.encoding,
            text_field=self.settings.read.text_field,
            code_comments=self.settings.convert.code_comments,
        )

    def lists(self, region: str, text: str) -> Lists:
        source = next(name for name in self.targets if name != region)
        return Lists(self.settings, self._file_for, source, region)

    def list_files(self) -> list[Path]:
        return [file for name in USUAL_LISTS if (file := getattr(self.settings.convert, name))]

    def _file_for(self, name: ListName) -> Path:
        return getattr(self.settings.convert, name) or list_file(name, config=self._config)


def checked(reviser: Reviser) -> Propose:
    return lambda pieces: [
        Revised(each.piece, Revision(each.piece.text, each.revision.edits), each.changes)
        for each in reviser.revised(pieces)
    ]
