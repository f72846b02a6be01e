"""From new text for a piece to the smallest changes of its source."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ciqiao.formats.pieces import Piece, Run, Spelling
from ciqiao.formats.proof import check_message

# Put this text in place of that from start to end.
Edit = tuple[int, int, str]


class Revision(NamedTuple):
    """New text for a piece. Both parts count offsets in the piece's own text."""

    respelled: str  # as long as the text, with single characters changed
    edits: Sequence[Edit] = ()  # words, which do not overlap; they override `respelled`

    @property
    def text(self) -> str:
        return edited(self.respelled, self.edits) if self.edits else self.respelled


def edited(text: str, edits: Iterable[Edit], first: int = 0, last: int | None = None) -> str:
    parts, done = [], first
    for start, end, new in sorted(edits):
        parts.append(text[done:start])
        parts.append(new)
        done = end
    parts.append(text[done:last])
    return "".join(parts)


def source_edits(piece: Piece, revision: Revision) -> list[Edit]:
    if len(revision.respelled) != len(piece.text):
        raise ValueError("respelled text must be as long as the piece's")
    if revision.respelled == piece.text and not revision.edits:
        return []
    new = revision.text
    if _ascii(new) != _ascii(piece.text):
        check_message(piece, new)
    elif edit := piece.rewritten(new):
        return [edit] * (new != piece.text)
    # Where a piece escapes its Chinese, Chinese that replaces a Latin letter is escaped too.
    usual = next((run.spell for run in piece.runs if run.spell and not run.text.isascii()), None)
    edits = []
    for run, new in _changed_runs(piece, revision):
        if new != run.text and not run.fixed:
            edits.append((run.start, run.end, _spelled(piece, run, new, usual)))
    return edits


def _changed_runs(piece: Piece, revision: Revision) -> Iterator[tuple[Run, str]]:
    done = 0
    for start, end, word in [*sorted(revision.edits), (len(piece.text), len(piece.text), "")]:
        for run in piece.runs_of(done, start):
            yield run, revision.respelled[done : done + len(run.text)]
            done += len(run.text)
        runs = piece.runs_of(start, end)
        if any(run.fixed for run in runs):
            word = piece.text[start:end]
        yield from zip(runs, _shares(word, [len(run.text) for run in runs]), strict=True)
        done = end


def _shares(word: str, sizes: list[int]) -> Iterator[str]:
    """A word that was split across runs is split again, leaving none empty if it can."""
    for index, size in enumerate(sizes, 1):
        later = len(sizes) - index
        size = max(1, min(size, len(word) - later)) if later else len(word)
        yield word[:size]
        word = word[size:]


def _spelled(piece: Piece, run: Run, new: str, usual: Spelling | None) -> str:
    spell = usual if run.text.isascii() else run.spell
    # Signs that were there already are safe, and are not to be escaped afresh.
    is_safe = run.is_literal and _ascii(new) == _ascii(run.text)
    if is_safe and not spell:
        return new
    try:
        return "".join(
            (str if is_safe else piece.escape)("".join(group))
            if is_ascii
            else (spell or str)("".join(group))
            for is_ascii, group in groupby(new, str.isascii)
        )
    except ValueError:
        raise piece.source.error(run.start, f"{new!r} cannot be written there") from None


def _ascii(text: str) -> bytes:
    return text.encode("ascii", "ignore")


def outside_protected(piece: Piece, revision: Revision) -> Revision:
    """The revision without whatever it would change in the piece's protected stretches."""
    spans = piece.protected
    if not spans:
        return revision
    ends = [end for _, end in spans]

    def is_free(edit: Edit) -> bool:
        index = bisect_right(ends, edit[0])
        return index == len(spans) or spans[index][0] >= edit[1]

    kept = ((start, end, piece.text[start:end]) for start, end in spans)
    return Revision(edited(revision.respelled, kept), list(filter(is_free, revision.edits)))
