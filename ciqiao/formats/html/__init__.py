"""HTML, as leniently as a browser reads it."""

from collections.abc import Iterator

from ciqiao.formats.html.page import Page
from ciqiao.formats.html.proof import skeleton
from ciqiao.formats.html.reading import read
from ciqiao.formats.pieces import Found, Source

__all__ = ["scan", "skeleton"]


def scan(source: Source) -> Iterator[Found]:
    page = Page(source)
    for _ in read(page, 0, len(source.text)):
        yield from page.taken()
    page.end_line()
    yield from page.taken()
