"""Comments that silence text: `ciqiao: ignore` for a line, and `ciqiao: off` until `ciqiao: on`."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from ciqiao.formats.pieces import Piece, has_han
from ciqiao.formats.placeholders import Span, merged

MARK = "ciqiao:"
_IGNORE = re.compile(r"ciqiao: ?ignore\b")
# A page that only mentions the switch, as code, does not throw it.
_SWITCH = re.compile(r"ciqiao:(?<!`ciqiao:) ?(on|off)(?![A-Za-z0-9_])(?!(?: ?-->)?`)")


class Silencer:
    """For texts that follow one another: blocks of plain text, or a document's paragraphs."""

    def __init__(self) -> None:
        self._is_off = self._ignores_next = False

    def lines(self, text: str) -> list[Span]:
        if not (self._is_off or self._ignores_next or MARK in text):
            return []
        return merged([*self._ignored_lines(text), *self.switched_off(text)])

    def switched_off(self, text: str) -> list[Span]:
        spans, start = [], 0
        for switch in _SWITCH.finditer(text):
            if self._is_off:
                spans.append((start, switch.start()))
            self._is_off, start = switch[1] == "off", switch.start()
        return merged([*spans, (start, len(text) * self._is_off)])

    def _ignored_lines(self, text: str) -> list[Span]:
        spans = [(0, _line_end(text, 0))] if self._ignores_next else []
        self._ignores_next = False
        for comment in _IGNORE.finditer(text):
            if spans and comment.start() < spans[-1][1] and has_han(text, *spans[-1]):
                continue
            start, end = text.rfind("\n", 0, comment.start()) + 1, _line_end(text, comment.end())
            if not has_han(text, start, end):
                self._ignores_next, end = end == len(text), _line_end(text, end)
            spans.append((start, end))
        return spans


def _line_end(text: str, position: int) -> int:
    return text.find("\n", position) + 1 or len(text)


def mark_silenced(pieces: Sequence[Piece], others: Sequence[Piece] = ()) -> None:
    """`others` are all the file's pieces: a paragraph that is only a switch has no Chinese."""
    silencer = Silencer()
    for piece in others:
        if piece.part:
            off = silencer.switched_off(piece.text)
            piece.silenced = [(0, len(piece.text))] if _IGNORE.search(piece.text) else off
    by_source: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        if not piece.part:
            by_source[id(piece.source)].append(piece)
    for group in by_source.values():
        if MARK in group[0].source.text:
            group.sort(key=lambda piece: piece.runs[0].start)
            _mark_switched(group)
            _mark_ignored(group)


def _mark_switched(group: Sequence[Piece]) -> None:
    off = Silencer().switched_off(group[0].source.text)
    ends = [end for _, end in off]
    for piece in group if off else ():
        spans = []
        for at, run in zip(piece.offsets, piece.runs, strict=False):
            index = bisect_right(ends, run.start)
            while index < len(off) and off[index][0] < run.end:
                start, end = (edge - run.start for edge in off[index])
                size = len(run.text)
                start, end = (max(start, 0), min(end, size)) if run.is_literal else (0, size)
                spans.append((at + start, at + end))
                index += 1
        piece.silenced = merged(spans)


def _mark_ignored(group: Sequence[Piece]) -> None:
    """The comment covers its line, or the next piece if its line holds none."""
    source = group[0].source
    starts = [piece.runs[0].start for piece in group]
    bounds = [*source.line_starts, len(source.text) + 1]
    for comment in _IGNORE.finditer(source.text):
        line = bisect_right(bounds, comment.start())
        first, last = (bisect_left(starts, bound) for bound in bounds[line - 1 : line + 1])
        first -= first > 0 and group[first - 1].runs[-1].end > bounds[line - 1]
        for piece in group[first : max(last, first + 1)]:
            piece.silenced = [(0, len(piece.text))]
