"""A page's blocks, with their offsets."""

import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from markdown_it.token import Token

from ciqiao.formats.markdown import front_matter
from ciqiao.formats.markdown.parser import SIMPLE_LINE, is_mdx, parser
from ciqiao.formats.pieces import LINE_END, Source
from ciqiao.formats.revisions import Edit, edited

Kind = Literal[
    "paragraph",
    "heading",
    "row",  # of a table
    "flow",  # MDX's tags and expressions
    "html",
    "definition",  # of a link's label
    "fence",
    "indented",  # code
    "program",  # MDX's statements, and code within a template's tags
    "unclosed",  # a fence, comment or script that runs to the end: code, but more likely a slip
]
_KINDS: dict[str, Kind] = {
    "inline": "paragraph",
    "flow": "flow",
    "html_block": "html",
    "definition": "definition",
    "fence": "fence",
    "code_block": "indented",
    "program": "program",
    "tr_open": "row",
}
_QUOTES = re.compile(r"[ \t>]*+")
_MARKS = re.compile(r"(?:[ \t>]|[-*+][ \t]|\d{1,9}[.)][ \t])*+")
_HASHES = re.compile(r"#+[ \t]*")
_NEVER_CLOSED = re.compile(r"(?is)\s*<(?:!--(?!.*-->)|(script|style)\b(?!.*</\1))")


class Block(NamedTuple):
    """`start` and `end` leave out the marks of quotes, lists and headings around its content."""

    kind: Kind
    start: int
    end: int
    lines: range  # indexes into the source's `line_starts`, with those marks
    info: str = ""  # a heading's tag, or the words after an opening fence


class Layout:
    def __init__(self, source: Source) -> None:
        self.source, self.is_mdx = source, is_mdx(source)
        self.front = front_matter.find(source)
        self.environment: dict[str, Any] = {"for_corpus": source.for_corpus}
        self._masks: list[Edit] = []
        tokens = parser(mdx=self.is_mdx, inline=False).parse(body(source), self.environment)
        self.blocks = list(self._blocks(tokens))
        # The text with blanks for the `>` that start the later lines of a quoted block.
        self.view = edited(source.text, self._masks) if self._masks else source.text

    def _blocks(self, tokens: list[Token]) -> Iterator[Block]:
        before = Token("", "", 0)
        for token in tokens:
            kind = _KINDS.get(token.type)
            if token.type == "simple_lines" and token.map:
                yield from self._simple_lines(range(*token.map))
            elif before.type == "heading_open":
                yield self._heading(before, token)
            elif kind and token.map and before.type not in ("th_open", "td_open"):
                yield self._block(kind, token, range(*token.map))
            before = token

    def _simple_lines(self, lines: range) -> Iterator[Block]:
        start, end = self.source.line_starts[lines[0]], self._line_end(lines[-1])
        for line in SIMPLE_LINE.finditer(self.source.text, start, end):
            yield Block("paragraph", *line.span(1), lines)

    def _line_end(self, line: int) -> int:
        starts, text = self.source.line_starts, self.source.text
        if line + 1 == len(starts):
            return len(text)
        return starts[line + 1] - 1 - text.startswith("\r\n", max(starts[line + 1] - 2, 0))

    def _after(self, marks: re.Pattern[str], start: int) -> int:
        return found.end() if (found := marks.match(self.source.text, start)) else start

    def _heading(self, opening: Token, content: Token) -> Block:
        lines = range(*opening.map or ())
        if not opening.markup.startswith("#"):
            return self._block("heading", content, lines[:-1])._replace(
                lines=lines, info=opening.tag
            )
        start = self._after(_HASHES, self.source.text.index("#", self.source.line_starts[lines[0]]))
        return Block("heading", start, start + len(content.content), lines, opening.tag)

    def _block(self, kind: Kind, token: Token, lines: range) -> Block:
        text, starts = self.source.text, self.source.line_starts
        content = token.content.split("\n")
        if kind in ("paragraph", "heading", "flow", "html"):
            firsts = [self._start_of(line, own) for line, own in zip(lines, content, strict=False)]
        else:
            firsts = [self._after(_MARKS, starts[lines[0]])]
            later = lines[1:] if kind == "definition" else ()
            firsts += (self._after(_QUOTES, starts[line]) for line in later)
        for line, first in zip(lines[1:], firsts[1:], strict=False):
            if text.find(">", starts[line], first) >= 0:
                self._masks.append((starts[line], first, " " * (first - starts[line])))
        has_no_closer = kind == "fence" and len(content) - (not content[-1]) == len(lines) - 1
        if has_no_closer or (kind == "html" and _NEVER_CLOSED.match(token.content)):
            kind = "unclosed"
        return Block(kind, firsts[0], self._line_end(lines[-1]), lines, token.info.strip())

    def _start_of(self, line: int, content: str) -> int:
        """A block's content is the end of each of its lines."""
        start = self.source.line_starts[line]
        written = self.source.text[start : self._line_end(line)].rstrip(" \t")
        return start + max(len(written) - len(content.strip(" \t")), 0)


def body(source: Source) -> str:
    """The text with blank lines in place of its front matter."""
    end = front.end if (front := front_matter.find(source)) else 0
    return "\n" * len(LINE_END.findall(source.text, 0, end)) + source.text[end:]
