"""Which of a file's pieces are to be converted, and which of those a comment silences."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ciqiao.errors import InputError
from ciqiao.regions import Region
from ciqiao.sources.formats.languages import CHINESE, fit, is_chinese, is_other_han, language_of
from ciqiao.sources.formats.pieces import Found, Piece, Tag, has_han
from ciqiao.sources.formats.placeholders import Span, merged

IGNORE = re.compile(r"ciqiao: ?ignore\b")


def own_text(
    found: Iterable[Found], target: Region, source: Region | None, *, is_parallel: bool
) -> tuple[list[Piece], list[Tag]]:
    """The pieces that should be in the target's wording, and the tags that name their language.

    A file of translations side by side keeps all languages but one: the target's if it has that.
    """
    found = list(found)
    pieces = [p for p in found if isinstance(p, Piece) and not p.is_original and has_han(p.text)]
    tags = [tag for tag in found if isinstance(tag, Tag) and is_chinese(tag.text)]
    sizes: Counter[str] = Counter()
    for piece in pieces:
        if is_chinese(piece.language):
            sizes[language_of(piece.language or "") or CHINESE] += len(piece.text)
    if not sizes:
        return [piece for piece in pieces if not is_other_han(piece.language)], tags
    own = sizes.most_common(1)[0][0]
    if is_parallel:
        # A column that is still empty counts: it is the one to fill, not the one beside it.
        seen = sorted({*sizes, *(language_of(tag.text) or CHINESE for tag in tags)})
        own = _to_convert(pieces[0], seen, target, source)
    unnamed = () if is_parallel else (CHINESE,)
    return (
        [p for p in pieces if not p.language or language_of(p.language) in (own, *unnamed)],
        [tag for tag in tags if language_of(tag.text) in (own, *unnamed)],
    )


def _to_convert(piece: Piece, seen: list[str], target: Region, source: Region | None) -> str:
    for region in filter(None, (target, source)):
        best = max((fit(language, region), language) for language in seen)
        if best[0]:
            return best[1]
    if len(seen) > 1:
        raise InputError(
            f"{piece.source.path}: holds {', '.join(seen)}, and none is {target.tags[0]}. "
            "Save the one to convert as a file of its own."
        )
    return seen[0]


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
