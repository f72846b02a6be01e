"""The pieces of a file that is parsed whole, and the edits of its source that they come to.

Beside `scan` and `skeleton`, a format's module may have:

    member_edits(changes)    places the edits of pieces that do not each have their own source
    following(whole, texts)  more edits, by member: of what refers to the pieces that changed
    followed(old, new, site) the same for a page, as its whole new text
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from ciqiao.formats import leftovers
from ciqiao.formats.languages import retagged
from ciqiao.formats.leftovers import Left
from ciqiao.formats.pieces import Kept, Piece, Source, Tag
from ciqiao.formats.plain import LONGEST_BLOCK
from ciqiao.formats.registry import Format
from ciqiao.formats.revisions import Edit, Revision, outside_protected, source_edits
from ciqiao.formats.selection import own_text
from ciqiao.formats.silence import mark_silenced
from ciqiao.regions import Region

if TYPE_CHECKING:
    from ciqiao.formats.archives import Package

# New text for each of these pieces. For plain text, it may be a block's whole new text.
Reviser = Callable[[Sequence[Piece]], Sequence[Revision | str]]


class Contents:
    def __init__(
        self,
        form: Format,
        whole: "Source | Package",
        target: Region,
        source: Region | None,
        text_field: str | None,
    ) -> None:
        self.form, self._whole, self._target = form, whole, target
        self._kept: list[Kept] = []
        self._found: list[Piece | Tag] = []
        for one in form.scan(whole, text_field):
            if isinstance(one, Kept):
                self._kept.append(one)
            else:
                self._found.append(one)
        is_parallel = form.is_parallel or any(
            isinstance(one, Tag) and one.is_parallel for one in self._found
        )
        self._pieces, self._tags = own_text(self._found, target, source, is_parallel=is_parallel)
        mark_silenced(self._pieces, [one for one in self._found if isinstance(one, Piece)])

    def batches(self) -> Iterator[Sequence[Piece]]:
        batch: list[Piece] = []
        size = 0
        for piece in self._pieces:
            batch.append(piece)
            size += len(piece.text)
            if size >= LONGEST_BLOCK:
                yield batch
                batch, size = [], 0
        if batch:
            yield batch

    def revisions(self, revise: Reviser) -> Iterator[tuple[Piece, Revision]]:
        for batch in self.batches():
            for piece, new in zip(batch, revise(batch), strict=True):
                assert isinstance(new, Revision)
                yield piece, outside_protected(piece, new)

    def edits(self, revisions: Iterable[tuple[Piece, Revision]]) -> dict[str, list[Edit]]:
        """What to change in each member. A file that is not zipped is one, with no name."""
        module = self.form.module
        follows = hasattr(module, "following")
        changes: dict[Piece, list[Edit]] = {}
        texts: dict[Piece, str] = {}
        for piece, new in (*revisions, *self._retagged()):
            if edits := source_edits(piece, new):
                changes[piece] = edits
                if follows:
                    texts[piece] = new.text
        by_member: dict[str, list[Edit]] = defaultdict(list)
        if hasattr(module, "member_edits"):
            by_member.update(module.member_edits(changes))
        else:
            for piece, edits in changes.items():
                by_member[piece.source.member] += edits
        for member, edits in module.following(self._whole, texts).items() if follows else ():
            by_member[member] += edits
        return by_member

    def _retagged(self) -> Iterator[tuple[Piece, Revision]]:
        for tag in self._tags:
            if (new := retagged(tag.text, self._target, tag.joint)) != tag.text:
                yield tag.piece, Revision(tag.text, [(0, len(tag.text), new)])

    def left(
        self, sources: Iterable[Source], edits: Mapping[str, Sequence[Edit]]
    ) -> Iterator[Left]:
        reasons, own = leftovers.Reasons(self._kept), set(self._pieces)
        pieces = [one for one in self._found if isinstance(one, Piece)]
        for piece in pieces:
            if piece in own:
                yield from leftovers.within(piece, reasons.in_piece)
            else:
                yield from leftovers.passed_over(piece, reasons)
        pieces += (one.piece for one in self._found if isinstance(one, Tag))
        yield from leftovers.outside(sources, pieces, edits, reasons)
