"""The string resources of Android, .NET and Apple's property lists."""

from collections.abc import Iterable

from ciqiao.formats import resx, xml
from ciqiao.formats.pieces import Source
from ciqiao.formats.placeholders import Span
from ciqiao.formats.revisions import Edit
from ciqiao.formats.xml import Element
from ciqiao.localise.update.dialects.elements import (
    XmlDialect,
    dropped,
    entry,
    foreign,
    group,
    inner,
)
from ciqiao.localise.update.outline import Node

_ARRAYS = ("string-array", "array")


class Android(XmlDialect):
    groups = ("resources", *_ARRAYS)

    def outline(self, source: Source) -> Node:
        root = xml.tree(source)
        nodes = [self._node(element) for element in root.children()]
        for node in nodes:
            node.name = node.key
        return group("", root, nodes)

    def _node(self, element: Element) -> Node:
        name, items = element.get("name"), element.children("item")
        if not _is_text(element):
            return foreign(element)
        if element.name in _ARRAYS:
            return group(f"array/{name}", element, [entry("", e) for e in items], is_ordered=True)
        if element.name in ("plurals", "plural"):
            return entry(f"plurals/{name}", element, *items)
        product = element.get("product").removeprefix("default")
        return entry(name + (product and f"[{product}]"), element)

    def verbatim(self, node: Node, text: str) -> list[Span]:
        return [] if node.key.startswith("plurals/") else super().verbatim(node, text)

    def preparations(self, root: Element) -> Iterable[Edit]:
        """A translation holds only what is to be translated."""
        others = (e for e in root.children() if not _is_text(e) or e.get("translatable") == "false")
        return [*super().preparations(root), *map(dropped, others)]


def _is_text(element: Element) -> bool:
    return (
        element.name in ("string", "plurals", "plural", *_ARRAYS) or element.get("type") == "string"
    )


class Resx(XmlDialect):
    groups = ("root",)

    def outline(self, source: Source) -> Node:
        root = xml.tree(source)
        return group("", root, [self._node(element) for element in root.children()])

    def _node(self, element: Element) -> Node:
        if element.name != "data":
            return foreign(element)
        if not (values := element.children("value")):
            node = entry(element.get("name"), element)
            node.kind = "short"
        else:
            node = entry(element.get("name"), values[0])
            node.start, node.end, node.value = (
                element.start,
                element.end,
                (values[0].start, values[0].end),
            )
            node.notes += "".join(map(inner, element.children("comment")))
        # What a translation lacks, .NET takes from the neutral file.
        node.role = "entry" if resx.is_text(element) else "optional"
        return node


class Plist(XmlDialect):
    """Each of the outermost keys is one entry, with all its plural forms."""

    groups = ("dict",)

    def outline(self, source: Source) -> Node:
        if len(tops := xml.tree(source).children("dict")) != 1:
            raise source.error(0, "only a property list that holds one dictionary can be merged")
        children, nodes = tops[0].children(), []
        for name, value in zip(children[::2], children[1::2], strict=False):
            node = entry(name.piece().text, value, *value.descendants("string"))
            node.start, node.value = name.start, (value.start, value.end)
            node.text = node.text or value.name * (value.name in ("true", "false"))
            nodes.append(node)
        return group("", tops[0], nodes)

    def verbatim(self, node: Node, text: str) -> list[Span]:
        return [] if "<dict" in text[node.start : node.end] else super().verbatim(node, text)
