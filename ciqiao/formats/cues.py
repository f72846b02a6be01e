"""The lines of subtitles, which may be in two languages, and may break within a word."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ciqiao.formats.japanese import has_kana, japanese_among
from ciqiao.formats.pieces import Piece, has_han
from ciqiao.formats.placeholders import Span


@dataclass
class Cue:
    key: str
    style: str
    extent: Span
    lines: list[Piece]


def spoken(cues: Sequence[Cue]) -> Iterator[Piece]:
    _mark_japanese(cues)
    for cue in cues:
        groups: list[list[Piece]] = []
        for line in cue.lines:
            if groups and _runs_on(groups[-1][-1], line):
                groups[-1].append(line)
            else:
                groups.append([line])
        for number, group in enumerate(groups):
            piece = group[0].with_runs(run for line in group for run in line.runs)
            piece.key, piece.extent = f"{cue.key}[{number}]", cue.extent
            yield piece


def _mark_japanese(cues: Sequence[Cue]) -> None:
    """Where cues are in two languages, each has its style, or its line of the cue."""
    tracks: dict[tuple[str, int, int], list[Piece]] = defaultdict(list)
    for cue in cues:
        for number, line in enumerate(cue.lines):
            tracks[cue.style, number, len(cue.lines)].append(line)
    for lines in tracks.values():
        verdicts = japanese_among([line.text for line in lines])
        for line, is_japanese in zip(lines, verdicts, strict=True):
            line.language = "ja" if is_japanese else line.language


def _runs_on(line: Piece, later: Piece) -> bool:
    if (
        line.source.for_corpus
        or line.language
        or later.language
        or has_kana(line.text + later.text)
    ):
        return False
    return bool(has_han(line.text[-1:]) and has_han(later.text[:1]))
