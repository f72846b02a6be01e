""".NET resources. Entries with a type, and the designer's own (`>>name`), are not text."""

from collections.abc import Iterator

from ciqiao.formats.pieces import Found, Source
from ciqiao.formats.xml import elements


def scan(source: Source) -> Iterator[Found]:
    for entry in elements(source, ("data",)):
        is_text = (entry.get("type") or "System.String").startswith("System.String")
        if is_text and not entry.get("mimetype") and not entry.get("name").startswith(">>"):
            yield from (value.piece() for value in entry.children("value"))
