"""What the XML formats share."""

import re
from collections.abc import Iterable, Set

from ciqiao.formats import xml
from ciqiao.formats.pieces import Source
from ciqiao.formats.revisions import Edit, edited
from ciqiao.formats.xml import Element
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node

_PREFIX = re.compile(r"""xmlns:([\w-]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
_DECLARED = re.compile(r"<!ENTITY\s+([\w.-]+)")
_TAG_END = re.compile(r"\s*/?>\Z")


class XmlDialect(Dialect):
    comment, has_header, is_indented = r"<!--(?s:.*?)-->", False, True
    groups: tuple[str, ...] = ()  # the elements that hold entries
    _entities: Set[str] = frozenset()  # that the source declares

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        root = xml.tree(Source(self.source, source))
        self._entities = set(_DECLARED.findall(source))
        target = target and self._with_prefixes(self._opened(target), root)
        return edited(source, self.preparations(root)), target

    def _with_prefixes(self, text: str, other: Element) -> str:
        """An entry may bring one with it: `<xliff:g>`, `tools:ignore`."""
        declared = _PREFIX.finditer(other.source.text, other.start, other.inside)
        lacking = [
            each[0]
            for each in declared
            if f"xmlns:{each[1]}" not in text and re.search(rf"[<\s]{each[1]}:", other.source.text)
        ]
        at = tag_end(xml.tree(Source(self.target, text))) if lacking else 0
        return text[:at] + "".join(f" {each}" for each in lacking) + text[at:]

    def check(self, text: str) -> None:
        super().check(text)
        for name in self._entities - set(_DECLARED.findall(text)):
            if f"&{name};" in text:
                raise ValueError(f"it would not declare the entity {name}")

    def preparations(self, root: Element) -> Iterable[Edit]:
        if self.is_one_file:
            raise self.holds_one_language()
        return ()

    def _opened(self, text: str) -> str:
        """`<body/>` has no inside."""
        if not re.search(rf"<(?:{'|'.join(self.groups)})\b[^<>]*/>", text):
            return text
        root = xml.tree(Source(self.target, text))
        empty = (e for e in (root, *root.descendants(*self.groups)) if e.inside == e.end)
        return edited(text, [(tag_end(e), e.end, f"></{full_name(e)}>") for e in empty])


def full_name(element: Element) -> str:
    return re.split(r"[\s/>]", element.source.text[element.start + 1 : element.inside])[0]


def tag_end(element: Element) -> int:
    """Where its attributes end."""
    found = _TAG_END.search(element.source.text, element.start, element.inside)
    return found.start() if found else element.inside


def inner(element: Element) -> str:
    """What it holds, however that is escaped. Blanks that only lay it out are nothing."""
    parts = []
    for part in element.content:
        if isinstance(part, Element):
            attributes = sorted((name, value.text) for name, value in part.attributes())
            parts.append(f"\0{part.name}{attributes}{inner(part)}\0")
        else:
            text = "".join(run.text for run in element.runs_of(part))
            parts.append("" if text.isspace() and "\n" in text else text)
    return "".join(parts)


def entry(key: str, element: Element, *values: Element) -> Node:
    """Filling it replaces its content, and leaves its attributes."""
    values = values or (element,)
    node = Node(key, element.start, element.end, value=(tag_end(element), element.end))
    node.strings = [each.piece().text for each in values]
    node.text = inner(element) if any(map(inner, values)) else ""
    written = element.source.text[element.inside : element.closing]
    node.notes = "".join(re.findall(XmlDialect.comment, written)) if "<!--" in written else ""
    node.text += node.notes and f"\0{node.notes}"
    return node


def group(key: str, element: Element, children: list[Node], *, is_ordered: bool = False) -> Node:
    node = Node(key, element.start, element.end, children=children, is_ordered=is_ordered)
    node.inside, node.value = (element.inside, element.closing), (tag_end(element), element.end)
    return node


def foreign(element: Element) -> Node:
    return Node("", element.start, element.end, inner(element), role="foreign")


def dropped(element: Element) -> Edit:
    text = element.source.text
    before = len(text[max(0, element.start - 200) : element.start].rstrip())
    return max(0, element.start - 200) + before, element.end, ""


def with_attribute(element: Element, name: str, value: str | None) -> list[Edit]:
    """None takes it away."""
    pattern = re.compile(rf"""\s+{re.escape(name)}\s*=\s*("[^"]*"|'[^']*')""")
    if found := pattern.search(element.source.text, element.start, element.inside):
        return [(*found.span(1), f'"{value}"') if value else (*found.span(), "")]
    return [(tag_end(element), tag_end(element), f' {name}="{value}"')] if value else []
