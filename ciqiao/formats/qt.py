"""Qt Linguist's TS files."""

from collections.abc import Iterator

from ciqiao.formats.pieces import Found, Source
from ciqiao.formats.xml import elements


def scan(source: Source) -> Iterator[Found]:
    for element in elements(source, ("message",)):
        if element.name == "TS":
            yield from (tag._replace(joint="_") for tag in element.tags("language"))
        translations = element.children("translation")
        if any(one.get("type") in ("obsolete", "vanished") for one in translations):
            continue
        for original in element.children("source"):
            piece = original.piece()
            piece.language = element.inherited("sourcelanguage") or "source"
            piece.is_original = True
            yield piece
        for translation in translations:
            forms = translation.descendants("numerusform", "lengthvariant")
            for form in [f for f in forms if not f.children("lengthvariant")] or [translation]:
                piece = form.piece(lambda _: "gap")
                piece.language = element.inherited("language") or "translation"
                yield piece
