"""What Word shows but keeps outside paragraphs: in attributes, properties and bound data."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ciqiao.errors import InputError
from ciqiao.formats import xml
from ciqiao.formats.archives import Package
from ciqiao.formats.pieces import Piece, Source, has_han
from ciqiao.formats.xml import Element, elements

SHOWN_ATTRIBUTES = {
    "lvlText": ("val",),  # automatic numbering
    "docPr": ("descr", "title"),  # a picture's description
    "cNvPr": ("descr", "title"),
    "shape": ("alt",),
    "textpath": ("string",),  # watermarks and WordArt
    "hyperlink": ("tooltip",),
    "listItem": ("displayText",),  # choices and labels of forms
    "listEntry": ("val",),
    "alias": ("val",),
    "tblCaption": ("val",),
    "tblDescription": ("val",),
}
_MAY_SHOW = re.compile(rf":(?:{'|'.join(SHOWN_ATTRIBUTES)})\s[^<>\x80-\U0010ffff&]*+[^<>]")
_STORES = ("core-properties", "extended-properties", "custom-properties", "customXml")
_ABOUT = ("title", "subject", "keywords", "description", "category", "contentStatus")
# For these controls, the data holds a value that stands for the text.
_NOT_TEXT = ("dropDownList", "comboBox", "date", "checkbox", "picture")
_STEP = re.compile(r"/(@?)(?:[^/:\[]+:)?([^/\[]+)(?:\[(\d{1,9})\])?")
_FIELD = re.compile(r':instr="([^"]*+)|:instrText[^<>]*+>([^<]*+)|:fldCharType=')
_PROPERTY_FIELD = re.compile(r'\s*(?:(AUTHOR)|DOCPROPERTY\s+(?:"([^"]*)|(\S+)))', re.IGNORECASE)


def shown_attributes(source: Source) -> Iterator[Piece]:
    for element in elements(source) if _MAY_SHOW.search(source.text) else ():
        for piece in filter(None, map(element.attribute, SHOWN_ATTRIBUTES.get(element.name, ()))):
            yield _aside(piece)


def is_bound(control: Element) -> bool:
    return any(settings.children("dataBinding") for settings in control.children("sdtPr"))


def field_codes(source: Source) -> list[str]:
    """Word splits a field's code into runs, as it does text."""
    codes = [""]
    for part in _FIELD.finditer(source.text):
        if part[2] is None:
            codes.append("")
        codes[-1] += (part[1] or part[2] or "").replace("&quot;", '"')
    return [code for code in codes if code]


def stores(package: Package, main: str) -> Iterator[Source]:
    """Properties and custom data. Word opens a document in which one of these is damaged."""
    for kind, name in [*package.related("").values(), *package.related(main).values()]:
        if kind in _STORES:
            with suppress(InputError):
                source = package.source(name)
                next(elements(source))
                yield source


def stored_text(package: Package, main: str, texts: list[Source]) -> Iterator[Piece]:
    """The title and its like, and the data from which Word fills in controls and fields."""
    paths = {path for source in texts for path in _bound_paths(source)}
    fields = (_PROPERTY_FIELD.match(code) for source in texts for code in field_codes(source))
    names = {(field[field.lastindex or 0]).lower() for field in fields if field}
    names |= {"creator"} if "author" in names else set()
    for source in stores(package, main):
        root = xml.tree(source)
        pieces = [_at(root, path) for path in paths]
        for child in root.children():
            is_about = root.name == "coreProperties" and child.name in _ABOUT
            if is_about or (child.get("name") or child.name).lower() in names:
                pieces.append(child.piece())
        by_place = {p.runs[0].start: p for p in pieces if p and has_han(p.text)}
        yield from (_aside(piece) for _, piece in sorted(by_place.items()))


def _bound_paths(source: Source) -> Iterator[str]:
    for settings in elements(source, ("sdtPr",)) if "dataBinding" in source.text else ():
        if not settings.children(*_NOT_TEXT):
            yield from (binding.get("xpath") for binding in settings.children("dataBinding"))


def _at(root: Element, path: str) -> Piece | None:
    """Word writes paths of the form /a:b[1]/a:c[2]/@d."""
    element, choices = root, [root]
    for is_attribute, name, position in _STEP.findall(path):
        if is_attribute:
            return element.attribute(name)
        named = [one for one in choices if one.name == name][int(position or 1) - 1 :]
        if not named:
            return None
        element, choices = named[0], named[0].children()
    # A rich-text control stores a whole escaped document.
    return None if choices or (piece := element.piece()).text.startswith("<") else piece


def _aside(piece: Piece) -> Piece:
    name = piece.source.member.rpartition("/")[2].removesuffix(".xml")
    return replace(piece, is_aside=True, part=name)
