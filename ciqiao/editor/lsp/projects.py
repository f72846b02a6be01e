"""The settings and lists that hold for a file. They are read again when they change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ciqiao.convert.reviser import Reviser
from ciqiao.editor.lsp.buffers import Buffer
from ciqiao.editor.lsp.review import Review, review
from ciqiao.errors import InputError
from ciqiao.formats.lists.editing import with_entry, without_entry
from ciqiao.localise.check.baseline import Baseline
from ciqiao.localise.check.messages import Messages
from ciqiao.localise.files import regions_of
from ciqiao.regions import REGIONS
from ciqiao.runtime.disk import digest_of, identity, stamp_of, write_file
from ciqiao.settings import Settings


class Setup(NamedTuple):
    settings: Settings
    reviser: Reviser
    consulted: Sequence[Path]


class OpenProject:
    def __init__(self, setup: Setup, locale: str | None) -> None:
        self._settings, self._reviser, self._consulted = setup
        self._stamps = list(map(stamp_of, self._consulted))
        own = self._settings.check
        self._baseline = Baseline.read(own.baseline) if own.baseline else None
        self._messages = Messages.chosen(own.language, regions_of(self._reviser)[1], locale)

    def is_outdated(self) -> bool:
        return self._stamps != list(map(stamp_of, self._consulted))

    def review(self, buffer: Buffer) -> Review:
        if identity(buffer.path) in set(map(identity, self._consulted)) - {None}:
            return Review(buffer, [], self._messages)
        baseline = self._baseline and self._baseline.fresh()
        return review(buffer, self._reviser, self._settings, baseline, self._messages)

    def add_pair(self, word: str, new: str) -> None:
        source, target = regions_of(self._reviser)
        other = source.name if source else next(name for name in REGIONS if name != target.name)
        terms = {other: word, target.name: new}
        entry = {name: terms[name] for name in REGIONS if name in terms}
        _edit(self._list("known"), lambda file: with_entry(file, entry, replacing=other))
        # A pair cannot be in both lists.
        if (rejected := self._settings.convert.rejected) and rejected.exists():
            _edit(rejected, lambda file: without_entry(file, entry))

    def protect(self, word: str) -> None:
        _edit(self._list("protected"), lambda file: with_entry(file, {"term": word}))

    def _list(self, name: str) -> Path:
        if file := getattr(self._settings.convert, name):
            return file
        raise InputError(f"there is no such list yet. Name one with --{name}.")


def _edit(file: Path, new_content: Callable[[Path], bytes]) -> None:
    seen = digest_of(file)
    write_file(file, [new_content(file)], seen=seen)


@dataclass
class Projects:
    set_up: Callable[[], Setup]
    root: Path = field(default_factory=Path.cwd)  # the editor's
    locale: str | None = None
    _open: OpenProject | None = None

    def of(self, file: Path) -> OpenProject:
        if not self._open or self._open.is_outdated():
            self._open = OpenProject(self.set_up(), self.locale)
        return self._open

    def are_outdated(self) -> bool:
        return not self._open or self._open.is_outdated()
