"""A page's text, and where it refers to headings and labels."""

import re
from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.html import names
from ciqiao.formats.html.page import WRAP, Page
from ciqiao.formats.html.reading import read
from ciqiao.formats.markdown import front_matter
from ciqiao.formats.markdown.blocks import Block, Layout
from ciqiao.formats.markdown.comments import comment_spans
from ciqiao.formats.markdown.inline import ADDRESS, TITLE, Inline, Mark
from ciqiao.formats.pieces import Escape, Found, Reason, Run, Source, Tag

_SIGNS = {ord(sign): f"\\{sign}" for sign in "\\`*_[]<|{"}
_DEFINITION = re.compile(
    rf"(?P<label>\[(?:[^\]\\]|\\[\s\S])*+\]):\s*+(?P<address>{ADDRESS})\s*+(?P<title>{TITLE})?"
)
_MARKED = re.compile(r"[\\`<>|\[*~_{#]|\s\s")
_CELL = re.compile(r"(?:[^|\\]|\\\|?)++")
_LINE = re.compile(r"[^\s>][^\r\n]*+")
_ESCAPE = re.compile(r"\\([!-/:-@\[-`{-~])")
_PARAMETER = re.compile(r"""\s([\w-]++)=("[^"]*+"|'[^']*+')""")
_REASONS: dict[str, Reason] = {
    "code": "code",
    "path": "a path",
    "template": "a placeholder",
    "expression": "code",
    "comment": "a comment",
    "address": "a path",
    "label": "a name",
}


def scan(source: Source) -> Iterator[Found]:
    layout = Layout(source)
    front = list(front_matter.scan(source, layout.front)) if layout.front else []
    language = next((one.text for one in front if isinstance(one, Tag)), None)
    reader = _Reader(layout, language)
    yield from front
    for block in layout.blocks:
        reader.read(block)
        yield from reader.page.taken()


def block_marks(layout: Layout, inline: Inline, block: Block) -> list[Mark]:
    """The markup within a block that is neither code nor HTML."""
    marks: list[Mark] = []
    if block.kind == "row":
        done = block.start
        for cell in _CELL.finditer(layout.view, block.start, block.end):
            marks += (Mark("line_end", done, cell.start()), *inline.marks(*cell.span()))
            done = cell.end()
        return [*marks, Mark("line_end", done, block.end)]
    if block.kind != "definition":
        return inline.marks(block.start, block.end)
    if not (parts := _DEFINITION.match(layout.view, block.start, block.end)):
        return []
    marks = [Mark("label", *parts.span("label")), Mark("address", *parts.span("address"))]
    if parts["title"]:
        # [//]: # (This is how comments are written.)
        is_comment = parts["address"] in ("#", "<>")
        marks.append(Mark("comment" if is_comment else "title", *parts.span("title")))
    return marks


def inline_of(layout: Layout, page: Page) -> Inline:
    labels = layout.environment.get("references", {})
    return Inline(layout.view, labels, page.closed_names, is_mdx=layout.is_mdx)


def _escape(text: str) -> str:
    return text.translate(_SIGNS)


class _Reader:
    def __init__(self, layout: Layout, language: str | None) -> None:
        self.page = Page(layout.source, language)
        self._layout, self._source = layout, layout.source
        self._inline = inline_of(layout, self.page)

    def read(self, block: Block) -> None:
        page = self.page
        page.escape = xml.escape if block.kind == "html" else _escape
        if block.kind == "paragraph" and not _MARKED.search(self._source.text, *block[1:3]):
            page.add_text(block.start, block.end)
        elif block.kind == "html":
            for _ in read(page, block.start, block.end, self._layout.view):
                pass
        elif block.kind in ("fence", "program"):
            self._code(block)
        elif block.kind in ("indented", "unclosed"):
            # A corpus reads these, since dumps are often indented or cut short.
            skipped = block.kind == "unclosed"
            for line in list(_LINE.finditer(self._source.text, block.start, block.end))[skipped:]:
                if re.search(r"\w", line[0]):
                    self._add_fixed(*line.span(), "code")
                    page.end_line()
        else:
            self._prose(block)
        page.end_line()

    def _code(self, block: Block) -> None:
        self.page.keep(block.start, block.end, "code")
        if block.kind == "fence" and self._source.code_comments:
            start = self._source.line_starts[block.lines[1]]
            for first, last in comment_spans(self._source.text[start : block.end], block.info):
                self.page.add_aside(self._source.piece(start + first, start + last, refusing("")))

    def _prose(self, block: Block) -> None:
        page, done = self.page, block.start
        depth = page.depth
        for mark in block_marks(self._layout, self._inline, block):
            if block.kind != "definition":
                page.add_text(done, mark.start)
            done = mark.end
            if mark.kind != "hidden":
                self._add(mark)
        if block.kind != "definition":
            page.add_text(done, block.end)
        if block.kind != "flow":
            page.close_unclosed(depth)

    def _add(self, mark: Mark) -> None:
        page, (kind, start, end, _, tag) = self.page, mark
        if kind == "line_end":
            if not (page.joins_lines and WRAP.match(self._layout.view, start)):
                page.end_line()
        elif kind == "escape":
            page.add_runs([Run(self._source.text[end - 1], start, end, spell=_escape)])
        elif kind in ("code", "path", "template"):
            self._add_fixed(start, end, _REASONS[kind])
            if kind == "template":
                self._add_parameters(start, end)
        elif kind == "title":
            self._add_title(start, end)
        elif kind == "image":
            page.enter(page.scope._replace(name="![", is_unseen=True), is_inline=False)
        elif kind == "image_end":
            page.close("![")
        elif tag and tag.is_closing:
            page.close(tag.name)
        elif tag:
            page.open(tag.name, tag.values, is_empty=tag.is_empty)
        elif kind in _REASONS:
            page.keep(start, end, _REASONS[kind])

    def _add_fixed(self, start: int, end: int, reason: Reason) -> None:
        text = self._layout.view[start:end].replace("\r", " ").replace("\n", " ")
        self.page.add_runs([Run(text, start, end)], reason)

    def _add_title(self, start: int, end: int) -> None:
        def escape(text: str) -> str:
            return re.sub(r"""["'()\\]""", r"\\\g<0>", text)

        title = self._source.piece(start + 1, end - 1, escape)
        # Docsify takes its options from a title that starts with a colon.
        if not title.text.startswith(":"):
            title = title.read(_ESCAPE, lambda _, match: Escape(match[1]))
            self.page.add_aside(title.read(REFERENCE, reference))

    def _add_parameters(self, start: int, end: int) -> None:
        """Those of a shortcode are like a component's attributes: {{< figure title="…" >}}."""
        if self._source.text.startswith(("{{<", "{{%", "{% include"), start):
            for found in _PARAMETER.finditer(self._source.text, start, end):
                if names.SHOWN_NAME.search(found[1]):
                    span = found.start(2) + 1, found.end(2) - 1
                    self.page.add_aside(self._source.piece(*span, refusing("\"'\\")))
