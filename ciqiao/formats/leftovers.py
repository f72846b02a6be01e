"""The places where Chinese stays unconverted, and why.

They are whatever Han text lies outside the converted pieces or in their protected stretches, so a
format need do nothing for its leftovers to be listed. It may add their reasons, with `Kept`.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from html import unescape
from itertools import accumulate
from typing import NamedTuple

from ciqiao.formats.japanese import has_kana
from ciqiao.formats.pieces import Kept, Piece, Place, Reason, Source, has_han
from ciqiao.formats.placeholders import Span
from ciqiao.formats.revisions import Edit
from ciqiao.text.script import HAN


class Left(NamedTuple):
    place: Place
    text: str
    reason: Reason


LeftListener = Callable[[Left], None]

_UNIT = r"\\[uU]([3-9][0-9A-Fa-f]{3})"
_WRITTEN_HAN = rf"(?:{HAN}|{_UNIT}|&#[xX][3-9][0-9A-Fa-f]{{3}};|&#[1-4]\d{{4}};)"
_PHRASE = re.compile(rf'{_WRITTEN_HAN}(?:[^\r\n"<>]{{0,40}}?{_WRITTEN_HAN})*+')
_HAN_RUN = re.compile(f"{HAN}+")
_TAG = re.compile(r"<[^<>]*+>")
_PATH = re.compile(r"[\w~.%$-]*(?:[/\\]|:[/\\]|@\w)|\]\(")


def within(piece: Piece, explain: Callable[[Piece, int], Reason | None]) -> Iterator[Left]:
    """What stays of a piece that is converted."""
    text, has_fixed = piece.text, piece.fixed_spans()
    for start, end in piece.protected:
        if han := has_han(text, start, end):
            reason = explain(piece, han.start()) or _reason_of(
                text[start:end],
                "markup" if text[start] in "<&" or has_fixed else "another language",
            )
            yield Left(piece.place(start), text[start:end], reason)


def _reason_of(protected: str, otherwise: Reason) -> Reason:
    if protected.startswith("`"):
        return "code"
    if _PATH.match(protected):
        return "a path"
    if protected[0] in "%{$@#":
        return "a placeholder"
    return "another language" if has_kana(protected) else otherwise


class Reasons:
    """The scanner's explanations, by place. Of two that overlap, the inner one holds."""

    def __init__(self, kept: Iterable[Kept], usual: Reason) -> None:
        self.usual = usual
        self._by_member: dict[str, list[Kept]] = defaultdict(list)
        for one in sorted(kept, key=lambda one: (one.start, -one.end)):
            self._by_member[one.source.member].append(one)
        self._reach = {
            member: list(accumulate((one.end for one in own), max))
            for member, own in self._by_member.items()
        }

    def at(self, member: str, offset: int) -> Reason | None:
        own = self._by_member.get(member, [])
        index = bisect_right(own, offset, key=lambda one: one.start) - 1
        while index >= 0 and self._reach[member][index] > offset:
            if own[index].end > offset:
                return own[index].reason
            index -= 1
        return None

    def in_piece(self, piece: Piece, offset: int) -> Reason | None:
        return self.at(piece.source.member, piece.source_offset(offset))

    def starts(self, member: str) -> list[int]:
        return [one.start for one in self._by_member.get(member, [])]


def passed_over(piece: Piece, reasons: Reasons) -> Iterator[Left]:
    """A piece that is not the file's own text."""
    if han := has_han(piece.text):
        reason: Reason = "a source string" if piece.is_original else "another language"
        yield Left(piece.place(han.start()), piece.text, reasons.in_piece(piece, 0) or reason)


def outside(
    sources: Iterable[Source],
    pieces: Iterable[Piece],
    edits: Mapping[str, Sequence[Edit]],
    reasons: Reasons,
    first: int = 0,
    last: int | None = None,
) -> Iterator[Left]:
    """What lies in no piece, and was not changed to follow one."""
    covered: dict[str, list[Span]] = defaultdict(list)
    for piece in pieces:
        covered[piece.source.member] += piece.source_spans()
    for source in sources:
        text, member = source.text, source.member
        spans = covered[member] + [edit[:2] for edit in edits.get(member, ())]
        if member and not member.endswith("html"):
            # The attributes of Office's parts name fonts and styles, in every document.
            tags = (tag.span() for tag in _TAG.finditer(text) if _PHRASE.search(tag[0]))
            explained = reasons.starts(member)
            spans += (
                (start, end)
                for start, end in tags
                if bisect_right(explained, start - 1) == bisect_right(explained, end - 1)
            )
        done = first
        for start, end in [*sorted(spans), (last or len(text), 0)]:
            if done < start and _may_hold_han(text[done:start]):
                yield from _between(source, done, start, reasons)
            done = max(done, end)


def _may_hold_han(text: str) -> bool:
    return not text.isascii() or "\\" in text or "&#" in text


def unless_followed(places: Iterable[Left], before: str, after: str) -> Iterator[Left]:
    """Without the links and labels that were rewritten between these two states of a page."""
    gone = Counter(_HAN_RUN.findall(before)) if before != after else Counter()
    gone -= Counter(_HAN_RUN.findall(after) if gone else ())
    for left in places:
        own = Counter(_HAN_RUN.findall(left.text))
        if left.reason == "code" or not own & gone:
            yield left
        else:
            gone -= own


def _between(source: Source, start: int, end: int, reasons: Reasons) -> Iterator[Left]:
    for phrase in _PHRASE.finditer(source.text, start, end):
        text = unescape(re.sub(_UNIT, lambda unit: chr(int(unit[1], 16)), phrase[0]))
        if has_han(text):
            reason = reasons.at(source.member, phrase.start()) or reasons.usual
            yield Left(source.place(phrase.start()), text, reason)
