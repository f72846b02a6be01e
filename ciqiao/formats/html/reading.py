"""HTML's tags, comments and raw text. No parser for Python gives their offsets and is quick."""

import re
from collections.abc import Iterator
from functools import partial

from ciqiao.formats import xml
from ciqiao.formats.escapes import refusing
from ciqiao.formats.html import names
from ciqiao.formats.html.page import Page

# Code of PHP, JSP and their like may hold any sign, and may stand within a tag.
TEMPLATE = r"<\?(?:php|=)(?s:.*?)(?:\?>|\Z)|<%(?:[^<%]++|<(?!%)|%(?!>))*+%>"
_VALUE = rf""""(?:[^"<]++|{TEMPLATE}|<)*+"?|'(?:[^'<]++|{TEMPLATE}|<)*+'?"""
_MARKUP = re.compile(
    rf"<(?:(?P<slash>/?)(?P<name>[A-Za-z][^\s/>]*+)"
    rf"(?P<rest>(?:[^>=<]++|=\s*+(?:{_VALUE})?|{TEMPLATE}|<)*+)>?"
    r"""|(?P<foreign>/?[^\W\0-\x7f][\w.:-]*+)(?P<sure>(?:\s++[\w.:-]++=(?:"[^"<]*+"|'[^'<]*+'))*+"""
    r"\s*+/?)>"
    r"|(?P<comment>!--(?:-?>|.*?(?:--!?>|\Z)))|!\[CDATA\[(?P<cdata>.*?)(?:\]\]>|\Z))"
    rf"|(?P<template>{TEMPLATE})|<[!?][^>]*+>?",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rf"{TEMPLATE}|([^\s=/]++)(?:\s*+=\s*+({_VALUE}|\S++))?")
_TELLING = re.compile(r"lang|translate|locale|[^\0-\x7f]|&#", re.IGNORECASE)
_LINE = re.compile(r"(?P<end>[\r\n]\s*+)|[^\r\n]++")
_SURE_TAG = re.compile(r"</[a-z][a-z0-9]*>|<(?:br|hr|p|img\s[^<>]*+)\s*/?>", re.IGNORECASE)
_RAW_END = {
    **{name: re.compile(rf"</{name}(?![^\s/>])", re.IGNORECASE) for name in names.PROGRAMS},
    # One of these that is never closed, or that holds a template's code, is read as any other.
    **{
        name: re.compile(rf"</?{name}(?![^\s/>])|<[?%!]", re.IGNORECASE)
        for name in ("textarea", "title", "xmp")
    },
}


def read(page: Page, position: int, end: int, view: str | None = None) -> Iterator[None]:
    """Gives way after each tag. `view` is the source with blanks for another format's marks."""
    text = view or page.source.text
    add_text = partial(_add_lines, page, view) if view else page.add_text
    while markup := _MARKUP.search(text, position, end):
        add_text(position, markup.start())
        position = markup.end()
        if tag := markup["name"]:
            if markup["slash"]:
                page.close(tag)
            else:
                is_empty = markup["rest"].endswith("/")
                page.open(tag, _values(text, *markup.span("rest")), is_empty=is_empty)
                if not is_empty and tag.lower() in _RAW_END:
                    position = read_raw(page, tag.lower(), position, end)
        elif tag := markup["foreign"]:
            # A browser shows <软件> as text, but in XML it is a tag.
            if markup["sure"].strip() or tag.lstrip("/").lower() in page.closed_names:
                page.end_line()
            else:
                add_text(*markup.span())
        elif markup["cdata"]:
            read_cdata(page, *markup.span("cdata"))
        elif markup["comment"] or markup["template"]:
            page.keep(*markup.span(), "a comment" if markup["comment"] else "code")
        yield
    add_text(position, end)


def read_raw(page: Page, name: str, start: int, end: int) -> int:
    """An element in which no tag counts but its own closing one. Returns where that stands."""
    text = page.source.text
    if name in names.PROGRAMS:
        closer = _RAW_END[name].search(text, start, end)
        end = closer.start() if closer else end
        page.keep(start, end, "code")
        return end
    closer = _RAW_END[name].search(text, start, end)
    if not closer or not closer[0].startswith("</"):
        return start
    page.add_text(start, closer.start())
    return closer.start()


def read_cdata(page: Page, start: int, end: int) -> None:
    """It is text, but feeds wrap each article's HTML in one."""
    page.end_line()
    text = page.source.text
    if _SURE_TAG.search(text, start, end) and text.find("<![CDATA[", start, end) < 0:
        page.open("cdata", {}, is_empty=False)
        for _ in read(page, start, end):
            pass
        page.close("cdata")
    else:
        page.escape = refusing("]")
        page.add_runs([page.source.run(start, end)])
        page.end_line()
        page.escape = xml.escape


def _values(text: str, start: int, end: int) -> dict[str, tuple[int, int]]:
    if not _TELLING.search(text, start, end):
        return {}
    return {found[1]: found.span(2) for found in _ATTRIBUTE.finditer(text, start, end) if found[2]}


def _add_lines(page: Page, view: str, start: int, end: int) -> None:
    for part in _LINE.finditer(view, start, end):
        if part["end"]:
            page.end_line()
        else:
            page.add_text(*part.span())
