"""Pages and subtitles, whose entries are blocks of lines."""

import re
from itertools import count

from ciqiao.formats import registry
from ciqiao.formats.markdown.blocks import Layout
from ciqiao.formats.pieces import Source
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node, whole

_LINE = re.compile(r"[^\r\n]*\S[^\r\n]*")
_CODE = ("fence", "indented", "program", "unclosed", "definition")
_MARKS = re.compile(r"[ \t>]*+(?:([-*+]|\d{1,9}[.)])[ \t])?")
_NOT_PROSE = re.compile(r"`[^`\n]*`|\]\([^()\s]*\)|<[^<>\n]*>|[*_#>\[\]]+")
_TIMING = r"[ \t]*\d[\d:.,]+[ \t]*-->[ \t]*[\d:.,]*"
_CUE = re.compile(rf"(?:(?<![^\n])(?P<number>\d+)[ \t]*\r?\n)?(?<![^\n])(?P<timing>{_TIMING})")
_BLOCK = re.compile(r"\S(?:[^\r\n]*+\r?\n(?=[ \t]*\S))*+[^\r\n]*+")
_EVENT = re.compile(r"(?:Dialogue|Comment):[^,]*,([^,]*,[^,]*),(?:[^,]*,){6}(.*)")


class Lines(Dialect):
    is_page = keeps_remains = True

    def outline(self, source: Source) -> Node:
        nodes = []
        for line in _LINE.finditer(source.text):
            node = Node("", *line.span(), line[0], [line[0].strip()])
            if self.form is registry.ASS:
                event = _EVENT.match(line[0])
                node.kind = line[0].partition(":")[0]
                node.key, node.strings = (event[1], [event[2]]) if event else (node.kind, [])
            nodes.append(node)
        return whole(source.text, nodes, is_ordered=True)

    def check(self, text: str) -> None:
        if self.form is not registry.PLAIN:
            super().check(text)


class Markdown(Dialect):
    """Its paragraphs, headings, items, rows and code. Any other line is an entry too."""

    is_page = keeps_remains = converts_all = True
    line_ends = 2

    def outline(self, source: Source) -> Node:
        layout, text, starts = Layout(source), source.text, [*source.line_starts, len(source.text)]
        done = layout.front.end if layout.front else 0
        nodes = [Node("front", 0, done, text[:done], kind="front matter")] * bool(done)
        for block in layout.blocks:
            start = max(starts[block.lines.start], done)
            nodes += _other_lines(text, done, start)
            done = max(start, len(text[start : starts[block.lines.stop]].rstrip("\r\n")) + start)
            if own := text[start:done]:
                marks = _MARKS.match(own)
                is_item = block.kind == "paragraph" and marks and marks[1]
                prose = _NOT_PROSE.sub("", " ".join(text[block.start : block.end].split()))
                strings = [] if block.kind in _CODE else [prose]
                nodes.append(
                    Node("", start, done, own, strings, kind="item" if is_item else block.kind)
                )
        return whole(text, [*nodes, *_other_lines(text, done, len(text))], is_ordered=True)


def _other_lines(text: str, start: int, end: int) -> list[Node]:
    lines = _LINE.finditer(text, start, end)
    return [Node("", *line.span(), line[0], kind=_signs(line[0])) for line in lines]


def _signs(line: str) -> str:
    return "|" if "|" in line else line.strip()[0]


class Subtitles(Dialect):
    """A cue's number is no part of it: if they counted up before, they do afterwards."""

    is_page = keeps_remains = True
    line_ends, _counts_up = 2, False

    def outline(self, source: Source) -> Node:
        nodes = []
        for block in _BLOCK.finditer(source.text):
            cue = _CUE.search(block[0])
            node = Node("", *block.span(), block[0], kind=block[0].split()[0])
            if cue:
                node.key, node.kind = "".join(cue["timing"].split()), "cue"
                node.strings = [" ".join(block[0][cue.end() :].splitlines()[1:])]
                if cue["number"] and not cue.start():
                    node.text = block[0][cue.start("timing") :]
            nodes.append(node)
        return whole(source.text, nodes, is_ordered=True)

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        numbers = [cue["number"] for cue in _CUE.finditer(target or "")]
        self._counts_up = numbers == [str(number + 1) for number in range(len(numbers))]
        return super().prepared(source, target)

    def finished(self, text: str) -> str:
        if not self._counts_up:
            return text
        numbers = count(1)
        return _CUE.sub(lambda cue: re.sub(r"^\d+(?=\s)", str(next(numbers)), cue[0]), text)
