"""What `update` needs to know of a format."""

from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ciqiao.errors import InputError
from ciqiao.formats.pieces import Source
from ciqiao.formats.placeholders import Span
from ciqiao.formats.registry import Format
from ciqiao.formats.revisions import Edit, edited
from ciqiao.localise.update.outline import Node, Surroundings
from ciqiao.regions import Region
from ciqiao.settings import Settings


@dataclass
class Dialect(ABC):
    """It serves one source and its target. Most formats need only `outline`."""

    form: Format
    source: Path
    target: Path
    region: Region
    source_region: Region
    settings: Settings
    is_one_file: bool = False

    comment: ClassVar[str] = ""  # a regular expression
    has_header: ClassVar[bool] = True  # a comment at the top is not the first entry's
    line_ends: ClassVar[int] = 1  # between entries, where the target does not show it
    is_indented: ClassVar[bool] = False  # as deep as its entries are nested
    indents_values: ClassVar[bool] = False  # and so are the later lines of a value
    has_escapes: ClassVar[bool] = False  # any character can be written as \uXXXX
    is_page: ClassVar[bool] = False  # the blank lines between its entries mean something
    converts_all: ClassVar[bool] = False  # and not only the entries that are due
    keeps_remains: ClassVar[bool] = False  # whole, if its source went and a person has worked on it

    @abstractmethod
    def outline(self, source: Source) -> Node: ...

    def outlined(self, text: str, path: Path | None = None) -> Node:
        root = self.outline(Source(path or self.target, text))
        Surroundings(text, self.comment, has_header=self.has_header).settle(root)
        return root

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        """The source, as a target that lacks only converting; and the target, with room for it.

        So the source's text stands in the target's column or element, and is marked as unreviewed.
        """
        if self.is_one_file:
            raise self.holds_one_language()
        return source, target

    def holds_one_language(self) -> InputError:
        return InputError(
            f"{self.source}: does not hold {self.source_region.label} text beside its "
            "translations, so name a target apart from it"
        )

    def filled(self, old: Node, text: str, value: Edit, new: Node, newline: str) -> str:
        """An entry of the target, with the new value."""
        return edited(text, [value], old.start, old.end)

    def verbatim(self, node: Node, text: str) -> list[Span]:
        """Where a node's blanks are text, and not layout."""
        return [leaf.value or (leaf.start, leaf.end) for leaf in node.leaves()]

    def finished(self, text: str) -> str:
        return text

    def check(self, text: str) -> None:
        """Parse the result as the proof of `convert` does."""
        deque(self.form.skeleton(Source(self.target, text)), maxlen=0)
