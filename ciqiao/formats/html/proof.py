"""All of a page but its text, as the standard library's parser sees it."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from ciqiao.errors import InputError
from ciqiao.formats import xml
from ciqiao.formats.html import names
from ciqiao.formats.html.reading import TEMPLATE
from ciqiao.formats.pieces import Source

_FOREIGN = re.compile(rf"({TEMPLATE})|<!\[(?:CDATA\[)?")
_MAY_CHANGE = re.compile(
    rf"(?:\A(?:content|value|(?:xml:)?lang|{names.SHOWN_ATTRIBUTE.pattern})|{names.SHOWN_WORDS})\Z"
)


def skeleton(source: Source) -> Iterator[object]:
    yield from markup_skeleton(source.text)
    if source.text.startswith("<?xml") or source.name.suffix in (".xhtml", ".svg"):
        yield "well-formed", is_well_formed(source)


def is_well_formed(source: Source) -> bool:
    try:
        xml.parse(source.name, xml.new_parser(source.name), source.text, is_last=True)
    except InputError:
        return False
    return True


def markup_skeleton(text: str) -> list[object]:
    parser = _Parser()
    # It knows neither templates nor CDATA. Closing it takes quadratic time on unfinished tags.
    parser.found += filter(None, _FOREIGN.findall(text))
    parser.feed(_FOREIGN.sub(lambda found: "" if found[1] else "<!-[>", text))
    return parser.found


class _Parser(HTMLParser):
    CDATA_CONTENT_ELEMENTS = ("script", "style", "textarea", "title", "xmp")  # type: ignore[misc]

    def __init__(self) -> None:
        super().__init__()
        self.found: list[object] = []
        # The text of the element that was opened last, if that is code and holds no other.
        self._code: tuple[str, list[str]] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_startendtag(tag, attrs)
        self._code = (tag, []) if tag in names.CODE | names.PROGRAMS else None

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        kept = [(name, None if _MAY_CHANGE.search(name) else value) for name, value in attrs]
        self.found.append((tag, kept))

    def handle_endtag(self, tag: str) -> None:
        code = self._code[1] if self._code and self._code[0] == tag else ()
        self.found.append((f"/{tag}", "".join(code)))
        self._code = None

    def handle_data(self, data: str) -> None:
        if self._code:
            self._code[1].append(data)

    def handle_comment(self, data: str) -> None:
        self.found.append(data)

    def handle_pi(self, data: str) -> None:
        self.found.append(data)
