"""Converting text that arrives in small pieces, a sentence at a time."""

import re
from collections.abc import Callable, Iterable, Iterator

# No conversion adds, drops or moves one of these.
_STOP = re.compile(r"(?<=[\n。！？；])")
_FENCE = re.compile(r"[ \t>]*(?:[-*+] |\d+[.)] )?[ \t]*(`{3,}|~{3,})(.*)")
# The lines just given tell the field and the wording of those that follow.
REMEMBERED_CHARACTERS = 1000
_PAIRS = tuple(zip("{[(<", "}])>", strict=True))


def streamed(pieces: Iterable[str], convert: Callable[[str], str]) -> Iterator[str]:
    before = held = ""
    for piece in pieces:
        held += piece
        if _STOP.search(piece) and (size := _settled(before, held)):
            yield _last(convert, before, held[:size])
            before, held = _remembered(before + held[:size]), held[size:]
    if held:
        yield _last(convert, before, held)


def _settled(before: str, held: str) -> int:
    """How much of what is held no later text can change: whole sentences outside any markup."""
    *sentences, _ = _STOP.split(held)
    size = sum(map(len, sentences))
    line = (before + held[:size]).rpartition("\n")[2]
    is_open = line.count("`") % 2 or any(line.count(a) > line.count(b) for a, b in _PAIRS)
    return held.rfind("\n") + 1 if is_open else size


def _last(convert: Callable[[str], str], before: str, new: str) -> str:
    parts = _STOP.split(convert(before + new))
    return "".join(parts[-len(_STOP.split(new)) :])


def _remembered(text: str) -> str:
    """The last lines, after the line that opened a block of code if they are within one."""
    cut = text.rfind("\n", 0, max(len(text) - REMEMBERED_CHARACTERS, 0)) + 1
    opening = mark = ""
    for line in text[:cut].splitlines(keepends=True):
        if fence := _FENCE.match(line):
            if not opening:
                opening, mark = line, fence[1]
            elif fence[1].startswith(mark) and not fence[2].strip():
                opening = ""
    return opening + text[cut:]
