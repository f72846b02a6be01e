"""Pieces of text that remember where each of their characters stands in a file."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import Literal, NamedTuple

from ciqiao.errors import InputError
from ciqiao.formats.japanese import has_kana, japanese_spans
from ciqiao.formats.placeholders import Span, merged, placeholder_spans
from ciqiao.text.script import HAN

Spelling = Callable[[str], str]
has_han = re.compile(HAN).search
LINE_END = re.compile(r"\r\n?|\n")
# Why text stays as it is.
Reason = Literal[
    "code",
    "a path",
    "a placeholder",
    "a key",
    "a name",
    "a comment",
    "a formula",
    "a source string",
    "another language",
    "another field",
    "marked to stay",
    "markup",
]


class Place(NamedTuple):
    """Lines and columns count from 1. In a cell or a paragraph, they count within it."""

    line: int
    column: int
    part: str = ""  # such as `Sheet1!B2`, `paragraph 3` or `OEBPS/one.xhtml`


@dataclass(frozen=True)
class Source:
    """The decoded text of a file, of a block of one, or of a member of a zipped one."""

    path: Path
    text: str
    member: str = ""
    first_line: int = 1
    first_column: int = 1
    for_corpus: bool = False  # only prose is wanted, and nothing is written back
    code_comments: bool = False  # the comments in a page's code are text too

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(end.end() for end in LINE_END.finditer(self.text))]

    def place(self, offset: int) -> Place:
        index = bisect_right(self.line_starts, offset) - 1
        column = offset - self.line_starts[index] + (1 if index else self.first_column)
        return Place(self.first_line + index, column, self.member)

    def error(self, offset: int, cause: str) -> InputError:
        return InputError(f"{self.name}, line {self.place(offset).line}: {cause}")

    @property
    def name(self) -> Path:
        return Path(f"{self.path}/{self.member}") if self.member else self.path

    def run(self, start: int, end: int, *, fixed: bool = False) -> "Run":
        return Run(self.text[start:end], start, end, fixed)

    def piece(self, start: int, end: int, escape: Spelling = str) -> "Piece":
        return Piece(self, [self.run(start, end)] if start < end else [], escape=escape)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line's offset and text."""
        return zip(self.line_starts, LINE_END.split(self.text), strict=True)


class Run(NamedTuple):
    """Text, and the stretch of the source that says it: letter for letter, or as one escape."""

    text: str
    start: int
    end: int
    fixed: bool = False
    spell: Spelling | None = None  # writes other text in the manner of this escape

    @property
    def is_literal(self) -> bool:
        return self.spell is None and len(self.text) == self.end - self.start

    def cut(self, start: int, end: int) -> "Run":
        if self.is_literal:
            return Run(self.text[start:end], self.start + start, self.start + end, self.fixed)
        return self._replace(text=self.text[start:end], fixed=True)


class Escape(NamedTuple):
    """What an escape says."""

    text: str
    spell: Spelling | None = None


class Tag(NamedTuple):
    """Where a file names the language of its own text."""

    piece: "Piece"
    joint: str = "-"  # for when a bare `zh` gains a region
    covers_page: bool = False
    is_parallel: bool = False  # shows a file of any format to hold translations side by side

    @property
    def text(self) -> str:
        return self.piece.text


class Kept(NamedTuple):
    """Why a stretch of the source stays. It only explains: it takes nothing out of any piece."""

    source: Source
    start: int
    end: int
    reason: Reason
    cell: "Piece | None" = None  # which is then listed whole, and by its own place


# What a match becomes: nothing, an escape, or pieces cut from the one that was searched.
Unescaping = Callable[["Piece", re.Match[str]], "Escape | Piece | None"]


@dataclass(eq=False)
class Piece:
    """A message, cell, paragraph or line as its reader sees it. Markup lies between its runs."""

    source: Source
    runs: Sequence[Run]
    language: str | None = None  # as the file writes it
    # Makes new text safe to stand here. Raises ValueError if the format has no way to say it.
    escape: Spelling = str
    is_original: bool = False  # a source string: text of a corpus, but never changed
    is_aside: bool = False  # such as an image's description: converted, but no text of a corpus
    part: str = ""  # where lines and columns of the source would mean nothing to a user
    number: int = 0  # what a corpus cites, if not the line where the text starts
    silenced: Sequence[Span] = ()
    key: str = ""  # names the entry within its file, and is the same in the file's translation
    is_unreviewed: bool = False  # marked as fuzzy, unfinished or in need of review
    extent: Span | None = None  # of its whole entry in the source, with its key

    _protected: list[Span] | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        self.text = "".join([run.text for run in self.runs])

    @cached_property
    def offsets(self) -> list[int]:
        """Where each run starts in the text, and where the last one ends."""
        return [0, *accumulate(len(run.text) for run in self.runs)]

    @property
    def protected(self) -> list[Span]:
        """The stretches of the text that must not change, in order and apart."""
        # cached_property takes a lock, which costs as much as the search of a short text.
        if self._protected is None:
            found = placeholder_spans(self.text)
            more = self.fixed_spans() + (japanese_spans(self.text) if has_kana(self.text) else [])
            self._protected = merged([*more, *found]) if more else found
        return self._protected

    def fixed_spans(self) -> list[Span]:
        if len(self.runs) == 1 and not self.runs[0].fixed:
            return []
        starts = zip(self.offsets, self.runs, strict=False)
        return [(start, start + len(run.text)) for start, run in starts if run.fixed]

    def source_spans(self) -> list[Span]:
        """Where its Chinese is written. A run may stand for a whole element, and say none of it."""
        return [(run.start, run.end) for run in self.runs if has_han(run.text)]

    def rewritten(self, new: str) -> tuple[int, int, str] | None:
        """One edit for a whole new text that has the old one's ASCII, where that is simple."""
        is_simple = len(self.runs) == 1 and self.runs[0].is_literal and not self.runs[0].fixed
        return (self.runs[0].start, self.runs[0].end, new) if is_simple else None

    def source_offset(self, offset: int) -> int:
        index = min(bisect_right(self.offsets, offset), len(self.runs)) - 1
        run = self.runs[index]
        return run.start + (offset - self.offsets[index] if run.is_literal else 0)

    def place(self, offset: int) -> Place:
        if self.part:
            return self._as_source.place(offset)
        return self.source.place(self.source_offset(offset))

    @cached_property
    def _as_source(self) -> Source:
        return Source(self.source.path, self.text, self.part)

    def is_silenced(self, offset: int) -> bool:
        """Whether a `ciqiao: ignore` comment covers this character."""
        index = bisect_right(self.silenced, offset, key=lambda span: span[0])
        return index > 0 and offset < self.silenced[index - 1][1]

    def with_runs(self, runs: Iterable[Run]) -> "Piece":
        # dataclasses.replace takes several times as long.
        piece = object.__new__(type(self))
        piece.__dict__ = {n: value for n, value in vars(self).items() if n not in _DERIVED}
        piece.runs = list(runs)
        piece.__post_init__()
        return piece

    def cut(self, start: int, end: int) -> "Piece":
        return self.with_runs(self.runs_of(start, end))

    def fixed(self) -> "Piece":
        return self.with_runs(run._replace(fixed=True) for run in self.runs)

    def lines(self) -> Iterator["Piece"]:
        """This piece, cut at its line ends."""
        if "\n" not in self.text and "\r" not in self.text:
            yield self
            return
        yield from (self.cut(*line.span()) for line in re.finditer(r"[^\r\n]+", self.text))

    def runs_of(self, start: int, end: int) -> list[Run]:
        runs, offsets = [], self.offsets
        index = bisect_right(offsets, start) - 1
        while start < end and index < len(self.runs) and offsets[index] < end:
            run, first = self.runs[index], offsets[index]
            if start > first or end < offsets[index + 1]:
                run = run.cut(max(start - first, 0), min(end - first, len(run.text)))
            runs.append(run)
            index += 1
        return runs

    def read(self, pattern: re.Pattern[str], unescape: Unescaping | None = None) -> "Piece":
        """This piece with one more layer of syntax taken off. By default, matches are hidden."""
        runs: list[Run] = []
        done = 0
        for match in pattern.finditer(self.text):
            runs += self.runs_of(done, match.start())
            done = match.end()
            meaning = unescape(self, match) if unescape else None
            if isinstance(meaning, Piece):
                runs += meaning.runs
            elif meaning and meaning.text:
                old = self.runs_of(*match.span())
                # An escape with markup inside it cannot be replaced without the markup.
                is_whole = sum(run.end - run.start for run in old) == old[-1].end - old[0].start
                fixed = not is_whole or len(meaning.text) > 1 or any(run.fixed for run in old)
                spell = meaning.spell or self.escape
                runs.append(Run(meaning.text, old[0].start, old[-1].end, fixed, spell))
        return self.with_runs([*runs, *self.runs_of(done, len(self.text))]) if done else self


_DERIVED = frozenset(["offsets", "_protected", "_as_source"])
Found = Piece | Tag | Kept


class Stream(NamedTuple):
    """A scan that can be run again."""

    samples: list[Piece | Tag]  # a Chinese piece and a tag for each language
    # In the order of the source, and without the pieces whose text is not wanted.
    found: Callable[[Callable[[str], object]], Iterator[Found]]


# A line's number, its text, and its language if the file holds several side by side.
Labelled = tuple[int, str, str | None]
