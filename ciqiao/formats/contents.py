"""The pieces of a file that is parsed whole, and the edits of its source that they come to.

Beside `scan` and `skeleton`, a format's module may have:

    OUTSIDE                  why Chinese stays that is in no piece, where the scan does not say
    stream(source, named)    the scan as a `Stream`, so that few pieces are held at a time
    member_edits(changes)    places the edits of pieces that do not each have their own source
    following(whole, texts)  more edits, by member: of what refers to the pieces that changed
    followed(old, new, site) the same for a page, as its whole new text
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from ciqiao.formats import leftovers, plain
from ciqiao.formats.japanese import has_kana, japanese_among
from ciqiao.formats.languages import retagged
from ciqiao.formats.leftovers import Left
from ciqiao.formats.pieces import Found, Kept, Piece, Source, Stream, Tag, has_han
from ciqiao.formats.registry import Format
from ciqiao.formats.revisions import Edit, Revision, outside_protected, source_edits
from ciqiao.formats.selection import own_text
from ciqiao.formats.silence import MARK, mark_silenced
from ciqiao.regions import Region

if TYPE_CHECKING:
    from ciqiao.formats.archives import Package

# New text for each of these pieces. For plain text, it may be a block's whole new text.
Reviser = Callable[[Sequence[Piece]], Sequence[Revision | str]]
MOST_PIECES = 20_000


class Section:
    """What a scan found in a stretch of a file, or in all of it."""

    def __init__(
        self, contents: "Contents", found: list[Found], own: list[Piece], tags: list[Tag]
    ) -> None:
        self._module, self._whole = contents.form.module, contents.whole
        self._found, self._tags, self._target = found, tags, contents.target
        self.start = 0
        self.end: int | None = None
        if has_kana("".join(texts := [piece.text for piece in own])):
            own = [p for p, stays in zip(own, japanese_among(texts), strict=True) if not stays]
        self._pieces = own

    def batches(self) -> Iterator[Sequence[Piece]]:
        batch: list[Piece] = []
        size = 0
        for piece in self._pieces:
            batch.append(piece)
            size += len(piece.text)
            if size >= plain.LONGEST_BLOCK:
                yield batch
                batch, size = [], 0
        if batch:
            yield batch

    def revisions(self, revise: Reviser) -> Iterator[tuple[Piece, Revision]]:
        for batch in self.batches():
            for piece, new in zip(batch, revise(batch), strict=True):
                assert isinstance(new, Revision)
                yield piece, outside_protected(piece, new)

    def edits(self, revise: Reviser, *, keeps_tags: bool) -> dict[str, list[Edit]]:
        """What to change in each member. A file that is not zipped is one, with no name."""
        module = self._module
        follows = hasattr(module, "following")
        changes: dict[Piece, list[Edit]] = {}
        texts: dict[Piece, str] = {}
        for piece, new in self.revisions(revise):
            if edits := source_edits(piece, new):
                changes[piece] = edits
                if follows:
                    texts[piece] = new.text
        for piece, joint, *_ in () if keeps_tags else self._tags:
            if (tag := retagged(piece.text, self._target, joint)) != piece.text:
                new, whole = Revision(piece.text, [(0, len(piece.text), tag)]), piece.rewritten(tag)
                changes[piece], texts[piece] = [whole] if whole else source_edits(piece, new), tag
        by_member: dict[str, list[Edit]] = defaultdict(list)
        if hasattr(module, "member_edits"):
            by_member.update(module.member_edits(changes))
        else:
            for piece, edits in changes.items():
                by_member[piece.source.member] += edits
        for member, edits in module.following(self._whole, texts).items() if follows else ():
            by_member[member] += edits
        return by_member

    def left(
        self, sources: Iterable[Source], edits: Mapping[str, Sequence[Edit]]
    ) -> Iterator[Left]:
        kept = [one for one in self._found if isinstance(one, Kept)]
        reasons = leftovers.Reasons(
            (k for k in kept if not k.cell), getattr(self._module, "OUTSIDE", "markup")
        )
        pieces, own = [one for one in self._found if isinstance(one, Piece)], set(self._pieces)
        for piece in pieces:
            if piece not in own:
                yield from leftovers.passed_over(piece, reasons)
            elif piece.protected:
                yield from leftovers.within(piece, reasons.in_piece)
        for one in kept:
            if one.cell:
                pieces.append(one.cell)
                yield Left(one.cell.place(0), one.cell.text, one.reason)
        pieces += (one.piece for one in self._found if isinstance(one, Tag))
        yield from leftovers.outside(sources, pieces, edits, reasons, self.start, self.end)


class Contents:
    def __init__(
        self,
        form: Format,
        whole: "Source | Package",
        target: Region,
        source: Region | None,
        text_field: str | None,
    ) -> None:
        self.form, self.whole, self.target = form, whole, target
        self._stream: Stream | None = None
        if hasattr(form.module, "stream") and isinstance(whole, Source) and MARK not in whole.text:
            self._stream = form.module.stream(whole, text_field)
        found = list(self._stream.samples if self._stream else form.scan(whole, text_field))
        is_parallel = form.is_parallel or any(isinstance(t, Tag) and t.is_parallel for t in found)
        texts = (one for one in found if not isinstance(one, Kept))
        own, tags = own_text(texts, target, source, is_parallel=is_parallel)
        self._languages = {None, *(piece.language for piece in own)}
        self._labels = {tag.text for tag in tags}
        if not self._stream:
            mark_silenced(own, [one for one in found if isinstance(one, Piece)])
            self._only = Section(self, found, own, tags)

    def sections(self) -> Iterator[Section]:
        """They follow one another, and cover the whole file."""
        if not self._stream:
            yield self._only
            return
        found: list[Found] = []
        start = size = 0
        for one in self._stream.found(has_han):
            found.append(one)
            if isinstance(one, Piece):
                size += len(one.text)
                if size >= plain.LONGEST_BLOCK or len(found) >= MOST_PIECES:
                    end = one.source_spans()[-1][1]
                    yield self._section(found, start, end)
                    found, start, size = [], end, 0
        yield self._section(found, start, None)

    def _section(self, found: list[Found], start: int, end: int | None) -> Section:
        own = [p for p in found if isinstance(p, Piece) and p.language in self._languages]
        tags = [tag for tag in found if isinstance(tag, Tag) and tag.text in self._labels]
        section = Section(self, found, own, tags)
        section.start, section.end = start, end
        return section

    def batches(self) -> Iterator[Sequence[Piece]]:
        return (batch for section in self.sections() for batch in section.batches())
