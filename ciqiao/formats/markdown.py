"""Markdown, line by line.

A CommonMark parser is many times slower, gives no columns, and leaves in the bold marks that touch
Chinese punctuation (**注意：**这是).
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.pieces import Escape, Found, Piece, Run, Source, Tag

_FRONT_MATTER = re.compile(
    r"(?:---|\+\+\+)[ \t]*\r?\n(?P<body>(?:[ \t]*(?:#.*)?\r?\n)*+"
    r"""["']?[\w .-]++["']?(?::\s| *=)(?s:.*?))(?<=\n)(?:---|\+\+\+|\.\.\.)[ \t]*(?=[\r\n]|\Z)"""
)
_FRONT_FIELD = re.compile(
    r"^(?:(?P<language>lang|language|locale)|(?:sub|link)?title|description|summary|excerpt"
    r"""|sidebar_label) *[:=] *["']?(?P<value>[^\r\n]*?)["']?(?: +#.*| *)\r?$""",
    re.MULTILINE | re.IGNORECASE,
)
_ITEM = r"[-*+]\s|\d{1,9}[.)]\s"
_FENCE = re.compile(rf"(?:[\s>]|{_ITEM})*+(`{{3,}}+(?!.*`)|~{{3,}})")
_HTML_BLOCK = re.compile(r"\s*<(!--|script\b|style\b|pre\b)", re.IGNORECASE)
_DEFINITION = re.compile(r"^ {0,3}\[([^\]^\n][^\]\n]*+)\]:", re.MULTILINE)
_NO_TEXT = re.compile(
    r"[\s|:=*_>-]*+$|\s*\[[^\]^][^\]]*+\]:\s*(?:<[^<>]*>|\S+)(\s+[\"'(].*)?$"
    r"""|import\s[^"']*["'][^"']*["'];?$"""
)
_LINE_MARKS = re.compile(rf"(?:\s*(?:>|#{{1,6}}(?!#)|{_ITEM}|\[[ xX]\]\s|\[\^\w+\]:))*+")
_QUOTES = re.compile(r"(?: {0,3}> ?)*+")
# What is indented below an item, a note or an admonition is its text, not code.
_CONTAINER = re.compile(rf" *+(?:(?P<item>(?:(?:{_ITEM}) {{0,3}})++)|\[\^|!!!|\?\?\?|=== |: )")
_ADDRESS_BELOW = re.compile(r" {0,3}\[[^\]^][^\]]*+\]:[ \t]*+\r?\n[^\r\n]*+")
_LABEL = r"(?:[^\[\]]++|\[[^\[\]]*+\])*+"
_ADDRESS = r"\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\)"
_TARGET = rf"{_ADDRESS}|\[[^\[\]]++\]"
_INLINE = re.compile(
    r"(?=[\\`<|!\[\]*~_&\s])(?:\\(?P<escaped>[!-/:-@\[-`{-~])"
    r"|(?<!`)(?P<ticks>`++)(?P<code>(?:[^`]++|(?!(?P=ticks)(?!`))`++){1,50}+)(?P=ticks)"
    r"|<(?:code|kbd|samp|tt)\b[^<>]*+>(?P<element>[^<]*+)|(?P<stop>\||<br\s*/?>)"
    r"|<!--(?s:.{0,2000}?)-->|</?[A-Za-z][^<>]*+>|\[\^\w+\]|(?P<page>\[\[[^\[\]]++\]\])"
    rf"|!\[(?P<image>[^\[\]]*+)\](?:{_TARGET})|\[(?P<link>{_LABEL})\](?:{_TARGET})"
    rf"|\]{_ADDRESS}|\[(?P<label>[^\[\]`]++)\](?:\[\])?"
    r"|\*\*+|~~|\*(?P<stressed>[^\s*][^*\n`\[<]*+)\*"
    r"|(?<![A-Za-z0-9_/])_++(?P<underlined>[^\s_][^_\n`\[<]*+)_++(?![A-Za-z0-9])"
    rf"|[ \t]#++[ \t]*+(?![^\r\n])|(?P<reference>{REFERENCE.pattern}))"
)
_SIGNS = {ord(sign): f"\\{sign}" for sign in "\\`*_[]<|"}


def scan(source: Source) -> Iterator[Found]:
    start = 0
    if source.first_line == 1 and (front := _FRONT_MATTER.match(source.text)):
        start = front.end()
        for field in _FRONT_FIELD.finditer(source.text, *front.span("body")):
            piece = source.piece(*field.span("value"), refusing("\"'\\:#"))
            yield Tag(piece) if field["language"] else replace(piece, is_aside=True)
    inline = _Inline({label.casefold() for label in _DEFINITION.findall(source.text)})
    for runs in _paragraphs(source, start):
        paragraph = Piece(source, runs, escape=lambda text: text.translate(_SIGNS))
        yield from (paragraph if runs[0].fixed else inline.read(paragraph)).lines()
        yield from inline.descriptions
        inline.descriptions = []


class _Line(NamedTuple):
    start: int
    text: str
    is_code: bool = False


def _paragraphs(source: Source, first: int) -> Iterator[list[Run]]:
    """Code that a corpus may read, but that must not change, comes as fixed runs."""
    runs: list[Run] = []
    for start, line, is_code in _lines(source, first):
        marked = marks[0] if (marks := _LINE_MARKS.match(line)) else ""
        has_text = len(marked) < len(line) and not _NO_TEXT.match(line)
        if runs and (is_code or not has_text or marked.strip(" >") or line.startswith("|")):
            yield runs
            runs = []
        if has_text:
            if runs:
                runs.append(Run("\n", runs[-1].end, start, fixed=True))
            runs.append(source.run(start + len(marked), start + len(line), fixed=is_code))
            if is_code or "#" in marked:
                yield runs
                runs = []
    if runs:
        yield runs


def _lines(source: Source, hidden_end: int) -> Iterator[_Line]:
    """The lines that are shown. A blank one stands for whatever is not."""
    code_end, indents = 0, _Indents()
    for start, line in source.lines():
        end = start + len(line)
        if start >= max(hidden_end, code_end):
            if indents.is_code(line):
                code_end = end
            if block := _block(source.text, start, line):
                indents.in_paragraph = False
                if block.end and not block.is_shown:
                    hidden_end = block.end
                else:
                    # What is never closed is code to the end, but more likely a slip: it is read.
                    code_end = block.end or len(source.text)
                    hidden_end = start if block.is_shown else end
        if start < hidden_end:
            yield _Line(start, "")
            start = hidden_end
        if start <= end:
            yield _Line(start, source.text[start:end], start < code_end)


class _Indents:
    """How far the text of each open list item is indented."""

    def __init__(self) -> None:
        self.in_paragraph = False
        self._depth, self._widths = 0, [0]

    def is_code(self, line: str) -> bool:
        whole = line.expandtabs(4)
        line = _QUOTES.sub("", whole, count=1)
        depth = whole.count(">", 0, len(whole) - len(line))
        if depth != self._depth and line.strip():
            self.in_paragraph &= depth < self._depth
            self._depth, self._widths = depth, [0]
        indent, was_in_paragraph = len(line) - len(line.lstrip(" ")), self.in_paragraph
        self.in_paragraph = indent < len(line) and line[indent] != "#"
        if indent == len(line):
            return False
        container = _CONTAINER.match(line)
        while indent < self._widths[-1] and (container or not was_in_paragraph):
            self._widths.pop()
        if indent >= self._widths[-1] + 4 and not was_in_paragraph:
            self.in_paragraph = False
            return True
        if container:
            self._widths.append(container.end() if container["item"] else indent + 4)
        return False


class _Block(NamedTuple):
    end: int  # 0 if it is never closed
    is_shown: bool = False


def _block(text: str, start: int, line: str) -> _Block | None:
    """The fenced code, comment or script that a line opens."""
    if fence := _FENCE.match(line):
        closer = rf"[\r\n][ \t>]*+{fence[1]}{fence[1][0]}*+[ \t]*+(?![^\r\n])"
        kind, start = "fence", start + len(line)
    elif opener := _HTML_BLOCK.match(line):
        kind = opener[1].lower()
        closer = "-->" if kind == "!--" else f"(?i)</{kind}>"
    else:
        definition = line.endswith(":") and _ADDRESS_BELOW.match(text, start)
        return _Block(definition.end()) if definition else None
    end = re.compile(closer).search(text, start)
    return _Block(end.end() if end else 0, kind == "pre")


class _Inline:
    def __init__(self, labels: set[str]) -> None:
        self.descriptions: list[Piece] = []
        self._labels = labels

    def read(self, piece: Piece) -> Piece:
        return piece.read(_INLINE, self._meaning)

    def _meaning(self, piece: Piece, match: re.Match[str]) -> Escape | Piece | None:
        kind = match.lastgroup
        if kind is None:
            return None
        if kind in ("escaped", "stop"):
            return Escape(match["escaped"] or "\n")
        if kind == "reference":
            return reference(piece, match)
        inner = piece.cut(*match.span(kind))
        if kind == "image":
            self.descriptions.append(replace(inner, is_aside=True))
            return None
        if kind in ("code", "element", "page"):
            return inner.fixed()
        if kind != "label":
            return self.read(inner)
        # The text of such a link is also the name of its address.
        if inner.text.casefold() in self._labels:
            return inner.fixed()
        before, after = (match.start(), match.start(kind)), (match.end(kind), match.end())
        runs = [*piece.runs_of(*before), *self.read(inner).runs, *piece.runs_of(*after)]
        return piece.with_runs(runs)
