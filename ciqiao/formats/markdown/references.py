"""Links follow the headings that they lead to, and definitions the links that they are named by."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from html import unescape
from urllib.parse import quote, unquote

from markdown_it.common.utils import normalizeReference

from ciqiao.formats.anchors import Anchors
from ciqiao.formats.html.page import Page
from ciqiao.formats.links import Site
from ciqiao.formats.markdown.blocks import Layout
from ciqiao.formats.markdown.inline import Mark
from ciqiao.formats.markdown.parser import parser
from ciqiao.formats.markdown.reading import block_marks, inline_of
from ciqiao.formats.pieces import Source, has_han
from ciqiao.formats.revisions import Edit, edited
from ciqiao.runtime.notices import counted, first_few, warn

_MAY_REFER = re.compile(r"\]:|#[^\s#]")
# In HTML, in a shortcode, in front matter, and in Markdown that CommonMark takes for HTML.
_WRITTEN_LINK = re.compile(
    r"""(?:\b(?:href|to|link|url) ?[=:] ?["']?|\b(?:rel)?ref +"|\]\()([^\s"'<>()]++)"""
)
_ANCHOR = re.compile(
    r"""(?:<|\{\{[<%] *\w+ +")?(?:#(?P<route>/[^?#]*+)\?id"""
    r"""|(?P<page>[^#"]*+)(?:" *[>%]\}\})?(?=#))"""
    r"""[#=](?P<anchor>[^"<>]++)"""
)
_OWN_ID = re.compile(r"""\b(?:id|name)=["']?([^\s"'<>]++)|\{(?::|/\*)? *#([^\s{}]++)""")
_ID_SUFFIX = re.compile(r"\s*\{[^{}]*+\}\s*$")
_HTML_HEADING = re.compile(r"(?is)<h[1-6]\b[^<>]*+>(.{0,1000}?)</h[1-6]")
_SIGN = re.compile(r"\\.|&#|([\[\]#=])")
_BRACKETED = re.compile(r"\[([^\[\]]{1,999}+)\](?!\(|\[[^\]])")


def followed(old: Source, text: str, site: Site | None) -> str:
    """The converted text, with its links mended."""
    new = replace(old, text=text)
    own = cache(lambda: _anchors(old, new))
    site = site or Site([old.path])
    site.learn(old.path, own)
    if site.is_rehearsal or not _MAY_REFER.search(old.text):
        return text
    layout, places = Layout(old), _Places(old, new)
    marks = list(_marks(layout))
    edits = list(_label_edits(layout, marks, places))
    lost: list[str] = []
    for mark in marks:
        link = mark.kind == "address" and _ANCHOR.match(old.text, mark.start, mark.end)
        if not link or not has_han(anchor := unquote(link["anchor"])):
            continue
        page = unquote(link["route"] or link["page"] or "")
        moved = site.moved(old.path, page, anchor) if page else own().moved(anchor)
        sign = places.of(link.start("anchor") - 1)
        if moved is None or (moved != anchor and sign is None):
            lost.append(f"{page}#{anchor}")
        elif moved != anchor and sign is not None:
            written = _in_manner_of(link["anchor"], moved)
            edits.append((sign + 1, sign + 1 + len(link["anchor"]), written))
    if lost:
        warn(
            f"{old.path}: {counted(len(lost), 'link')} to a heading could not be followed "
            f"({first_few(lost)}). Convert linked pages in one run."
        )
    return edited(text, set(edits))


def _in_manner_of(written: str, anchor: str) -> str:
    if not written.isascii():
        return anchor.replace(" ", "%20") if "%20" in written else anchor
    encoded = quote(anchor, safe="-_.~!$&'*+,;=:@")
    return encoded.lower() if re.search("%[a-f]", written) and written.islower() else encoded


def _marks(layout: Layout) -> Iterator[Mark]:
    inline, view = inline_of(layout, Page(layout.source)), layout.view

    def written(start: int, end: int) -> Iterator[Mark]:
        return (Mark("address", *link.span(1)) for link in _WRITTEN_LINK.finditer(view, start, end))

    yield from written(0, layout.front.end if layout.front else 0)
    for block in layout.blocks:
        if block.kind == "html" and not view.startswith(("<!", "<pre", "<script"), block.start):
            yield from written(block.start, block.end)
        elif block.kind in ("paragraph", "heading", "row", "flow", "definition"):
            for mark in block_marks(layout, inline, block):
                yield from written(*mark[1:3]) if mark.kind in ("tag", "template") else [mark]


def _anchors(old: Source, new: Source) -> Anchors:
    layout = Layout(old)
    spans = (b[1:3] for b in layout.blocks if b.kind not in ("fence", "indented", "unclosed"))
    found = (one for span in spans for one in _OWN_ID.finditer(old.text, *span))
    ids = {one[1] or one[2] for one in found}
    return Anchors(list(_headings(layout)), list(_headings(Layout(new))), ids)


def _headings(layout: Layout) -> Iterator[str]:
    md = parser(mdx=layout.is_mdx, inline=True)
    for block in layout.blocks:
        written = layout.view[block.start : block.end]
        if block.kind == "heading":
            tokens = md.parseInline(written, layout.environment)[0].children or []
            text = "".join(t.content for t in tokens if t.type in ("text", "code_inline"))
            yield _ID_SUFFIX.sub("", text) if text.rstrip().endswith("}") else text
        elif block.kind == "html":
            inner = _HTML_HEADING.findall(written)
            yield from (unescape(re.sub("<[^<>]*>", "", text)).strip() for text in inner)


class _Places:
    """Converting keeps lines, and the signs of links within them, so those can be found again."""

    def __init__(self, old: Source, new: Source) -> None:
        self.old, self.new = old, new
        self._signs = cache(self._signs_of)

    def _signs_of(self, line: int) -> list[list[int]]:
        signs = []
        for source in (self.old, self.new):
            start, end, *_ = *source.line_starts[line : line + 2], *[len(source.text)] * 2
            signs.append([s.start() for s in _SIGN.finditer(source.text, start, end) if s[1]])
        return signs

    def of(self, offset: int) -> int | None:
        old, new = self._signs(bisect_left(self.old.line_starts, offset + 1) - 1)
        index = bisect_left(old, offset)
        return new[index] if len(old) == len(new) and old[index : index + 1] == [offset] else None


def _label_edits(layout: Layout, marks: list[Mark], places: _Places) -> Iterator[Edit]:
    """A label takes the new text of its first link. A link that differs then spells it out."""
    uses: dict[str, list[tuple[Mark, int, int]]] = defaultdict(list)
    names: dict[str, str] = {}
    for mark in marks:
        if mark.kind in ("label", "shortcut"):
            is_label = mark.kind == "label"
            first, last = (mark.start, mark.end - 1) if is_label else (mark.opening, mark.start)
            name = " ".join(layout.view[first + 1 : last].split())
            start, end = places.of(first), places.of(last)
            if has_han(name) and start is not None and end is not None:
                names.setdefault(normalizeReference(name), name)
                uses[normalizeReference(name)].append((mark, start + 1, end))
    text = places.new.text
    counts = Counter(map(normalizeReference, _BRACKETED.findall(text) if uses else ()))
    for key, own in uses.items():
        shown = [text[start:end] for mark, start, end in own if mark.kind == "shortcut"]
        name = names[key]
        if shown and "\n" not in shown[0]:
            wanted = normalizeReference(shown[0])
            # Any other text in brackets would become a link too.
            if counts[wanted] == sum(normalizeReference(one) == wanted for one in shown):
                name = shown[0]
        for mark, start, end in own:
            if normalizeReference(text[start:end]) == normalizeReference(name):
                continue
            if mark.kind == "shortcut":
                yield end + 1, end + mark.end - mark.start, f"[{name}]"
            elif name != names[key]:
                yield start, end, name
