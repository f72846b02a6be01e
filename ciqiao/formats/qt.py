"""Qt Linguist's TS files."""

from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.pieces import Found, Source
from ciqiao.formats.xml import Element

_NOTES = ("comment", "extracomment", "translatorcomment", "oldcomment")


def scan(source: Source) -> Iterator[Found]:
    yield from xml.comments(source)
    context = ""
    for element in xml.elements(source, ("message", "name")):
        if element.name == "TS":
            yield from (tag._replace(joint="_") for tag in element.tags("language"))
        elif element.name in ("context", "name"):
            context = element.piece().text
        elif element.name == "message":
            yield from _message(element, context)


def skeleton(source: Source) -> Iterator[object]:
    return xml.skeleton(source, ("translation",), ("language",))


def message_key(message: Element, context: str) -> str:
    """Qt looks a message up by its id, or by its context, source and comment."""
    names = (child.piece().text for child in message.children("source", "comment"))
    return message.get("id") or "|".join([context, *filter(None, names)])


def _message(message: Element, context: str) -> Iterator[Found]:
    translations = message.children("translation")
    if any(one.get("type") in ("obsolete", "vanished") for one in translations):
        yield message.kept("a comment")
        return
    yield from (note.kept("a comment") for note in message.children(*_NOTES))
    key = message_key(message, context)
    for original in message.children("source"):
        piece = original.piece()
        piece.language = message.inherited("sourcelanguage") or "source"
        piece.key, piece.is_original = key, True
        yield piece
    for translation in translations:
        forms = translation.descendants("numerusform", "lengthvariant")
        leaves = [form for form in forms if not form.children("lengthvariant")]
        for index, form in enumerate(leaves or [translation]):
            piece = form.piece(lambda _: "gap")
            piece.language = message.inherited("language") or "translation"
            piece.key = f"{key}[{index}]" if leaves else key
            piece.is_unreviewed = translation.get("type") == "unfinished"
            yield piece
