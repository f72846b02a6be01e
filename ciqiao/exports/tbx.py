"""Pairs as a termbase for translation tools."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ciqiao.exports.contents import Contents, Request

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def tbx_files(request: Request) -> Contents:
    """TBX as of ISO 30042:2008, the version that most translation tools import."""
    if not request.pairs:
        return Contents()
    first, second = request.regions
    root = Element("martif", {"type": "TBX", _XML_LANG: first.tags[0]})
    about = _nested(root, "martifHeader", "fileDesc", "sourceDesc", "p")
    about.text = f"{first.label} and {second.label} term pairs found by ciqiao"
    body = _nested(root, "text", "body")
    for number, pair in enumerate(request.pairs, 1):
        entry = SubElement(body, "termEntry", id=f"pair-{number}")
        confidence = pair.get("confidence")
        facts = [pair.get("kind"), confidence is not None and f"confidence {confidence:.2f}"]
        if note := ", ".join(map(str, filter(None, facts))):
            SubElement(entry, "note").text = note
        for region in request.regions:
            language = SubElement(entry, "langSet", {_XML_LANG: region.tags[0]})
            _nested(language, "tig", "term").text = pair[region.name]
    ElementTree.indent(root)
    xml = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    return Contents({"terms.tbx": xml + b"\n"})


def _nested(parent: Element, *tags: str) -> Element:
    for tag in tags:
        parent = SubElement(parent, tag)
    return parent
