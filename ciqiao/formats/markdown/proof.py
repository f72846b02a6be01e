"""All of a page but its text, as markdown-it sees it. Anchors are left out, since they follow."""

import re
from collections.abc import Iterator
from html import escape

from markdown_it.token import Token

from ciqiao.formats.html.proof import markup_skeleton
from ciqiao.formats.markdown import front_matter
from ciqiao.formats.markdown.blocks import body
from ciqiao.formats.markdown.comments import comment_spans
from ciqiao.formats.markdown.parser import is_mdx, parser
from ciqiao.formats.pieces import Source
from ciqiao.formats.revisions import edited

_ANCHOR = re.compile(r"""((?:href|to|link)=["'][^"'#<>]*+)#[^"'<>]*+""")
# Whether `**` makes text bold hangs on the signs beside it, as its writer seldom knows.
_NO_STRUCTURE = ("text", "em_open", "em_close", "strong_open", "strong_close", "s_open", "s_close")
_CODE = ("code_block", "code_inline", "fence", "program")
_HAS_MARKUP = re.compile(r"[`<\[]")


def skeleton(source: Source) -> Iterator[object]:
    if front := front_matter.find(source):
        yield from front_matter.skeleton(source, front)
    mdx = is_mdx(source)
    environment: dict[str, object] = {}
    for token in parser(mdx=mdx, inline=False).parse(body(source), environment):
        yield token.type, token.map, token.info
        if token.type == "fence" and source.code_comments:
            comments = comment_spans(token.content, token.info.strip())
            yield edited(token.content, ((start, end, "") for start, end in comments))
        elif token.type in _CODE:
            yield token.content
        elif token.type == "definition":
            yield token.meta["url"].partition("#")[0]
        elif token.type == "html_block":
            yield from _markup(token.content)
        elif token.type in ("inline", "flow") and _HAS_MARKUP.search(token.content):
            (parsed,) = parser(mdx=mdx, inline=True).parseInline(token.content, environment)
            yield from _inline(parsed.children or [])


def _inline(tokens: list[Token]) -> Iterator[object]:
    for token in tokens:
        if token.type not in _NO_STRUCTURE:
            address = str(token.attrs.get("href") or token.attrs.get("src") or "")
            yield token.type, token.content if token.type in _CODE else address.partition("#")[0]
    if any(token.type == "html_inline" for token in tokens):
        parts = (t.content if t.type == "html_inline" else escape(t.content) for t in tokens)
        yield from _markup("".join(parts))


def _markup(text: str) -> list[object]:
    return markup_skeleton(_ANCHOR.sub(r"\1", text))
