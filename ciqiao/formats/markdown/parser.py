"""CommonMark with tables, and the blocks that site generators add to it."""

import re
from bisect import bisect_left
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, blockquote, html_block

from ciqiao.formats.markdown.jsx import Jsx
from ciqiao.formats.pieces import Source

_INTERRUPTS = ["paragraph", "reference", "blockquote"]
# What is indented below an admonition, a tab, a note or a definition is its text, not code.
_CONTAINER = re.compile(r"""(?:!!!|\?\?\?\+?) *\w|===[+!]* +["']|\[\^[^\]\s]++\]:|:[ \t]""")
_STATEMENT = re.compile(r"(?:import|export)[ {*]")
_SURE_STATEMENT = re.compile(
    r"""import\s(?:[\w\s{},*$]{1,2000}?\bfrom\s*)?["'][^"'\n]+["'];?[ \t]*$"""
    r"|export (?:(?:const|let|var) [\w$]+ *=|(?:default )?function\b|default [{(])",
    re.MULTILINE,
)
_SURE_MDX = re.compile(r"""^import \w+ from ["']@(?:theme|site)/""", re.MULTILINE)
_TEMPLATE_CODE = re.compile(r"\{(?:%-? *(highlight|codeblock|code)|\{[<%] *(highlight))\s")
_TEMPLATE_END = re.compile(r"\{(?:%-? *end|\{[<%] */ *)(?:highlight|code)")
# HTML that ends where it is closed, and not at a blank line.
_RAW_HTML = re.compile(r"<(?:[!?]|(?i:script|pre|style|textarea)(?![^\s>]))")
SIMPLE_LINE = re.compile(r"(?:[-*+>] |\d++[.)] |#{1,6} )?+((?:\*\*|\w|[^\0-\x7f])[^\r\n]*+)")
# None that is followed by what may belong to it: the rest of an item, an underline or a rule.
_SIMPLE_LINES = re.compile(
    r"(?:(?!import|export|\*\*\*|__|#.*#[ \t]*+\n|(?:[-*+]|\d++[.)]) .*+\n(?:[^\0-\x7f]|[A-Za-z]))"
    rf"{SIMPLE_LINE.pattern}\n++(?![ \t=|:]|--)){{1,1000}}"
)
_MOST_LAZY_LINES = 10
_BLANKS = re.compile(r"[ \t]*")


def is_mdx(source: Source) -> bool:
    """Docusaurus reads `.md` as MDX too."""
    is_named = ".mdx" in source.path.name.lower()
    return is_named or ("from " in source.text and bool(_SURE_MDX.search(source.text)))


@cache
def parser(*, mdx: bool, inline: bool) -> MarkdownIt:
    md = MarkdownIt("commonmark", {"inline_definitions": True, "maxNesting": 40})
    md.enable(["table", "strikethrough"])
    rules = md.block.ruler
    rules.before("table", "simple", _simple)
    rules.before("reference", "container", _container, {"alt": _INTERRUPTS})
    rules.before("reference", "statement", _mdx_statement if mdx else _statement)
    rules.before("reference", "template_code", _template_code, {"alt": _INTERRUPTS})
    rules.at("blockquote", _quote, {"alt": [*_INTERRUPTS, "list"]})
    rules.at("html_block", _mdx_flow if mdx else _html, {"alt": _INTERRUPTS})
    md.disable(["code"] * mdx + ["inline", "text_join"] * (not inline))
    return md


def _first(state: StateBlock, line: int) -> int:
    return state.bMarks[line] + state.tShift[line]


def _opens(pattern: re.Pattern[str], state: StateBlock, line: int) -> bool:
    return bool(pattern.match(state.src, _first(state, line))) and not state.is_code_block(line)


def _jsx(state: StateBlock) -> Jsx:
    if "jsx" not in state.env:
        state.env["jsx"] = Jsx(state.src)
    return state.env["jsx"]


def _push(state: StateBlock, kind: str, line: int, end: int) -> bool:
    token = state.push(kind, "", 0)
    token.map, token.content = [line, end], state.getLines(line, end, state.blkIndent, False)
    state.line = end
    return True


def _line_after(state: StateBlock, line: int, offset: int) -> int:
    return min(bisect_left(state.eMarks, offset, line) + 1, state.lineMax)


def _simple(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    """Only for speed. A corpus takes lines one by one, so most need no parsing into blocks."""
    if state.level or not state.env.get("for_corpus"):
        return False
    if not (lines := _SIMPLE_LINES.match(state.src, state.bMarks[line])):
        return False
    state.line = _line_after(state, line, lines.end() - 1)
    state.push("simple_lines", "", 0).map = [line, state.line]
    return True


def _quote(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    """The parser looks ahead over all lines without a `>`, anew for each quote among them."""
    if not state.src.startswith(">", _first(state, line)):
        return False
    end, unmarked = line + 1, 0
    while not silent and end < limit and unmarked < _MOST_LAZY_LINES and not state.isEmpty(end):
        unmarked += state.src[_first(state, end)] != ">"
        end += 1
    return blockquote(state, line, end if unmarked == _MOST_LAZY_LINES else limit, silent)


def _container(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    if not (opens := _opens(_CONTAINER, state, line)) or silent:
        return opens
    outer = state.blkIndent
    state.push("container_open", "", 1).map = [line, line + 1]
    _push(state, "inline", line, line + 1)
    state.blkIndent = max(outer, state.sCount[line]) + 4
    state.md.block.tokenize(state, line + 1, limit)
    state.blkIndent = outer
    state.push("container_close", "", -1)
    return True


def _statement(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    return _opens(_SURE_STATEMENT, state, line) and _mdx_statement(state, line, limit, silent)


def _mdx_statement(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    if state.level or state.sCount[line] or not _opens(_STATEMENT, state, line):
        return False
    end = _jsx(state).statement_end(state.bMarks[line])
    return _push(state, "program", line, _line_after(state, line, end))


def _template_code(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    """Jekyll, Hexo and Hugo have tags of their own for code."""
    if not _opens(_TEMPLATE_CODE, state, line) or "has_no_end" in state.env:
        return False
    if not (closer := _TEMPLATE_END.search(state.src, state.bMarks[line])):
        state.env["has_no_end"] = True
        return False
    end = min(_line_after(state, line, closer.end()), limit)
    return silent or _push(state, "program", line, end)


def _html(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    """Many renderers see fenced code in a <details> with no blank line before it."""
    if not state.src.startswith("<", _first(state, line)):
        return False
    if silent or _opens(_RAW_HTML, state, line):
        return html_block(state, line, limit, silent)
    end = line + 1
    while end < limit and not state.isEmpty(end):
        if state.src.startswith(("```", "~~~"), _first(state, end)):
            break
        end += 1
    return html_block(state, line, end, silent)


def _mdx_flow(state: StateBlock, line: int, limit: int, silent: bool) -> bool:
    """Tags and expressions on lines of their own. Unlike HTML, they leave what follows Markdown."""
    if _opens(_RAW_HTML, state, line):
        return html_block(state, line, limit, silent)
    text, position, jsx = state.src, _first(state, line), _jsx(state)
    is_quoted = state.bMarks[line] > 0 and text[state.bMarks[line] - 1] != "\n"
    last = state.eMarks[line if is_quoted else limit - 1]
    while text.startswith(("<", "{"), position):
        if text[position] == "{":
            end = jsx.expression_end(position, last)
        else:
            end = tag.end if (tag := jsx.tag(position, last)) else 0
        if not end or not (blanks := _BLANKS.match(text, end)):
            break
        position = blanks.end()
    if position < state.eMarks[line]:
        return False
    return silent or _push(state, "flow", line, _line_after(state, line, position))
