"""Pairs as a termbase for translation tools."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ciqiao.errors import InputError
from ciqiao.exports.contents import Contents, Request, left_out

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TAG = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*")


def tbx_files(request: Request) -> Contents:
    """TBX as of ISO 30042:2008, the version that most translation tools import."""
    if not request.pairs:
        return Contents()
    first, second = request.regions
    tags = _language_tags(request)
    root = Element("martif", {"type": "TBX", _XML_LANG: tags[0]})
    about = _nested(root, "martifHeader", "fileDesc", "sourceDesc", "p")
    about.text = f"{first.label} and {second.label} term pairs found by ciqiao"
    body = _nested(root, "text", "body")
    refused = []
    for number, (pair, terms) in enumerate(zip(request.pairs, request.terms, strict=True), 1):
        if _NOT_XML.search("".join(terms)):
            refused.append(" / ".join(map(repr, terms)))
            continue
        entry = SubElement(body, "termEntry", id=f"pair-{number}")
        confidence = pair.get("confidence")
        facts = [pair.get("kind"), confidence is not None and f"confidence {confidence:.2f}"]
        if note := ", ".join(map(str, filter(None, facts))):
            SubElement(entry, "note").text = note
        for tag, term in zip(tags, terms, strict=True):
            language = SubElement(entry, "langSet", {_XML_LANG: tag})
            _nested(language, "tig", "term").text = term
    ElementTree.indent(root)
    xml = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    remarks = left_out("terms.tbx", refused, "pair", "with characters that XML forbids")
    return Contents({"terms.tbx": xml + b"\n"}, remarks)


def _language_tags(request: Request) -> list[str]:
    tags = [*request.language_tags] or [region.tags[0] for region in request.regions]
    distinct = {tag.lower().replace("_", "-") for tag in tags}
    if not (len(tags) == len(distinct) == 2 and all(map(_TAG.fullmatch, tags))):
        first, second = request.regions
        raise InputError(
            f"--language-tags {','.join(tags)}: give two different tags, for {first.name} and then "
            f"{second.name}, such as {first.tags[1]},{second.tags[1]}"
        )
    return tags


def _nested(parent: Element, *tags: str) -> Element:
    for tag in tags:
        parent = SubElement(parent, tag)
    return parent
