"""Where each converted file goes, and writing it so that nothing of the user's is lost.

The digests of what was written are kept in the user's cache, not among the user's files, where a
build would pick them up. Without its digest, a file is a stranger's.
"""

import hashlib
import os
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from ciqiao.errors import InputError
from ciqiao.localise.finding import Skipped, look_through
from ciqiao.runtime.disk import digest_of, drafting, explaining, sync, user_path

STANDARD_INPUT = Path("-")


class Input(NamedTuple):
    path: Path  # as the user would name it
    within: Path | None  # its place in the folder that the user named, if any


class Plan(NamedTuple):
    inputs: list[Input]
    places: Sequence[Path | None]  # for each input. None is the standard output.
    table: Path | None  # of the changes
    in_place: bool
    skipped: list[Skipped]

    def check(self, consulted: Iterable[Path | None], *, force: bool) -> None:
        """Refuse to write where something would be lost. `consulted` files are inputs too."""
        places = filter(None, (self.table, *([] if self.in_place else self.places)))
        read = [*(each.path for each in self.inputs), *consulted]
        _check_places(list(places), read, force=force)


def plan_outputs(
    sources: Sequence[str], out: str | None, table: Path | None, *, in_place: bool
) -> Plan:
    """`out` is as the user wrote it, since a closing slash asks for a folder."""
    if in_place and (out is not None or not sources or "-" in sources):
        raise InputError("--in-place needs files to replace, and no --out")
    inputs, skipped = find_inputs(sources, None if out is None else user_path(out))
    places: Sequence[Path | None] = [each.path if in_place else None for each in inputs]
    if out is not None:
        places = _places_for(inputs, user_path(out), is_folder=out.endswith(("/", "\\")))
    return Plan(inputs, places, table and user_path(table), in_place, skipped)


def find_inputs(
    sources: Sequence[str], out: Path | None = None
) -> tuple[list[Input], list[Skipped]]:
    """The files that the sources name. A folder's leave out those under `out`."""
    if list(sources) in ([], ["-"]):
        return [Input(STANDARD_INPUT, None)], []
    inputs: dict[Path, Input] = {}
    skipped = []
    for source in sources:
        named, found = user_path(source), look_through([source])
        skipped += found.skipped
        for file in found.files:
            if not named.is_dir():
                inputs.setdefault(file, Input(named if named.is_file() else _shown(file), None))
            elif not file.is_relative_to(named.resolve()):
                skipped.append(Skipped(file, "a link that leads out of the folder"))
            elif not (out and _is_inner(out, named) and _is_inner(file, out)):
                within = file.relative_to(named.resolve())
                inputs.setdefault(file, Input(named / within, within))
    return list(inputs.values()), skipped


def _is_inner(path: Path, folder: Path) -> bool:
    return folder.resolve() in path.resolve().parents


def _shown(file: Path) -> Path:
    return file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file


def _places_for(inputs: Sequence[Input], out: Path, *, is_folder: bool) -> list[Path]:
    if not (is_folder or out.is_dir() or inputs[1:] or any(each.within for each in inputs)):
        return [out]
    if any(each.path is STANDARD_INPUT for each in inputs):
        raise InputError(f"{out}: is a folder, and standard input has no name to take there")
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: is a file, but several files need a folder to go to")
    places: dict[Path, Path] = {}
    for path, within in inputs:
        place = out / (within or path.name)
        if places.setdefault(place, path) != path:
            raise InputError(
                f"{places[place]} and {path} would both be written to {place}. "
                "Name the folder that holds them both."
            )
    return list(places)


def _check_places(places: Sequence[Path], inputs: Iterable[Path | None], *, force: bool) -> None:
    """Refuse to write over an input and, unless forced, over what ciqiao did not leave there."""
    if len({place.resolve() for place in places}) < len(places):
        raise InputError("two of the outputs are the same file. Give each a name of its own.")
    read = {_identity(path) for path in inputs if path and path.is_file()}
    for place in filter(Path.exists, places):
        if _identity(place) in read:
            raise InputError(
                f"{place}: is both input and output. Choose another name, or use --in-place."
            )
        if place.is_dir():
            raise InputError(f"{place}: is a folder, where a file is to be written")
        if place.is_file() and place.stat().st_size and not (force or _is_untouched(place)):
            raise InputError(
                f"{place}: exists, and is not as ciqiao wrote it. "
                "Move it, or give --force to replace it."
            )


def _identity(path: Path) -> tuple[int, int]:
    return (status := path.stat()).st_dev, status.st_ino


def write(place: Path, blocks: Iterable[bytes], *, remember: bool = True) -> bool:
    """Write a file whole or not at all. Tells whether it differs from what was there."""
    with explaining(place):
        if place.exists() and not place.is_file():
            with place.open("wb") as device:
                device.writelines(blocks)
            return True
        place = place.resolve()
        place.parent.mkdir(parents=True, exist_ok=True)
        with drafting(place) as draft:
            with draft.open("wb") as file:
                file.writelines(blocks)
            digest = digest_of(draft)
            if is_new := digest != digest_of(place):
                if place.exists():
                    shutil.copymode(place, draft)
                sync(draft)
                draft.replace(place)
    if remember:
        with suppress(OSError):
            _record(place).parent.mkdir(parents=True, exist_ok=True)
            _record(place).write_text(digest)
    return is_new


def _is_untouched(place: Path) -> bool:
    try:
        return _record(place).read_text() == digest_of(place)
    except OSError:
        return False


def _record(place: Path) -> Path:
    name = hashlib.sha256(os.fsencode(place.resolve())).hexdigest()
    return user_cache_path("ciqiao", appauthor=False) / "written" / name
