"""What is to be done with an entry, or with a group of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from ciqiao.localise.update.outline import Node
from ciqiao.localise.update.record import NONE, Line, State

Action = Literal["keep", "add", "fill", "remove", "withhold"]


@dataclass(eq=False, slots=True)
class Step:
    action: Action
    path: str
    source: Node | None
    target: Node | None
    steps: list["Step"] = field(default_factory=list)  # for a group, in their final order
    state: State = "filled"
    reason: str = ""  # for a review
    is_news: bool = False  # the record does not list it for review yet
    line: Line | None = None
    after: str = NONE

    def all(self) -> Iterator["Step"]:
        yield self
        for step in self.steps:
            yield from step.all()

    @property
    def changes_file(self) -> bool:
        return any(step.action in ("add", "fill", "remove") for step in self.all())
