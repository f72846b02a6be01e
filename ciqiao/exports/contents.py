"""What every format takes and gives."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ciqiao.regions import Regions
from ciqiao.runtime.notices import counted
from ciqiao.settings import Settings
from ciqiao.workspace import Workspace

Row = dict[str, Any]
Pair = tuple[str, str]
# Each file's contents, by its name within the folder of exports.
Files = dict[str, bytes]


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the user asked to export."""

    workspace: Workspace
    regions: Regions
    settings: Settings
    # The known pairs and then the others, less those that the options below leave out. A row is
    # keyed by region name. A known pair that was not found has only its terms and `known`.
    pairs: Sequence[Row]
    # The lists as they were given, each pair in the order of `regions`.
    known: Sequence[Pair] = ()
    rejected: Sequence[Pair] = ()
    min_confidence: float = 0
    only_known: bool = False
    # A format that would leave out the pairs that are unsafe in its tool keeps them.
    all_pairs: bool = False
    # A termbase's tags for `regions`, if not their usual ones.
    language_tags: Sequence[str] = ()

    @property
    def terms(self) -> list[Pair]:
        """The two terms of each of `pairs`, in the order of `regions`."""
        first, second = self.regions
        return [(pair[first.name], pair[second.name]) for pair in self.pairs]


@dataclass(frozen=True)
class Contents:
    """A format's files, of which there are none if the workspace has nothing for it."""

    files: Files = field(default_factory=dict)
    # Sentences for the user, such as how many terms were left out and why.
    remarks: Sequence[str] = ()


def text_lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def left_out(file: str, items: Sequence[str], noun: str, why: str) -> list[str]:
    """The remark on what a file cannot hold, if there is any."""
    count = counted(len(items), noun)
    return [f"{file} leaves out {count} {why}, such as {example}." for example in items[:1]]
