"""Markdown, line by line.

A CommonMark parser is many times slower, gives no columns, and leaves in the bold marks that touch
Chinese punctuation (**注意：**这是).
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from ciqiao.sources.formats.escapes import REFERENCE, reference, refusing
from ciqiao.sources.formats.pieces import Escape, Found, Piece, Run, Source, Tag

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
# What is indented below these is their text. Anywhere else, it is code.
_CONTAINER = re.compile(rf"\s*(?:{_ITEM}|\[\^|!!!|\?\?\?|=== |:|<)")
_LABEL = r"(?:[^\[\]]++|\[[^\[\]]*+\])*+"
_TARGET = r"\((?:[^()\n]|\([^()]*+\))*+\)|\[[^\[\]]++\]"
_INLINE = re.compile(
    r"(?=[\\`<|!\[*~_&\s])(?:\\(?P<escaped>[!-/:-@\[-`{-~])"
    r"|(?<!`)(?P<ticks>`++)(?P<code>(?:[^`]++|(?!(?P=ticks)(?!`))`++){1,50}+)(?P=ticks)"
    r"|<(?:code|kbd|samp|tt)\b[^<>]*+>(?P<element>[^<]*+)|(?P<stop>\||<br\s*/?>)"
    r"|<!--(?s:.{0,2000}?)-->|</?[A-Za-z][^<>]*+>|\[\^\w+\]|(?P<page>\[\[[^\[\]]++\]\])"
    rf"|!\[(?P<image>[^\[\]]*+)\](?:{_TARGET})|\[(?P<link>{_LABEL})\](?:{_TARGET})"
    r"|\[(?P<label>[^\[\]]++)\](?:\[\])?|\*\*+|~~|\*(?P<stressed>[^\s*][^*\n`\[<]*+)\*"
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


def _paragraphs(source: Source, position: int) -> Iterator[list[Run]]:
    """Code that a corpus may read, but that must not change, comes as fixed runs."""
    runs: list[Run] = []
    code_end, in_container = 0, False
    for start, line in source.lines():
        end = start + len(line)
        if end < position:
            continue
        is_code = start < code_end
        if is_code or start < position:
            start = max(start, position)
            line = source.text[start:end]
        elif line.startswith(("    ", "\t")) and not runs and not in_container:
            is_code = True
        elif block := _block(source.text, start, line):
            if runs:
                yield runs
            runs = []
            closed, is_shown = block
            if closed and not is_shown:
                position = closed
            else:
                # What is never closed is code to the end, but more likely a slip: it is read.
                code_end = closed or len(source.text)
            if not is_shown and not 0 < closed <= end:
                continue
            start = min(max(start, position), end)
            line, is_code = source.text[start:end], is_shown
        if line[:1].strip():
            in_container = bool(_CONTAINER.match(line)) or (in_container and bool(runs))
        elif _CONTAINER.match(line) and not is_code:
            in_container = True
        marks = _LINE_MARKS.match(line)
        marked = marks[0] if marks else ""
        has_text = not _NO_TEXT.match(line)
        if runs and (is_code or not has_text or marked.strip(" >") or line.startswith("|")):
            yield runs
            runs = []
        if has_text and start + len(marked) < end:
            if runs:
                runs.append(Run("\n", runs[-1].end, start, fixed=True))
            runs.append(source.run(start + len(marked), end, fixed=is_code))
            if is_code or "#" in marked:
                yield runs
                runs = []
    if runs:
        yield runs


def _block(text: str, start: int, line: str) -> tuple[int, bool] | None:
    """If a line opens code or a comment: where that ends (0 for never), and whether it is read."""
    if fence := _FENCE.match(line):
        closer = rf"[\r\n][ \t>]*+{fence[1]}{fence[1][0]}*+[ \t]*+(?![^\r\n])"
        kind, start = "fence", start + len(line)
    elif opener := _HTML_BLOCK.match(line):
        kind = opener[1].lower()
        closer = "-->" if kind == "!--" else f"(?i)</{kind}>"
    else:
        return None
    end = re.compile(closer).search(text, start)
    return end.end() if end else 0, kind == "pre"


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
