"""The files of a source and its target, two by two."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.registry import is_known
from ciqiao.localise.finding import Skipped
from ciqiao.localise.inputs import LEADS_OUT, find_inputs
from ciqiao.localise.names import counterpart, has_tag, region_named
from ciqiao.localise.project import Project, Translation
from ciqiao.localise.update.record import FILE_NAME
from ciqiao.regions import REGIONS, Region
from ciqiao.runtime.disk import identity, real_path
from ciqiao.settings import Settings

# Links lead to these by their names.
_LINKED = (".md", ".mdx", ".markdown", ".html", ".htm", ".xhtml")
_NOWHERE = Path(os.devnull)
_COMPILED = (".mo", ".gmo", ".qm", ".resources", ".pyc")


def source_region(settings: Settings, target: str) -> Region:
    return REGIONS[settings.convert.source or next(name for name in REGIONS if name != target)]


def is_same(one: Path, other: Path) -> bool:
    return real_path(one) == real_path(other) or identity(one) == (identity(other) or ())


@dataclass
class Pairs:
    project: Project | None
    settings: Settings
    others: Sequence[Translation]  # whose targets are no source
    skipped: list[Skipped] = field(default_factory=list)

    def of(self, translation: Translation) -> Iterator[Translation]:
        """A source need not exist, nor a target."""
        region, source, target = translation
        if source.is_file():
            if target.is_dir():
                target = counterpart(target, Path(source.name), REGIONS[region])
                if not self._stays_in(target, translation.target):
                    return
            yield Translation(region, source, target)
        elif not source.is_dir():
            cause = "is no regular file" if source.exists() else "no such file or folder"
            raise InputError(f"{source}: {cause}")
        elif target.exists() and not target.is_dir():
            raise InputError(f"{target}: is a file, but {source} is a folder")
        else:
            yield from self._in_folders(region, source, target)

    def _in_folders(self, region: str, source: Path, target: Path) -> Iterator[Translation]:
        is_shared = is_same(source, target)
        targets = [target, *(each.target for each in self.others)]
        # Beside docs/tw, docs/hk is no source either.
        targets += (counterpart(target.parent, Path(target.name), e) for e in REGIONS.values())
        inner = [real_path(each) for each in targets if _is_inside(each, source)]
        names = [
            name for name in self._names(source, is_source=True) if not _is_in(source / name, inner)
        ]
        if is_shared:
            origin = source_region(self.settings, region).name
            names = [e for e in names if has_tag(e) and region_named(e) in (origin, None)]
        taken = set()
        for name in names:
            place = self._place(target, name, region, is_shared=is_shared)
            taken.add(real_path(place))
            if self._is_left_out(source / name) or self._is_left_out(place):
                continue
            if name.suffix.lower() in _COMPILED:
                self.skipped.append(Skipped(source / name, "compiled, so compile the target anew"))
            elif is_same(source / name, place):
                self.skipped.append(Skipped(place, "a link to its source"))
            elif self._stays_in(place, target):
                yield Translation(region, source / name, place)
        foreign = [real_path(e) for own in self.others for e in own[1:] if _is_inside(e, target)]
        for name in self._names(target, is_source=False) if target.is_dir() else ():
            place, is_own = target / name, not is_shared or region_named(name) == region
            if real_path(place) in taken or _is_in(place, foreign) or self._is_left_out(place):
                continue
            # Its source may only have been passed over.
            if is_own and (is_shared or not os.path.lexists(source / name)):
                yield Translation(region, _NOWHERE / name, place)

    def _names(self, folder: Path, *, is_source: bool) -> list[Path]:
        try:
            inputs = find_inputs([str(folder)], obey_git=is_source)
        except InputError:
            # What cannot be listed must not pass for a source whose files have all gone.
            if is_source and any(folder.iterdir()):
                raise
            return []
        self.skipped += inputs.skipped * is_source
        linked = (link.within for link in inputs.links if is_source and link.path.is_file())
        names = [*(each.within for each in inputs.files if each.within), *linked]
        return [name for name in names if name.name != FILE_NAME]

    def _place(self, target: Path, name: Path, region: str, *, is_shared: bool) -> Path:
        is_catalogue = name.suffix == ".ts" or (
            is_known(name) and name.suffix.lower() not in _LINKED
        )
        if is_shared or (is_catalogue and has_tag(name) and not (target / name).exists()):
            return counterpart(target, name, REGIONS[region])
        return target / name

    def _is_left_out(self, path: Path) -> bool:
        return bool(self.project and self.project.is_left_out(path))

    def _stays_in(self, place: Path, folder: Path) -> bool:
        real, top = real_path(place), real_path(folder)
        stays = real.is_relative_to(top) and ".git" not in real.relative_to(top).parts
        self.skipped += [Skipped(place, LEADS_OUT)] * (not stays)
        return stays


def _is_inside(path: Path, folder: Path) -> bool:
    return real_path(folder) in real_path(path).parents


def _is_in(path: Path, places: Sequence[Path]) -> bool:
    return any(map(real_path(path).is_relative_to, places))
