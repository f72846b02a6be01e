"""The files that git is told to ignore, without running git."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ciqiao.runtime.disk import real_path

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec


class Ignored(NamedTuple):
    """The patterns in force in a folder, the nearest first, each with the folder that it is for."""

    rules: tuple[tuple[Path, "GitIgnoreSpec"], ...] = ()

    @classmethod
    def above(cls, folder: Path) -> "Ignored":
        """Those from the top of the repository down. They cannot hide the folder itself."""
        folder, ignored = real_path(folder), cls()
        tops = (each for each in (folder, *folder.parents) if (each / ".git").exists())
        top = next(tops, Path.cwd() if folder.is_relative_to(Path.cwd()) else folder)
        ignored = ignored._with(top, top / ".git/info/exclude")
        for parent in reversed(folder.parents):
            ignored = ignored.inside(parent) if parent.is_relative_to(top) else ignored
        return cls(
            tuple(
                rule for rule in ignored.rules if rule[0] == folder or not cls((rule,)).has(folder)
            )
        )

    def inside(self, folder: Path) -> "Ignored":
        return self._with(real_path(folder), folder / ".gitignore")

    def has(self, path: Path) -> bool:
        for folder, patterns in self.rules:
            name = (real_path(path.parent) / path.name).relative_to(folder).as_posix()
            if (verdict := patterns.check_file(name + "/" * path.is_dir()).include) is not None:
                return verdict
        return False

    def _with(self, folder: Path, file: Path) -> "Ignored":
        if not file.is_file():
            return self
        from pathspec import GitIgnoreSpec

        lines = file.read_text("utf-8-sig", "surrogateescape").splitlines()
        return Ignored(
            ((folder, GitIgnoreSpec.from_lines(filter(_is_pattern, lines))), *self.rules)
        )


def _is_pattern(line: str) -> bool:
    """Git passes over a line that makes no sense."""
    from pathspec import GitIgnoreSpec

    try:
        GitIgnoreSpec.from_lines([line])
    except ValueError:
        return False
    return True
