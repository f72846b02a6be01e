"""What an update does to a file, for its user."""

import difflib
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from ciqiao.formats.pieces import Source
from ciqiao.localise.update.authors import ANY
from ciqiao.localise.update.files import FileUpdate
from ciqiao.localise.update.outline import Node
from ciqiao.localise.update.steps import Step

Kind = Literal["added", "changed", "removed", "review"]
KINDS: tuple[Kind, ...] = ("added", "changed", "removed", "review")
LONGEST_NAME = 60


class Change(NamedTuple):
    kind: Kind
    line: int  # in the new text, or 0
    name: str
    reason: str = ""
    is_due: bool = True  # which a review no longer is, once the record lists it

    def shown(self, file: Path) -> str:
        place, reason = f"{file}:{self.line}" if self.line else file, f" ({self.reason})"
        return f"{place}: {self.kind}: {self.name}{reason * bool(self.reason)}"


def changes_in(file: FileUpdate) -> Iterator[Change]:
    assert file.merged
    places, result = file.merged.places, Source(file.target, file.merged.result.text)

    def change(kind: Kind, step: Step, entry: Node) -> Change:
        line = (
            result.place(places[step].start).line if step in places and file.carrier.is_text else 0
        )
        is_due = kind != "review" or step.is_news
        return Change(kind, line, _name(step, entry), step.reason, is_due)

    for step in file.merge.plan.all():
        old = step.target
        if old and step.action == "remove":
            named = [entry for entry in old.entries() if entry.role == "entry"]
            yield from (change("removed", step, each) for each in named)
        elif old and step.reason:
            yield change("review", step, old)
        elif (
            step.action in ("add", "fill") and step in places and step not in file.merged.unchanged
        ):
            entry = places[step]
            # A record's id or a page's rule is not worth a line.
            if old or (entry.role != "fixed" and any(map(str.isalnum, _name(step, entry)))):
                yield change("changed" if old and old.text else "added", step, entry)


def _name(step: Step, entry: Node) -> str:
    """A paragraph is known by its first words."""
    name = step.path.replace("\x04", "|")
    if step.action == "remove" and entry is not step.target:
        name += f"/{entry.key}"
    if ANY in step.path.split("/"):
        name = (entry.strings or [entry.text])[0]
    name = " ".join(name[: 4 * LONGEST_NAME].split())
    return name[:LONGEST_NAME] + "…" * (len(name) > LONGEST_NAME)


def diff_lines(file: FileUpdate) -> Iterator[str]:
    if file.new == file.old:
        return
    name = file.target.as_posix()
    old, new = ("/dev/null" if data is None else name for data in (file.old, file.new))
    if not (file.carrier.is_text and file.merged):
        yield f"Binary files {old} and {new} differ"
        return
    texts = file.carrier.target or "", "" if file.new is None else file.merged.result.text
    before, after = (
        text.replace("\r\n", "\n").removesuffix("\n").split("\n") * bool(text) for text in texts
    )
    yield from difflib.unified_diff(before, after, old, new, lineterm="")
