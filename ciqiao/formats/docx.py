"""Word documents. A paragraph is one piece, however many runs Word has split it into."""

import re
from collections.abc import Iterator, Mapping

from ciqiao.formats import docx_extras, xml
from ciqiao.formats.archives import Package
from ciqiao.formats.pieces import Found, Kept, Piece, Run, Source, Tag, has_han
from ciqiao.formats.revisions import Edit
from ciqiao.formats.xml import Element, elements
from ciqiao.runtime.notices import counted, first_few, warn

_TEXT_PARTS = ("header", "footer", "footnotes", "endnotes")
# Charts, SmartArt, the prompts of content controls that are still empty, and lists' numbers.
_ASIDE_PARTS = ("chart", "diagramData", "diagramDrawing", "glossaryDocument", "numbering")
_LANGUAGE = re.compile(r"<(?:\w+:)?lang\s[^<>]*>")
_INNER = re.compile(r"</(?:\w+:)?p\s*>")
_CHINESE = re.compile(r"""(?<=["'])zh-[\w-]+""")
_CODE_STYLE = re.compile(r"(?i)(source|html|inline)?(code|verbatim|preformatted)(block|char|text)?")
_GAPS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "sym": " ", "oMath": " "}
# Deleted text, ruby notes, and text boxes, whose paragraphs come by themselves.
_NO_TEXT = ("del", "moveFrom", "rt", "txbxContent", "p")
_QUOTING = re.compile(r"\s*(XE|TC|TA|IF|QUOTE|MACROBUTTON|DOCVARIABLE)\s", re.IGNORECASE)


def scan(package: Package) -> Iterator[Found]:
    main = package.main_part("word/document.xml")
    texts = [package.source(main), *_parts(package, main, _TEXT_PARTS)]
    asides, styles = _parts(package, main, _ASIDE_PARTS), _parts(package, main, ("styles",))
    code = {style for source in styles for style in _code_styles(source)}
    number = 0
    for source in [*texts, *asides]:
        first, name = number, source.member.rpartition("/")[2].removesuffix(".xml")
        label = "" if source is texts[0] else f"{name}, "
        is_aside = source in asides
        for paragraph, is_copy in _paragraphs(source):
            number += not is_copy
            part = f"{label}paragraph {number - first}"
            reader = _Paragraph(code)
            for runs in reader.read(paragraph):
                piece = Piece(source, runs, None, xml.escape, part=part, number=number)
                piece.is_aside = is_aside or is_copy
                yield piece
            yield from reader.kept
        yield from docx_extras.shown_attributes(source)
    yield from docx_extras.stored_text(package, main, texts)
    for source in _parts(package, main, ("comments",)):
        yield from (text.kept("a comment") for text in elements(source, ("t",)) if text.name == "t")
    for source in [*texts, *styles]:
        for element in _LANGUAGE.finditer(source.text):
            tags = _CHINESE.finditer(source.text, *element.span())
            yield from (Tag(source.piece(*tag.span())) for tag in tags)


def following(package: Package, texts: Mapping[Piece, str]) -> dict[str, list[Edit]]:
    """Field codes stay, so a field that quotes its text cannot follow."""
    for source in {id(piece.source): piece.source for piece in texts}.values():
        codes = docx_extras.field_codes(source)
        if quoting := [code.strip() for code in codes if _QUOTING.match(code) and has_han(code)]:
            warn(
                f"{package.path}: updating its fields will bring back the old wording of "
                f"{counted(len(quoting), 'field')} ({first_few(quoting)})"
            )
    return {}


def skeleton(package: Package) -> Iterator[object]:
    main = package.main_part("word/document.xml")
    shown = docx_extras.SHOWN_ATTRIBUTES.items()
    free = {"lang/*", *(f"{element}/{name}" for element, names in shown for name in names)}
    kinds = (*_TEXT_PARTS, *_ASIDE_PARTS, "styles")
    for source in [package.source(main), *_parts(package, main, kinds)]:
        yield from xml.skeleton(source, ("t",), free)
    for source in docx_extras.stores(package, main):
        yield from xml.skeleton(source, None, ("*",))


def _parts(package: Package, main: str, kinds: tuple[str, ...]) -> list[Source]:
    related = package.related(main).values()
    names = {package.name_of(name) for kind, name in related if kind in kinds and name in package}
    return [package.source(name) for name in sorted(names - {package.name_of(main)})]


def _code_styles(styles: Source) -> Iterator[str]:
    """A Chinese Word gives styles ids such as `a3`, so their names count too."""
    for style in elements(styles, ("style",)):
        names = (name.get("val").replace(" ", "") for name in style.children("name"))
        if any(_CODE_STYLE.fullmatch(name) or name in ("代码", "程式碼") for name in names):
            yield style.get("styleId")


def _paragraphs(source: Source) -> Iterator[tuple[Element, bool]]:
    """Also tells if it is the second copy of a text box, which Word keeps for older programs."""
    for outer in elements(source, ("p",)):
        if outer.name == "p":
            yield outer, False
        if outer.name == "p" and _INNER.search(source.text, outer.inside, outer.closing):
            copies = {p for old in outer.descendants("Fallback") for p in old.descendants("p")}
            yield from ((inner, inner in copies) for inner in outer.descendants("p"))


class _Paragraph:
    def __init__(self, code_styles: set[str]) -> None:
        self.kept: list[Kept] = []
        self._code_styles = code_styles
        self._parts: list[list[Run]] = [[]]

    def read(self, element: Element, *, is_code: bool = False) -> list[list[Run]]:
        """Bound text stands apart, so that it is converted just as the data that it shows."""
        for child in element.children():
            if child.name in ("pPr", "rPr"):
                is_code = is_code or any(map(self._is_code, child.children("pStyle", "rStyle")))
            elif child.name == "t":
                self._parts[-1] += (child.piece().fixed() if is_code else child.piece()).runs
                self.kept += [child.kept("code")] if is_code else []
            elif child.name in _GAPS:
                self._parts[-1].append(Run(_GAPS[child.name], child.start, child.end, fixed=True))
            elif child.name == "sdt" and docx_extras.is_bound(child):
                self._parts.append([])
                self.read(child, is_code=is_code).append([])
            elif child.name not in _NO_TEXT:
                self.read(child, is_code=is_code)
        return self._parts

    def _is_code(self, style: Element) -> bool:
        name = style.get("val")
        return name in self._code_styles or bool(_CODE_STYLE.fullmatch(name))
