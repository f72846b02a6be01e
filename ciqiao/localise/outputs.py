"""Where each converted file goes, and refusing a place where something would be lost."""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.localise.inputs import LEFT_OUT, STANDARD_INPUT, Input, Inputs, find_inputs
from ciqiao.runtime.disk import explaining, identity, is_stream, real_path, user_path


class Plan(NamedTuple):
    inputs: Inputs
    places: Sequence[Path | None]  # for each file. None is the standard output.
    folder: Path | None  # in which the inputs' folders and links are made again
    table: Path | None  # of the changes
    in_place: bool

    @property
    def outputs(self) -> list[Path]:
        """The files to be written, but for those that are converted in place."""
        places = filter(None, (*([] if self.in_place else self.places), self.table))
        return [place for place in places if not is_stream(place)]


def plan_outputs(
    sources: Sequence[str],
    out: str | None = None,
    table: Path | None = None,
    *,
    in_place: bool = False,
    consulted: Collection[Path] = (),
    is_left_out: Callable[[Path], bool] | None = None,
) -> Plan:
    """`out` is as the user wrote it, since a closing slash asks for a folder.

    The `consulted` files, such as the glossary, are inputs too, and are never replaced.
    """
    inputs = find_inputs(sources, None if out is None else user_path(out))
    if in_place and (out is not None or any(each.is_stream for each in inputs.files)):
        raise InputError("--in-place needs files to replace, and no --out")
    if is_left_out:
        inputs.skip(lambda each: not each.is_named and is_left_out(each.path), LEFT_OUT)
    if out is None:
        skip_own(inputs, consulted, even_if_named=in_place)
    places: Sequence[Path | None] = [each.path if in_place else None for each in inputs.files]
    with explaining(user_path(out or table or "")):
        if out is not None:
            places = _places_for(inputs, user_path(out), is_folder=out.endswith(("/", os.sep)))
        folder = None if out is None else user_path(out)
        plan = Plan(inputs, places, folder, table and user_path(table), in_place)
        _check(plan, consulted)
    return plan


def skip_own(inputs: Inputs, consulted: Iterable[Path], *, even_if_named: bool = True) -> None:
    """Leave out the command's own lists, and the files to which its output is redirected."""
    lists, printed = _identities(consulted), _identities([1, 2])
    inputs.skip(
        lambda each: (even_if_named or not each.is_named) and identity(each.path) in lists,
        "a list or setting that this command reads",
    )
    inputs.skip(
        lambda each: not each.is_named and identity(each.path) in printed,
        "this command's own output",
    )


def _identities(files: Iterable[Path | int]) -> set[object]:
    return set(map(identity, filter(os.path.isfile, files)))


def _places_for(inputs: Inputs, out: Path, *, is_folder: bool) -> list[Path]:
    real = real_path(out)
    if not (is_folder or real.is_dir() or len(inputs.files) != 1 or inputs.folders):
        return [out]
    if any(each.path is STANDARD_INPUT for each in inputs.files):
        raise InputError(f"{out}: is a folder, and standard input has no name to take there")
    if (real.exists() or is_stream(out)) and not real.is_dir():
        raise InputError(f"{out}: is a file, but several files need a folder to go to")
    places: dict[Path, Path] = {}
    for path, within, _ in inputs.files:
        place = out / (within or path.name)
        if place in places:
            raise InputError(
                f"{places[place]} and {path} would both be written to {place}. "
                "Name the folder that holds them both."
            )
        places[place] = path
    return list(places)


def _check(plan: Plan, consulted: Iterable[Path]) -> None:
    outputs = plan.outputs
    if len(set(map(real_path, outputs))) < len(outputs):
        raise InputError("two of the outputs are the same file. Give each a name of its own.")
    read = _identities([*map(_name_or_descriptor, plan.inputs.files), *consulted])
    for place in filter(None, (*([] if plan.in_place else plan.places), plan.table)):
        if identity(real_path(place)) in read:
            raise InputError(
                f"{place}: is both input and output. Choose another name, or use --in-place."
            )
        if real_path(place).is_dir():
            raise InputError(f"{place}: is a folder, where a file is to be written")
    if None in plan.places and identity(1) in read:
        raise InputError("the standard output goes to one of the inputs. Use --in-place.")


def _name_or_descriptor(file: Input) -> Path | int:
    return 0 if file.path is STANDARD_INPUT else file.path
