"""Word documents. A paragraph is one piece, however many runs Word has split it into."""

import re
from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.archives import Package
from ciqiao.formats.pieces import Found, Piece, Run, Source, Tag
from ciqiao.formats.xml import Element, elements

_TEXT_PARTS = ("header", "footer", "footnotes", "endnotes")
_LANGUAGE = re.compile(r"<(?:\w+:)?lang\s[^<>]*>")
_CHINESE = re.compile(r"""(?<=["'])zh-[\w-]+""")
_CODE_STYLE = re.compile(r"(?i)(source|html|inline)?(code|verbatim|preformatted)(block|char|text)?")
_GAPS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "sym": " ", "oMath": " "}
# Properties, deleted text, ruby notes, and text boxes, whose paragraphs come by themselves.
_NO_TEXT = ("pPr", "rPr", "del", "moveFrom", "rt", "txbxContent")


def scan(package: Package) -> Iterator[Found]:
    main = package.main_part("word/document.xml")
    related = [part for part in package.related(main).values() if part[1] in package]
    texts = [main, *sorted({name for kind, name in related if kind in _TEXT_PARTS})]
    number = 0
    for name in texts:
        source, first = package.source(name), number
        label = "" if name == main else name.rpartition("/")[2].removesuffix(".xml") + ", "
        for paragraph, is_copy in _paragraphs(source):
            number += not is_copy
            runs = list(_runs(paragraph, is_code=False))
            part = f"{label}paragraph {number - first}"
            yield Piece(source, runs, None, xml.escape, is_aside=is_copy, part=part, number=number)
    for name in [*texts, *(name for kind, name in related if kind == "styles")]:
        source = package.source(name)
        for element in _LANGUAGE.finditer(source.text):
            tags = _CHINESE.finditer(source.text, *element.span())
            yield from (Tag(source.piece(*tag.span())) for tag in tags)


def _paragraphs(source: Source) -> Iterator[tuple[Element, bool]]:
    """Also tells if it is the second copy of a text box, which Word keeps for older programs."""
    for outer in elements(source, ("p",)):
        if outer.name == "p":
            yield outer, False
            copies = {p for old in outer.descendants("Fallback") for p in old.descendants("p")}
            yield from ((inner, inner in copies) for inner in outer.descendants("p"))


def _runs(element: Element, *, is_code: bool) -> Iterator[Run]:
    for child in element.children():
        if child.name in ("pPr", "rPr"):
            styles = child.children("pStyle", "rStyle")
            is_code = is_code or any(_CODE_STYLE.fullmatch(style.get("val")) for style in styles)
        if child.name == "t":
            yield from (child.piece().fixed() if is_code else child.piece()).runs
        elif child.name in _GAPS:
            yield Run(_GAPS[child.name], child.start, child.end, fixed=True)
        elif child.name not in (*_NO_TEXT, "p"):
            yield from _runs(child, is_code=is_code)
