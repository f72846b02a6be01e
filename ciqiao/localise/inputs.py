"""From what the user names to the files to convert or check, and the shape of their folders."""

import glob
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.localise.finding import Skipped, entries, fixed_part, matches, nothing_in, source_path
from ciqiao.localise.ignoring import Ignored
from ciqiao.runtime.disk import real_path

STANDARD_INPUT = Path("-")
LEADS_OUT, IGNORED = "a link that leads out of the folder", "in .gitignore"
LEFT_OUT = "excluded by the project"


class Input(NamedTuple):
    path: Path  # as the user would name it
    within: Path | None = None  # its place in the folder that the user named, if any
    is_named: bool = False  # by itself or by its suffix, so that it is text whatever its format

    @property
    def name(self) -> Path:
        return Path("standard input") if self.path is STANDARD_INPUT else self.path

    @property
    def is_stream(self) -> bool:
        return self.path is STANDARD_INPUT or (self.is_named and not self.path.is_file())


class Link(NamedTuple):
    """One that stays within the named folder."""

    path: Path
    within: Path
    target: Path  # also within that folder


@dataclass
class Inputs:
    files: list[Input] = field(default_factory=list)
    folders: list[Input] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def skip(self, is_unwanted: Callable[[Input], bool], reason: str) -> None:
        unwanted = dict.fromkeys(filter(is_unwanted, self.files))
        self.skipped += [Skipped(each.path, reason) for each in unwanted]
        self.files = [each for each in self.files if each not in unwanted]


def find_inputs(
    sources: Sequence[str], out: Path | None = None, *, obey_git: bool = False
) -> Inputs:
    """No source means standard input. Folders and globs leave out an `out` that lies in them."""
    found = Inputs()
    for source in sources or ["-"]:
        try:
            _Search(found, out and real_path(out), obey_git).add(source)
        except OSError as error:
            raise InputError(f"{error.filename or source}: {error.strerror}") from None
    # Two names of one file make two outputs, but are otherwise one text.
    distinct: dict[object, Input] = {}
    for each in sorted(found.files, key=lambda each: not each.is_named):
        name = real_path(each.path.parent) / each.path.name if out else real_path(each.path)
        distinct.setdefault(name, each)
    kept = set(distinct.values())
    found.files = [each for each in dict.fromkeys(found.files) if each in kept]
    found.skipped = [each for each in dict.fromkeys(found.skipped) if each.path not in distinct]
    return found


@dataclass
class _Search:
    found: Inputs
    out: Path | None
    obey_git: bool

    def add(self, source: str) -> None:
        path = STANDARD_INPUT if source == "-" else source_path(source)
        files, skipped = len(self.found.files), len(self.found.skipped)
        if path is STANDARD_INPUT or (path.exists() and not path.is_dir()):
            self.found.files.append(Input(path, is_named=True))
        elif path.is_dir():
            self._add_folder(path)
        elif glob.has_magic(source):
            self._add_matches(path)
        left_out = self.found.skipped[skipped:]
        if len(self.found.files) == files and all(each.reason != IGNORED for each in left_out):
            raise nothing_in(source, left_out)

    def _add_matches(self, pattern: Path) -> None:
        root, walked = real_path(fixed_part(pattern)), set[Path]()
        # `*.log` asks for those files as surely as their names would.
        is_named = not glob.has_magic(pattern.suffix or pattern.name)
        for each in matches(pattern):
            if isinstance(each, Skipped):
                self.found.skipped.append(each)
            elif not real_path(each).is_relative_to(root):
                self.found.skipped.append(Skipped(each, LEADS_OUT))
            elif self._is_output(real_path(each), root):
                continue
            elif walked.intersection(each.parents):
                if is_named and each.is_file():
                    self.found.files.append(Input(each, is_named=True))
            elif each.is_dir():
                walked.add(each)
                self._add_folder(each)
            else:
                self.found.files.append(Input(each, is_named=is_named))

    def _add_folder(self, root: Path) -> None:
        tree = Inputs(skipped=self.found.skipped)
        self._walk(root, Path(), Ignored.above(root) if self.obey_git else None, tree)
        present = {each.within for each in (*tree.files, *tree.folders)}
        for link in tree.links:
            if link.target in present:
                self.found.links.append(link)
            elif link.path.is_file() and not self._is_output(real_path(link.path), real_path(root)):
                tree.files.append(Input(link.path, link.within))
            else:
                self.found.skipped.append(Skipped(link.path, "a link to what is skipped"))
        self.found.files += tree.files
        self.found.folders += tree.folders

    def _walk(self, root: Path, within: Path, ignored: Ignored | None, tree: Inputs) -> None:
        tree.folders.append(Input(root / within, within))
        top, ignored = real_path(root), ignored and ignored.inside(root / within)
        for each in entries(root / within):
            if isinstance(each, Skipped):
                tree.skipped.append(each)
            elif ignored and ignored.has(each):
                tree.skipped.append(Skipped(each, IGNORED))
            elif (real := real_path(each)) != top / within / each.name:
                if real.is_relative_to(top):
                    tree.links.append(Link(each, within / each.name, real.relative_to(top)))
                else:
                    tree.skipped.append(Skipped(each, LEADS_OUT))
            elif not each.is_dir():
                tree.files.append(Input(each, within / each.name))
            elif not self._is_output(real, top):
                self._walk(root, within / each.name, ignored, tree)

    def _is_output(self, real: Path, root: Path) -> bool:
        out = self.out
        is_inner = out is not None and root in out.parents and os.path.isdir(out)  # noqa: PTH112
        return bool(is_inner and out and real.is_relative_to(out))
