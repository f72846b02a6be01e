"""A page's open elements, and the lines of text within them. Markdown builds its lines here too."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from ciqiao.formats import xml
from ciqiao.formats.escapes import REFERENCE, reference
from ciqiao.formats.html import names
from ciqiao.formats.html.attributes import Scope, read_attributes
from ciqiao.formats.pieces import Found, Kept, Piece, Reason, Run, Source, Spelling, has_han
from ciqiao.formats.silence import MARK
from ciqiao.text.script import HAN

# An editor that wraps a long line of Chinese does so anywhere, even within a word.
WRAP = re.compile(rf"[\r\n](?<=[^\r\n]{{20}}{HAN}[\r\n])\n?[ \t]*+(?={HAN})")
_CLOSER = re.compile(r"</([^\s<>]{1,100})\s*>")


class Page:
    def __init__(self, source: Source, language: str | None = None) -> None:
        self.source = source
        self.escape: Spelling = xml.escape
        # A corpus cites lines, and a comment silences them, one by one.
        self.joins_lines = not source.for_corpus and MARK not in source.text
        self._found: list[Found] = []
        self._runs: list[Run] = []
        self._scopes = [Scope(language=language)]
        self._depths: dict[str, list[int]] = defaultdict(list)

    @property
    def scope(self) -> Scope:
        return self._scopes[-1]

    @property
    def depth(self) -> int:
        return len(self._scopes)

    @cached_property
    def closed_names(self) -> set[str]:
        """The elements that have a closing tag somewhere."""
        return {name.lower() for name in set(_CLOSER.findall(self.source.text))}

    def taken(self) -> list[Found]:
        """What was found since the last call."""
        found, self._found = self._found, []
        return found

    def add_text(self, start: int, end: int) -> None:
        """Text in which character references count."""
        if self.joins_lines and not self.scope.stays:
            for wrap in WRAP.finditer(self.source.text, start, end):
                self._add_text(start, wrap.start())
                start = wrap.end()
        self._add_text(start, end)

    def _add_text(self, start: int, end: int) -> None:
        if start < end:
            run = self.source.run(start, end)
            if "&" in run.text:
                piece = Piece(self.source, [run], escape=self.escape)
                self.add_runs(piece.read(REFERENCE, reference).runs)
            elif self._runs or not run.text.isspace():
                self.add_runs((run,))

    def add_runs(self, runs: Iterable[Run], reason: Reason | None = None) -> None:
        """With a reason, the text is read but stays."""
        scope = self._scopes[-1]
        if scope.name in names.RUBY_NOTES:
            return
        if not (reason := reason or scope.stays):
            self._runs += runs
            return
        for run in runs:
            self._runs.append(run._replace(fixed=True))
            self.keep(run.start, run.end, reason)

    def add_aside(self, piece: Piece) -> None:
        """Text that is shown apart from the line, such as a link's title."""
        if not self.scope.is_marked and self.scope.reason in (None, "code"):
            piece.language, piece.is_aside = self.scope.language, True
            self._found.append(piece)

    def keep(self, start: int, end: int, reason: Reason) -> None:
        if not self.source.for_corpus and has_han(self.source.text, start, end):
            self._found.append(Kept(self.source, start, end, reason))

    def end_line(self) -> None:
        if self._runs:
            scope = self._scopes[-1]
            piece = Piece(self.source, self._runs, scope.language, self.escape)
            piece.is_aside = scope.is_unseen
            self._found += piece.lines()
            self._runs = []

    def open(self, tag: str, values: Mapping[str, tuple[int, int]], *, is_empty: bool) -> None:
        """`values` tells where each attribute's value stands, with its quotation marks."""
        name = tag.lower()
        for ended, walls in names.ENDED_BY.get(name, ()):
            self._end_within(ended, walls)
        outer = self._scopes[-1]
        reason: Reason | None = (
            "code" if name in names.CODE or name in names.PROGRAMS else outer.reason
        )
        is_unseen = outer.is_unseen or name in names.UNSEEN
        scope = Scope(name, outer.language, reason, outer.is_marked, is_unseen)
        if values:
            scope = read_attributes(self.source, tag, values, scope, self._found)
        if not is_empty and name not in names.VOID:
            self.enter(scope, is_inline=name in names.INLINE)
        elif name not in names.INLINE:
            self.end_line()

    def enter(self, scope: Scope, *, is_inline: bool) -> None:
        if not is_inline or scope.language != self._scopes[-1].language:
            self.end_line()
        self._depths[scope.name].append(len(self._scopes))
        self._scopes.append(scope)

    def leave(self, *, is_inline: bool) -> None:
        if not is_inline:
            self.end_line()
        self._close_from(len(self._scopes) - 1)

    def close(self, tag: str) -> None:
        name = tag.lower()
        if name not in names.INLINE:
            self.end_line()
        if depths := self._depths.get(name):
            self._close_from(depths[-1])

    def close_unclosed(self, depth: int) -> None:
        """Of what a Markdown paragraph opened, only blocks that are closed later outlive it."""
        self.end_line()
        for index in range(depth, self.depth):
            name = self._scopes[index].name
            if name in names.INLINE | names.CODE | names.PROGRAMS or name not in self.closed_names:
                self._close_from(index)
                return

    def _end_within(self, ended: frozenset[str], walls: frozenset[str]) -> None:
        while depth := self._deepest(ended):
            if depth < len(self._scopes) - 1 and self._deepest(walls - ended) > depth:
                return
            if self._scopes[depth].name not in names.INLINE:
                self.end_line()
            self._close_from(depth)

    def _deepest(self, among: frozenset[str]) -> int:
        deepest = 0
        for name in among:
            if (depths := self._depths.get(name)) and depths[-1] > deepest:
                deepest = depths[-1]
        return deepest

    def _close_from(self, depth: int) -> None:
        while len(self._scopes) > depth:
            if self._scopes[-1].language != self._scopes[-2].language:
                self.end_line()
            self._depths[self._scopes.pop().name].pop()
