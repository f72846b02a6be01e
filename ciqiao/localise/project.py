"""A project's settings file: `ciqiao.toml`, or `[tool.ciqiao]` in `pyproject.toml`.

One that is found, and not named by `--config`, may have come with a cloned repository. So it can
name nothing outside its own folder, and the settings of jobs, which name hosts, are not obeyed.
"""

import glob
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from ciqiao.errors import InputError
from ciqiao.localise.finding import fixed_part, matches
from ciqiao.localise.names import counterpart, names_language
from ciqiao.localise.settings_file import PROJECT, PYPROJECT, read_tables, read_toml, validated
from ciqiao.regions import REGIONS
from ciqiao.runtime.disk import real_path, user_path, write_file
from ciqiao.runtime.notices import warn
from ciqiao.settings import Settings
from ciqiao.settings.project import SOURCE, ProjectSettings

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

ListName = Literal["known", "rejected", "protected"]

FILE_NAME = "ciqiao.toml"
# Obeyed if they lie beside the settings file and it names no others.
USUAL_LISTS: dict[ListName, str] = {
    "known": "ciqiao-glossary.tsv",
    "rejected": "ciqiao-rejected.tsv",
    "protected": "ciqiao-protected.tsv",
}
_OBEYED = ("read", "text", "convert", "check", "update")
_VERSION_CONTROL = {".git", ".hg", ".svn", ".jj"}
_has_own_table = re.compile(rb"""(?m)^[ \t\[]*(?:tool\s*\.\s*)?["']?ciqiao["']?\s*[].=]""").search
_NEW_FILE = "# The top of a project for ciqiao, which obeys the ciqiao-*.tsv lists beside it.\n"


class Translation(NamedTuple):
    """Two files or folders, or twice the same file if it holds both languages."""

    region: str
    source: Path
    target: Path


@dataclass(frozen=True)
class Project:
    file: Path  # from the working folder, as are all paths here
    layout: ProjectSettings
    settings: Settings

    @property
    def root(self) -> Path:
        return self.file.parent

    def beneath(self, given: Settings) -> Settings:
        """The project's settings, but for those that flags gave. Layers add up."""
        sections = {}
        for name, own in self.settings:
            other = getattr(given, name)
            values = {key: getattr(other, key) for key in other.model_fields_set}
            if "layers" in values:
                values["layers"] = (
                    *(e for e in own.layers if e not in other.layers),
                    *other.layers,
                )
            sections[name] = own.model_copy(update=values)
        return Settings(**sections)

    @cached_property
    def translations(self) -> list[Translation]:
        return list(dict.fromkeys(each for e in self.layout.sources for each in self._expanded(e)))

    def targets(self) -> list[tuple[str, Path]]:
        """Those that exist, each with its region."""
        return [(each.region, each.target) for each in self.translations if each.target.exists()]

    def region_of(self, path: Path) -> str | None:
        """The region whose translation this file is, or is a part of."""
        holding = [each for each in self.translations if _is_within(path, each.target)]
        nearest = max(holding, key=lambda each: len(real_path(each.target).parts), default=None)
        return nearest and nearest.region

    def is_source(self, path: Path) -> bool:
        is_inside = any(_is_within(path, each.source) for each in self.translations)
        return is_inside and not self.region_of(path)

    def is_left_out(self, path: Path) -> bool:
        place, top = real_path(path.parent) / path.name, real_path(self.root)
        if not (self.layout.exclude and place.is_relative_to(top)):
            return False
        return self._excluded.match_file(place.relative_to(top).as_posix() + "/" * path.is_dir())

    def confined(self, path: Path) -> Path:
        """The path itself, unless it or a link on its way leads out of the project."""
        real, top = real_path(path), real_path(self.root)
        if not real.is_relative_to(top):
            raise InputError(f"{self.file}: {path} is outside the project, so it cannot be named")
        if _VERSION_CONTROL & {part.lower().rstrip(". ") for part in real.relative_to(top).parts}:
            raise InputError(f"{self.file}: {path} belongs to version control")
        return path

    @cached_property
    def _excluded(self) -> "GitIgnoreSpec":
        from pathspec import GitIgnoreSpec

        try:
            return GitIgnoreSpec.from_lines(self.layout.exclude)
        except ValueError as error:
            raise InputError(f"{self.file}: setting project.exclude: {error}") from None

    def _expanded(self, entry: str | dict[str, str]) -> Iterator[Translation]:
        table = {SOURCE: entry} if isinstance(entry, str) else dict(entry)
        name = table.pop(SOURCE)
        sources = self._sources(name)
        if table and sources != [self.root / name]:
            raise InputError(f"{self.file}: {name} is a glob, so it cannot be given a target")
        for source in sources:
            within = Path(os.path.relpath(source, self.root))
            for region in table or self.layout.to:
                if table:
                    target = self.root / user_path(table[region])
                elif names_language(within) or source.is_file():
                    target = counterpart(self.root, within, REGIONS[region])
                else:
                    raise InputError(
                        f"{self.file}: {name} names no language, so give its target: "
                        f'{{source = "{name}", {region} = "…"}}'
                    )
                is_other_target = target == source and names_language(within) and not table
                if not (self.is_left_out(source) or self.is_left_out(target) or is_other_target):
                    yield Translation(region, source, self.confined(target))

    def _sources(self, name: str) -> list[Path]:
        path = self.root / user_path(name)
        if not glob.has_magic(name) or os.path.lexists(path):
            found = [path] if self.confined(path).exists() else []
        else:
            self.confined(self.root / fixed_part(user_path(name)))
            pattern = Path(glob.escape(str(self.root))) / user_path(name)
            found = [self.confined(each) for each in matches(pattern) if isinstance(each, Path)]
        if not found:
            raise InputError(f"{self.file}: the source {name} matches no file or folder")
        return found


def find_project(folder: Path = Path(), config: Path | None = None) -> Project | None:
    """The nearest from a folder upwards. A file that `--config` names takes its place."""
    if config:
        return _opened(user_path(config), is_trusted=True)
    real = real_path(folder)
    for top in (real, *real.parents):
        for file in (top / FILE_NAME, top / PYPROJECT):
            if os.path.isfile(file) and (file.name == FILE_NAME or _is_ours(file)):  # noqa: PTH113
                return _opened(_from_here(file), is_trusted=False)
    return None


def list_file(name: ListName, folder: Path = Path(), config: Path | None = None) -> Path:
    """Where the project's entries of this kind go. Without a project, the folder becomes one."""
    if not (project := find_project(folder, config)):
        write_file(folder / FILE_NAME, [_NEW_FILE.encode()], seen="")
        return list_file(name, folder)
    named: Path | None = getattr(project.settings.convert, name)
    return named or project.confined(project.root / USUAL_LISTS[name])


def _is_ours(pyproject: Path) -> bool:
    """Most such files are not, and their faults must not stop a conversion."""
    try:
        if not _has_own_table(pyproject.read_bytes()):
            return False
    except OSError:
        return False
    tool = read_toml(pyproject).get("tool")
    return isinstance(tool, dict) and "ciqiao" in tool


def _opened(file: Path, *, is_trusted: bool) -> Project:
    bounds = Project(file, ProjectSettings(), Settings())
    if is_trusted and not file.is_file():
        return bounds  # A pipe can be read only once, and the settings need that.
    values = read_tables(file if is_trusted else bounds.confined(file))
    layout = validated(ProjectSettings, values.pop(PROJECT, {}), file)
    for name, usual in USUAL_LISTS.items():
        if (file.parent / usual).is_file() and isinstance(values.setdefault("convert", {}), dict):
            values["convert"].setdefault(name, file.parent / usual)
    settings = validated(Settings, values, file)
    if is_trusted:
        return Project(file, layout, settings)
    if "search" in values or settings.align.encoder or settings.run.dask_address:
        warn(f"{file}: its hosts and encoder are ignored. Only a job with --config takes them.")
    obeyed = {name: section for name, section in settings if name in _OBEYED}
    for section in obeyed.values():
        for _, value in section:
            for path in value if isinstance(value, tuple) else [value]:
                if isinstance(path, Path):
                    _confine_all(bounds, path)
    return Project(file, layout, Settings(**obeyed))


def _confine_all(project: Project, path: Path) -> None:
    """A layer may be a workspace, whose own files are read and written."""
    for folder, folders, files in os.walk(project.confined(path)):
        for name in (*folders, *files):
            if (inner := Path(folder, name)).is_symlink():
                raise InputError(f"{project.file}: {inner} is a link, which a layer cannot hold")


def _is_within(path: Path, other: Path) -> bool:
    return real_path(path).is_relative_to(real_path(other))


def _from_here(path: Path) -> Path:
    try:
        return Path(os.path.relpath(path))
    except ValueError:
        return path  # It is on another drive.
