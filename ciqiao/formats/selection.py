"""Which of a file's pieces are to be converted, and which of those a comment silences."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ciqiao.errors import InputError
from ciqiao.formats.languages import CHINESE, fit, is_chinese, is_other_han, language_of
from ciqiao.formats.pieces import Piece, Tag, has_han
from ciqiao.formats.placeholders import Span, merged
from ciqiao.regions import Region

IGNORE = re.compile(r"ciqiao: ?ignore\b")


def own_text(
    found: Iterable[Piece | Tag], target: Region, source: Region | None, *, is_parallel: bool
) -> tuple[list[Piece], list[Tag]]:
    """The pieces that should be in the target's wording, and the tags that name their language.

    A file of translations side by side keeps all languages but one: the target's if it has that.
    """
    groups: dict[str, tuple[list[Piece], list[Tag]]] = defaultdict(lambda: ([], []))
    for one in found:
        piece = one.piece if isinstance(one, Tag) else one
        # Each page of a book has a language of its own.
        pieces, tags = groups["" if is_parallel else piece.source.member]
        if isinstance(one, Tag):
            tags += [one] * is_chinese(one.text)
        elif not one.is_original and has_han(one.text):
            pieces.append(one)
    own_pieces: list[Piece] = []
    own_tags: list[Tag] = []
    for pieces, tags in groups.values():
        if any(is_chinese(piece.language) for piece in pieces):
            kept = (
                _of_translations(pieces, tags, target, source)
                if is_parallel
                else _of_page(pieces, tags)
            )
            own_pieces += (p for p in pieces if not p.language or language_of(p.language) in kept)
        else:
            # Word tags its runs by whatever keyboard was in use, so all of its tags are its own.
            kept = {_chinese(tag.text) for tag in tags}
            kept = set() if is_parallel and len(kept) > 1 else kept
            own_pieces += (piece for piece in pieces if not is_other_han(piece.language))
        own_tags += (t for t in tags if _chinese(t.text) in kept and not t.piece.is_original)
    return own_pieces, own_tags


def _of_page(pieces: list[Piece], tags: list[Tag]) -> set[str]:
    """The language that the whole page declares, or else that of most of its text."""
    sizes: Counter[str] = Counter()
    for piece in pieces:
        if not is_other_han(piece.language):
            sizes[_chinese(piece.language)] += len(piece.text)
    declared = (_chinese(tag.text) for tag in tags if tag.covers_page)
    return {next(declared, sizes.most_common(1)[0][0]), CHINESE}


def _of_translations(
    pieces: list[Piece], tags: list[Tag], target: Region, source: Region | None
) -> set[str]:
    # A column that is still empty counts: it is the one to fill, not the one beside it.
    labels = [tag.text for tag in tags if not tag.piece.is_original or fit(tag.text, target)]
    seen = sorted(
        {_chinese(label) for label in [*labels, *(p.language for p in pieces)] if is_chinese(label)}
    )
    for region in filter(None, (target, source)):
        closeness, language = max((fit(language, region), language) for language in seen)
        if closeness:
            return {language}
    if len(seen) > 1:
        raise InputError(
            f"{pieces[0].source.path}: holds {', '.join(seen)}, and none is {target.tags[0]}. "
            "Save the one to convert as a file of its own."
        )
    return set(seen)


def _chinese(label: str | None) -> str:
    return language_of(label or "") or CHINESE


def mark_silenced(pieces: Sequence[Piece]) -> None:
    """`ciqiao: ignore` covers its line, or the next piece if its line holds none."""
    by_source: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        if piece.part:
            piece.silenced = [(0, len(piece.text))] if IGNORE.search(piece.text) else []
        else:
            by_source[id(piece.source)].append(piece)
    for group in by_source.values():
        source = group[0].source
        if not IGNORE.search(source.text):
            continue
        group.sort(key=lambda piece: piece.runs[0].start)
        starts = [piece.runs[0].start for piece in group]
        bounds = [*source.line_starts, len(source.text) + 1]
        for comment in IGNORE.finditer(source.text):
            line = bisect_right(bounds, comment.start())
            first, last = (bisect_left(starts, bound) for bound in bounds[line - 1 : line + 1])
            first -= first > 0 and group[first - 1].runs[-1].end > bounds[line - 1]
            for piece in group[first : max(last, first + 1)]:
                piece.silenced = [(0, len(piece.text))]


def silenced_lines(text: str, *, from_before: bool) -> tuple[list[Span], bool]:
    """The same for a block of plain text. Also tells whether the next block's first line is."""
    spans = [(0, _line_end(text, 0))] if from_before else []
    runs_on = False
    for comment in IGNORE.finditer(text):
        if spans and comment.start() < spans[-1][1] and has_han(text, *spans[-1]):
            continue
        start, end = text.rfind("\n", 0, comment.start()) + 1, _line_end(text, comment.end())
        if not has_han(text, start, end):
            runs_on, end = end == len(text), _line_end(text, end)
        spans.append((start, end))
    return merged(spans), runs_on


def _line_end(text: str, position: int) -> int:
    return text.find("\n", position) + 1 or len(text)
