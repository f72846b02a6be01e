"""Pairs as a termbase for translation tools."""

from collections.abc import Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ciqiao.exports.contents import SIDES, Files, Row

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def tbx_files(pairs: Sequence[Row]) -> Files:
    """TBX as of ISO 30042:2008, the version that most translation tools import."""
    root = Element("martif", {"type": "TBX", _XML_LANG: "zh-CN"})
    about = _nested(root, "martifHeader", "fileDesc", "sourceDesc", "p")
    about.text = "Mainland and Taiwan term pairs found by ciqiao"
    body = _nested(root, "text", "body")
    for number, pair in enumerate(pairs, 1):
        entry = SubElement(body, "termEntry", id=f"pair-{number}")
        confidence = pair.get("confidence")
        facts = [pair.get("kind"), confidence is not None and f"confidence {confidence:.2f}"]
        if note := ", ".join(map(str, filter(None, facts))):
            SubElement(entry, "note").text = note
        for side in SIDES:
            language = SubElement(entry, "langSet", {_XML_LANG: f"zh-{side.upper()}"})
            _nested(language, "tig", "term").text = pair[side]
    ElementTree.indent(root)
    return {"terms.tbx": ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"}


def _nested(parent: Element, *tags: str) -> Element:
    for tag in tags:
        parent = SubElement(parent, tag)
    return parent
