"""Generated documents, converted, and then read by other people's parsers."""

import random
from urllib.parse import unquote

import html5lib
import pytest
from lxml import etree
from markdown_it import MarkdownIt

from ciqiao.formats import markdown
from ciqiao.formats.documents import open_text
from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.revisions import Revision
from ciqiao.regions import REGIONS

OLD, NEW = "软", "軟"
DOCUMENTS = 300


def converted(text, name):
    def revise(pieces):
        return [Revision(piece.text.replace(OLD, NEW)) for piece in pieces]

    return "".join(open_text(text, name, REGIONS["tw"]).revised_text(revise))


def soups(parts, longest):
    chance = random.Random(1)
    for _ in range(DOCUMENTS):
        yield "".join(chance.choices(parts, k=chance.randint(2, longest)))


def described(element, stays=False, is_code=False):
    """Each thing in a tree, and whether it is text to convert."""
    if not isinstance(element.tag, str):
        yield element.text or "", False
        return
    stays = {"no": True, "yes": False}.get(element.get("translate"), stays)
    is_code = is_code or element.tag in ("pre", "code", "script", "style")
    yield element.tag, False
    for name, value in element.items():
        yield name, False
        yield value, name == "title" and not stays
    yield element.text or "", not (stays or is_code)
    for child in element:
        yield from described(child, stays, is_code)
        yield child.tail or "", not (stays or is_code)


def assert_only_text_changed(document, before, after):
    wanted = [text.replace(OLD, NEW) if is_text else text for text, is_text in before]
    assert [text for text, _ in after] == wanted, document


BLOCKS = "p div li ul dd dt h1 h2 blockquote pre section"
HTML = [
    *[OLD] * 12,
    *(f"<{name}{more}>" for name in BLOCKS.split() for more in ("", " translate=no")),
    *("<div translate='yes'>", f"<br title={OLD} id='{OLD}>'>", f'<img\ntitle = "{OLD}<p>"/>'),
    *("</p>", "</div>", "</ul>", "</section>", "<hr>", "< ", "&", "&amp;", ">", "\n", "<!>"),
    *(f"<!--{OLD}<pre>-->", f"<script>{OLD}<p></script>", f"<textarea><pre>{OLD}</textarea>"),
    *(f"<code>{OLD}<b>{OLD}</b></code>", f"<SPAN TRANSLATE=no>{OLD}</span>"),
    f"<table><tr translate=no><td>{OLD}<tr><td translate=no><p>{OLD}<th>{OLD}</table>",
]


def test_html_is_read_as_html5lib_reads_it():
    def read(text):
        return described(html5lib.parse(text, namespaceHTMLElements=False))

    for soup in soups(HTML, 14):
        page = f"<!DOCTYPE html>{soup}"
        assert_only_text_changed(page, read(page), read(converted(page, "a.html")))


def element(chance, depth):
    name = chance.choice(["a", OLD, f"b{OLD}", "style", "p", "br", "code", "textarea"])
    more = chance.choice(["", f" {OLD}='{OLD}>'", f' title="{OLD}"', " translate='no'"])
    leaves = [OLD, OLD, "&#x8f6f;", "&lt;", "𠮷\r\n", f"<!--<{OLD}>-->", f"<![CDATA[<a {OLD}>&]]>"]
    content = (
        element(chance, depth - 1) if depth and chance.random() < 0.4 else chance.choice(leaves)
        for _ in range(chance.randint(0, 4))
    )
    # A style that holds a rule or a reference is taken for CSS.
    return f"<{name}{more}>{OLD if name == 'style' else ''.join(content)}</{name}>"


def test_xml_is_read_as_lxml_reads_it():
    def read(text):
        return described(etree.fromstring(text.replace("style", "s")))

    chance = random.Random(1)
    for _ in range(DOCUMENTS):
        page = f"<root>{element(chance, 3)}</root>"
        assert_only_text_changed(page, read(page), read(converted(page, "a.xml")))


MARKDOWN = [
    *[f"{OLD}。"] * 14,
    *["\n"] * 6,
    *("\n\n", "\n\n", "\n> ", "\n- ", "\n1. ", "\n    ", "\n  ", "\n\t", "\n# ", "\n===", "\n---"),
    *("\n```", "\n~~~", "\n```\n", " ", " ", "`", "``", "\\", "*", "**", "_", "|", "\n-|-\n"),
    *("[", "]", "![", "(", ")", "](", "][", '"', "<a", ">", "<!--", "-->", "\r\n"),
    *(f"[{OLD}]", f"\n\n[{OLD}]: {OLD}\n\n", f"]({OLD})", f"](<{OLD}> '{OLD}')", f"<ab:{OLD}>"),
]


def tokens_of(tokens):
    for token in tokens:
        yield token.type, False
        yield token.info, False
        yield unquote(token.attrs.get("href") or token.attrs.get("src") or ""), False
        yield token.attrs.get("title", ""), True
        if token.children is not None:
            yield from tokens_of(token.children)
        elif token.type != "html_block":
            yield token.content, token.type == "text"


@pytest.mark.parametrize("longest", [8, 30])
def test_markdown_is_read_as_markdown_it_reads_it(longest):
    def read(text):
        return list(tokens_of(MarkdownIt().enable("table").parse(text)))

    for page in soups(MARKDOWN, longest):
        before = read(page)
        # The text of an autolink is its address.
        before = [(text, is_text and not text.startswith("ab:")) for text, is_text in before]
        assert_only_text_changed(page, before, read(converted(page, "a.md")))


def test_a_corpus_finds_the_text_that_is_converted(tmp_path):
    def lines(page, for_corpus):
        found = markdown.scan(Source(tmp_path / "a.md", page, for_corpus=for_corpus))
        return [one.text for one in found if isinstance(one, Piece) and not one.is_aside]

    starts = ["", "", "- ", "1. ", "> ", "## ", "  - ", "    ", "```\n", "\n", "\n", "***\n"]
    for page in soups(
        [f"{start}{OLD}**好**[a](b)`c`\n" for start in starts] + ["\n", "# 好 #\n"] * 2, 12
    ):
        assert lines(page, True) == lines(page, False), page
