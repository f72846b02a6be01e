"""XLIFF 1.2 and 2. Targets are converted; sources are read but stay; notes and matches are not."""

from collections.abc import Iterator

from ciqiao.formats.pieces import Found, Source
from ciqiao.formats.xml import Element, Role, elements

_LANGUAGES = {"source": ("source-language", "srcLang"), "target": ("target-language", "trgLang")}


def scan(source: Source) -> Iterator[Found]:
    for element in elements(source, ("trans-unit", "unit")):
        yield from element.tags(*_LANGUAGES["target"])
        for segment in [element, *element.children("segment", "ignorable")]:
            for side in segment.children(*_LANGUAGES):
                piece = side.piece(_role)
                named = map(element.inherited, _LANGUAGES[side.name])
                piece.language = side.get("lang") or next(filter(None, named), side.name)
                piece.is_original = side.name == "source" or side.inherited("translate") == "no"
                yield piece
                if side.name == "target":
                    yield from side.tags("lang")


def _role(inline: Element) -> Role:
    if inline.name in ("g", "pc", "mrk"):
        stays = inline.get("translate") == "no" or inline.get("mtype") == "protected"
        return "fixed" if stays else "text"
    return "hidden" if inline.name in ("bpt", "ept", "bx", "ex", "sc", "ec", "sm", "em") else "gap"
