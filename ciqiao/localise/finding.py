"""From what the user names (files, folders and globs) to the files to read."""

import glob
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.drafts import is_draft
from ciqiao.runtime.ledger import DATABASE, is_checkpoint, is_own
from ciqiao.runtime.notices import counted, first_few

# What systems and editors leave in folders, besides names that start with a dot.
_is_litter = re.compile(r"~\$.*|__MACOSX|Thumbs\.db|desktop\.ini", re.DOTALL).fullmatch
_is_bookkeeping = re.compile(r"\.ciqiao.*|\.lock|\.used|\.draft-\w+").fullmatch
_HIDDEN, _OURS, _IRREGULAR = "hidden", "written by ciqiao", "a broken link or no regular file"


class Skipped(NamedTuple):
    """A file or a whole folder that is not read."""

    path: Path
    reason: str


class Found(NamedTuple):
    files: list[Path]
    skipped: list[Skipped]


def find_files(sources: Sequence[str]) -> list[Path]:
    return look_through(sources).files


def look_through(sources: Sequence[str]) -> Found:
    """Every file that the sources name, once each, in a fixed order.

    Folders and globs leave out hidden files and whatever a job wrote, so that a workspace can
    lie inside its own corpus.
    """
    files: dict[Path, None] = {}
    skipped: dict[Skipped, None] = {}
    for source in sources:
        try:
            found = _found_in(source)
        except OSError as error:
            raise InputError(f"{error.filename or source}: {error.strerror}") from None
        files |= dict.fromkeys(file.resolve() for file in found.files)
        skipped |= dict.fromkeys(found.skipped)
    return Found(list(files), [each for each in skipped if each.path not in files])


def describe_skipped(skipped: Sequence[Skipped], where: str = "") -> list[str]:
    """A line for each reason, which counts the files and names the first few."""
    lines = []
    for reason in dict.fromkeys(each.reason for each in skipped):
        paths = [each.path for each in skipped if each.reason == reason]
        folders = {path for path in paths if path.is_dir()}
        numbers = {"file": len(paths) - len(folders), "folder": len(folders)}
        total = " and ".join(counted(number, noun) for noun, number in numbers.items() if number)
        names = first_few([path.name + "/" * (path in folders) for path in paths])
        lines.append(f"Skipped {total} ({names}){where and f' in {where}'}: {reason.rstrip('.')}.")
    return lines


def _found_in(source: str) -> Found:
    path = source_path(source)
    if path.is_file():
        return Found([path], [])
    if path.exists() and not path.is_dir():
        raise InputError(f"{source}: not a regular file. Save it to one first")
    seen: set[Path] = set()
    found: list[Path | Skipped] = []
    for each in [path.resolve()] if path.is_dir() else matches(path):
        found += (
            _walk(each.absolute(), seen) if isinstance(each, Path) and each.is_dir() else [each]
        )
    files = [each for each in found if isinstance(each, Path)]
    skipped = list(dict.fromkeys(each for each in found if isinstance(each, Skipped)))
    if not files:
        raise nothing_in(source, skipped)
    return Found(files, skipped)


def source_path(source: str) -> Path:
    if not source.strip() or "\0" in source:
        raise InputError(f"the source {source!r} names no file, folder or glob")
    return user_path(source)


def nothing_in(source: str, skipped: Sequence[Skipped]) -> InputError:
    if user_path(source).is_dir():
        cause = "the folder holds no files to read"
    else:
        cause = "no file matches" if glob.has_magic(source) else "no such file or folder"
    return InputError(". ".join([f"{source}: {cause}", *describe_skipped(skipped)[:1]]))


def fixed_part(pattern: Path) -> Path:
    """The folder in which a glob starts to search."""
    return Path(*takewhile(lambda part: not glob.has_magic(part), pattern.parts))


def matches(pattern: Path) -> Iterator[Path | Skipped]:
    """The files and folders that a glob matches."""
    fixed = len(fixed_part(pattern).parts)
    for path in sorted(map(Path, glob.glob(str(pattern), recursive=True))):  # noqa: PTH207
        # A pattern matches a hidden name only if it spells out the dot, so that one is wanted.
        steps = [step.absolute() for step in (path, *path.parents) if len(step.parts) > fixed]
        left_out = (_left_out(step, is_in_workspace(step.parent)) for step in reversed(steps))
        yield next(filter(None, left_out), path)


def entries(folder: Path) -> Iterator[Path | Skipped]:
    """The files and folders directly in a folder."""
    in_workspace = is_in_workspace(folder.absolute())
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            is_ours = is_draft(path.name) or (in_workspace and _is_bookkeeping(path.name))
            yield Skipped(path, _OURS if is_ours else _HIDDEN)
        else:
            yield _left_out(path, in_workspace) or path


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path | Skipped]:
    # Links are followed, so they could lead in a circle.
    if (real := folder.resolve()) not in seen:
        seen.add(real)
        for each in entries(folder):
            yield from _walk(each, seen) if isinstance(each, Path) and each.is_dir() else [each]


def _left_out(path: Path, in_workspace: bool) -> Skipped | None:
    if _is_litter(path.name):
        return Skipped(path, _HIDDEN)
    if not (path.is_file() or path.is_dir()):
        return Skipped(path, _IRREGULAR)
    # Elsewhere, a file of ciqiao's is a converted text, which may well be a corpus.
    return Skipped(path, _OURS) if in_workspace and _is_ours(path) else None


def _is_ours(path: Path) -> bool:
    # A killed job of release 0.1 leaves checkpoints that no later job marks.
    is_unmarked = path.parent.name == "checkpoints" and is_checkpoint(path, marked=False)
    return is_unmarked or path.name.startswith(DATABASE) or is_own(path)


def is_in_workspace(folder: Path) -> bool:
    return any((each / DATABASE).exists() for each in (folder, *folder.parents))
