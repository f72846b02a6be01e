""".NET resources. Entries with a type, and the designer's own (`>>name`), are not text."""

from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.pieces import Found, Source
from ciqiao.formats.xml import Element

# Properties of controls that a program looks up, though the designer stores them as strings.
_NAMING = (".ImageKey", ".SelectedImageKey", ".FontFamily", ".Source", ".NavigateUri")


def scan(source: Source) -> Iterator[Found]:
    yield from xml.comments(source)
    for entry in xml.elements(source, ("data",)):
        if entry.name != "data":
            continue
        if not is_text(entry):
            yield entry.kept("a name")
            continue
        yield from (comment.kept("a comment") for comment in entry.children("comment"))
        # A short entry may hold its text without a <value>.
        for value in entry.children("value") if entry.children() else [entry]:
            piece = value.piece()
            piece.key = entry.get("name")
            yield piece


def skeleton(source: Source) -> Iterator[object]:
    return xml.skeleton(source, ("data",))


def is_text(entry: Element) -> bool:
    name, kind = entry.get("name"), entry.get("type").partition(",")[0].strip()
    is_string = kind in ("", "System.String") and not entry.get("mimetype")
    return is_string and not name.startswith(">>") and not name.endswith(_NAMING)
