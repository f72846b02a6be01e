"""All of an XML file but its text, as Expat's own events give it."""

from collections.abc import Collection, Iterator
from functools import cache

from ciqiao.formats.pieces import Source
from ciqiao.formats.xml.parsing import fed, new_parser


def skeleton(
    source: Source, texts: Collection[str] | None = (), free: Collection[str] = ()
) -> Iterator[object]:
    """All but the text within the elements `texts` (None: all), and the attributes `free`.

    Those are written `attribute`, `element/attribute`, `element/*` or `*`.
    """
    parser = new_parser(source.name)
    parser.buffer_text = True
    found: list[object] = []
    held: list[str] = []
    in_text = [texts is None]

    def add(*event: object) -> None:
        found.append(("".join(held), *event))
        held.clear()

    @cache
    def is_free(element: str, attribute: str) -> bool:
        element, attribute = element.rpartition(":")[2], attribute.rpartition(":")[2]
        return any(n in free for n in (attribute, f"{element}/{attribute}", f"{element}/*", "*"))

    def start(name: str, attributes: dict[str, str]) -> None:
        add(name, [(key, is_free(name, key) or value) for key, value in attributes.items()])
        in_text.append(in_text[-1] or name.rpartition(":")[2] in (texts or ()))

    def end(name: str) -> None:
        add(f"/{name}")
        in_text.pop()

    def text(data: str) -> None:
        if not in_text[-1]:
            held.append(data)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    # With a default handler, entities are reported as they are written, and not expanded.
    parser.DefaultHandler = add
    for _ in fed(source, parser):
        yield from found
        found.clear()
