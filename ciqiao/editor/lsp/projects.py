"""The settings and lists that hold for a file. They are read again when they change."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ciqiao.convert.converter import Converter, reviser_of
from ciqiao.convert.reviser import Reviser
from ciqiao.editor.lsp.buffers import Buffer
from ciqiao.editor.lsp.review import Review, review
from ciqiao.errors import InputError
from ciqiao.formats.lists.editing import with_entry, without_entry
from ciqiao.localise.check.baseline import Baseline
from ciqiao.localise.check.messages import Messages
from ciqiao.localise.check.selection import default_region
from ciqiao.localise.files import regions_of
from ciqiao.localise.project import ListName, Project, list_file
from ciqiao.regions import REGIONS
from ciqiao.runtime.disk import digest_of, identity, stamp_of, write_file
from ciqiao.settings import Settings


class Setup(NamedTuple):
    """What the flags and the settings file say for a folder."""

    project: Project | None
    settings: Settings
    consulted: Sequence[Path]

    @property
    def state(self) -> object:
        return self.settings, list(map(stamp_of, self.consulted))


class _Loaded(NamedTuple):
    state: object
    setup: Setup
    converter: Converter
    baseline: Baseline | None
    # For a file: whether it is to be checked, and its region.
    role: Callable[[Path], tuple[bool, str | None]]


@dataclass
class Projects:
    set_up: Callable[[Path], Setup]
    load: Callable[[Settings], Converter]
    region: str | None = None
    config: Path | None = None
    root: Path = field(default_factory=Path.cwd)  # the editor's
    locale: str | None = None
    _loaded: dict[Path | None, _Loaded] = field(default_factory=dict)

    def reviewer(self, file: Path) -> Callable[[Buffer], Review]:
        """Raises CiqiaoError if the settings, a list or a model cannot be used."""
        loaded, reviser = self._for(file)
        settings = loaded.setup.settings
        messages = Messages.chosen(settings.check.language, self.locale)
        if not loaded.role(file)[0]:
            return lambda buffer: Review(buffer, [], messages)
        baseline = loaded.baseline and loaded.baseline.fresh()
        return lambda buffer: review(buffer, reviser, settings, baseline, messages)

    def add_pair(self, file: Path, word: str, new: str) -> None:
        loaded, reviser = self._for(file)
        source, target = regions_of(reviser)
        terms = {source.name: word, target.name: new}
        entry = {name: terms[name] for name in REGIONS if name in terms}
        _edit(self._list(file, "known"), lambda own: with_entry(own, entry))
        # A pair cannot be in both lists. If this one cannot be edited, loading names any clash.
        if rejected := loaded.setup.settings.convert.rejected:
            with suppress(InputError):
                _edit(rejected, lambda own: without_entry(own, entry))

    def protect(self, file: Path, word: str) -> None:
        _edit(self._list(file, "protected"), lambda own: with_entry(own, {"term": word}))

    def _list(self, file: Path, name: ListName) -> Path:
        setup, folder = self.set_up(self._folder(file)), self._folder(file)
        # A new project starts at the top of what the editor has open.
        folder = self.root if not setup.project and folder.is_relative_to(self.root) else folder
        return getattr(setup.settings.convert, name) or list_file(name, folder, self.config)

    def _folder(self, file: Path) -> Path:
        return file.parent if file.is_absolute() else self.root

    def _for(self, file: Path) -> tuple[_Loaded, Reviser]:
        setup = self.set_up(self._folder(file))
        key, state = setup.project.file if setup.project else None, setup.state
        if key not in self._loaded or self._loaded[key].state != state:
            recorded = setup.settings.check.baseline
            baseline = Baseline.read(recorded) if recorded else None
            role = cache(lambda file: self._role(setup, file))
            self._loaded[key] = _Loaded(state, setup, self.load(setup.settings), baseline, role)
        loaded = self._loaded[key]
        return loaded, reviser_of(loaded.converter, loaded.role(file)[1])

    def _role(self, setup: Setup, file: Path) -> tuple[bool, str | None]:
        is_text = not identity(file) or identity(file) not in map(identity, setup.consulted)
        if not (project := setup.project):
            return is_text, self.region
        is_wanted = not (project.is_left_out(file) or project.is_source(file))
        region = self.region or project.region_of(file) or default_region(project)
        return is_text and is_wanted, region


def _edit(file: Path, new_content: Callable[[Path], bytes]) -> None:
    seen = digest_of(file)
    write_file(file, [new_content(file)], seen=seen)
