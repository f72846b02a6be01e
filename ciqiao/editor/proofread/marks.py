"""What stands at each place: the converter's proposal, unless the reader has decided there."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from ciqiao.convert.reviser import Change
from ciqiao.editor.proofread.records import Choice

# Below this, a change is shown apart. So is a finding that is only a note.
SURE = 0.85
State = Literal["sure", "doubtful", "listed", "accepted", "kept", "own"]


class Mark(NamedTuple):
    """Offsets count a paragraph's code points."""

    start: int
    end: int
    text: str | None  # what replaces the stretch, if anything does
    state: State
    change: Change | None  # what the converter proposed

    def shown(self) -> dict[str, Any]:
        facts: dict[str, Any] = self._asdict() | {"change": None}
        if change := self.change:
            facts |= {"proposal": change.replacement, "confidence": change.confidence}
            facts |= {name: getattr(change, name) for name in _REASONS}
        return {name: fact for name, fact in facts.items() if fact not in (None, ())}


_REASONS = ("evidence", "kind", "layer", "chosen", "kept", "alternatives")


def proposed(start: int, end: int, change: Change, *, applies: bool) -> Mark:
    """A finding in a translation is only pointed out. It `applies` once it is accepted."""
    is_sure = change.confidence >= SURE if applies else change.severity == "error"
    state: State = "sure" if is_sure else "doubtful"
    if change.kind == "glossary" and is_sure:
        state = "listed"
    return Mark(start, end, change.replacement if applies else None, state, change)


def decided(proposals: Sequence[Mark], choices: Iterable[Choice], spelt: str) -> list[Mark]:
    """A paragraph's marks, in order. `spelt` is its text with no word changed."""
    marks = list(proposals)
    for choice in choices:
        start, end = choice.start, choice.end
        change = next((mark.change for mark in proposals if mark[:2] == (start, end)), None)
        state: State = "kept" if choice.text == spelt[start:end] else "own"
        if change and choice.text == change.replacement:
            state = "accepted"
        marks = [mark for mark in marks if mark.end <= start or mark.start >= end]
        marks.append(Mark(start, end, choice.text, state, change))
    return sorted(marks, key=lambda mark: mark.start)
