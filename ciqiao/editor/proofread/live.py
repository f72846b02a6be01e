"""The converter as a command in this folder would have it now, kept in step with the lists."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ciqiao.convert.converter import Converter, reviser_of
from ciqiao.convert.reviser import Revised, Reviser
from ciqiao.editor.proofread.lists import Lists
from ciqiao.editor.proofread.proof import Propose
from ciqiao.editor.proofread.records import Task
from ciqiao.formats.documents import Document, open_document
from ciqiao.formats.revisions import Revision, edited
from ciqiao.localise.check.findings import corrected, findings_in
from ciqiao.localise.project import USUAL_LISTS, ListName, find_project, list_file
from ciqiao.regions import REGIONS, Region
from ciqiao.report.examples import in_script_of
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
        is_named = project and "to" in project.layout.model_fields_set
        self._usual_target = project.layout.to[0] if project and is_named else None
        self._loaded_from: object = None
        self._converter: Converter
        self.current()

    def current(self) -> Converter:
        """The same one for as long as the settings and their lists stay as they are."""
        self.settings = self._read_settings()
        state = self.settings, list(map(digest_of, self.list_files()))
        if state != self._loaded_from:
            self._converter, self._loaded_from = self._load(self.settings), state
            self._lists: dict[str, Lists] = {}
        return self._converter

    @property
    def targets(self) -> list[str]:
        is_whole = self.settings.convert.builtin or len(self.settings.convert.layers) > 1
        return list(REGIONS if is_whole else self._converter.regions)

    def reviser(self, region: str | None) -> Reviser:
        return reviser_of(self._converter, region)

    def target(self, region: str | None) -> str:
        """The region's name, or the usual one. Raises InputError if there is no way into it."""
        return self.reviser(region or self._usual_target).target.name

    def usual_source(self, region: str) -> str:
        source = self.reviser(region).source
        return source.name if source else next(name for name in self.targets if name != region)

    def document(self, file: Path, region: str) -> Document:
        reviser = self.reviser(region)
        return open_document(
            file,
            reviser.target,
            source=reviser.source,
            encoding=self.settings.read.encoding,
            text_field=self.settings.read.text_field,
            code_comments=self.settings.convert.code_comments,
        )

    def proposer(self, file: Path, task: Task) -> Propose:
        reviser, wanted = self.reviser(task.region), self.settings.check
        if task.mode == "convert":
            return lambda pieces: [_spelt(each, reviser.target) for each in reviser.revised(pieces)]
        return lambda pieces: corrected(pieces, findings_in(file, pieces, reviser, wanted))

    def lists(self, region: str) -> Lists:
        first, second = self._converter.regions
        unnamed = [(first, second), *((first, name) for name in self.targets if name != first)]
        lists = Lists(self.settings, region, list(dict.fromkeys(unnamed)), self._file_for)
        return self._lists.setdefault(region, lists)

    def list_files(self) -> list[Path]:
        return [file for name in USUAL_LISTS if (file := getattr(self.settings.convert, name))]

    def _file_for(self, name: ListName) -> Path:
        return getattr(self.settings.convert, name) or list_file(name, config=self._config)


def _spelt(revised: Revised, target: Region) -> Revised:
    """Beneath a glossary's change the characters are the source's. Keeping needs the target's."""
    respelled, edits = revised.revision
    source = REGIONS.get(revised.source, target)
    spell = cache(partial(in_script_of, target, (source, target)))
    words = [
        (start, end, spell(change.word))
        for (start, end, _), change in zip(edits, revised.changes, strict=True)
        if change.kind == "glossary" and len(spell(change.word)) == end - start
    ]
    return (
        replace(revised, revision=Revision(edited(respelled, words), edits)) if words else revised
    )
