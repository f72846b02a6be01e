"""Expat, set up for files that may come from anyone."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

from ciqiao.errors import InputError
from ciqiao.formats.pieces import Source

_BLOCK = 1 << 20


def tokens_of(source: Source) -> Iterator[str]:
    """Expat gives its default handler all that has no other, exactly as the file writes it."""
    parse(source.name, new_parser(source.name), source.text, is_last=True)
    parser = expat.ParserCreate()
    parser.UseForeignDTD(True)
    tokens: list[str] = []
    parser.DefaultHandler = tokens.append
    for _ in fed(source, parser):
        yield from tokens
        tokens.clear()


def fed(source: Source, parser: expat.XMLParserType) -> Iterator[None]:
    for start in range(0, len(source.text) + 1, _BLOCK):
        block = source.text[start : start + _BLOCK]
        parse(source.name, parser, block, is_last=len(block) < _BLOCK)
        yield


def new_parser(path: Path) -> expat.XMLParserType:
    """It opens no other file, and lets no entity swell."""
    parser = expat.ParserCreate()
    # An entity that is not defined here, such as &nbsp;, is then no error.
    parser.UseForeignDTD(True)

    def check_entity(name: str, is_parameter: bool, value: str | None, *rest: object) -> None:
        if value is None or re.search("&(?!#|amp;|lt;|gt;|quot;|apos;)", value):
            raise InputError(
                f"{path}, line {parser.CurrentLineNumber}: the entity {name!r} refers to another "
                "file or entity, which is not allowed"
            )

    parser.EntityDeclHandler = check_entity
    return parser


def parse(path: Path, parser: expat.XMLParserType, text: str, *, is_last: bool) -> None:
    try:
        parser.Parse(text, is_last)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{path}, line {error.lineno}: not valid XML: {cause}") from None
