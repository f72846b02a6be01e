"""XLIFF and Qt's TS files, whose entries hold a source beside its translation."""

import re
from collections.abc import Iterator

from ciqiao.formats import qt, xml
from ciqiao.formats.languages import is_chinese, retagged
from ciqiao.formats.pieces import Source, has_han
from ciqiao.formats.placeholders import Span
from ciqiao.formats.revisions import Edit, edited
from ciqiao.formats.xml import Element
from ciqiao.localise.update.dialects.elements import (
    XmlDialect,
    dropped,
    entry,
    foreign,
    full_name,
    group,
    inner,
    tag_end,
    with_attribute,
)
from ciqiao.localise.update.outline import Node

_UNITS = ("trans-unit", "unit")
_RETIRED = ("obsolete", "vanished")
_TEXTS = re.compile(r"<(source|target|seg-source|note|translation|numerusform)\b(?s:.*?)</\1>")


class _Bilingual(XmlDialect):
    def takes_original(self, original: Element, translations: list[Element]) -> bool:
        """Whether the text to convert is the entry's source, and not its translation."""
        if self.is_one_file:
            return True
        return bool(has_han(inner(original))) and not any(has_han(inner(e)) for e in translations)

    def check_is_chinese(self, root: Element) -> None:
        if self.is_one_file and not any(has_han(inner(e)) for e in root.descendants("source")):
            raise self.holds_one_language()

    def tagged(self, element: Element, name: str, joint: str) -> list[Edit]:
        old = element.get(name)
        tag = retagged(old if is_chinese(old) else "zh", self.region, joint)
        return with_attribute(element, name, tag)

    def verbatim(self, node: Node, text: str) -> list[Span]:
        found = _TEXTS.finditer(text, node.start, node.end)
        return [each.span() for each in found if "<numerusform" not in each[0][1:]]


def _written(element: Element) -> str:
    return element.source.text[element.inside : element.closing]


class Qt(_Bilingual):
    groups = ("TS",)

    def outline(self, source: Source) -> Node:
        root, contexts = xml.tree(source), []
        for context in root.children():
            names = context.children("name")
            if context.name != "context" or not names:
                contexts.append(foreign(context))
                continue
            messages = [self._node(each) for each in context.children("message")]
            contexts.append(group(names[0].piece().text, context, messages))
            contexts[-1].inside = names[0].end, context.closing
        return group("", root, contexts)

    def _node(self, message: Element) -> Node:
        originals, translations = message.children("source"), message.children("translation")
        if not translations:
            return foreign(message)
        own = translations[0]
        node = entry(
            qt.message_key(message, "").removeprefix("|"), own, *own.children("numerusform")
        )
        node.start, node.end, node.value = message.start, message.end, (own.start, own.end)
        node.original = "".join(map(inner, originals))
        node.notes += "".join(map(inner, message.children("translatorcomment")))
        node.mark = own.get("type")
        node.is_unreviewed = node.mark == "unfinished"
        node.role = "retired" if node.mark in _RETIRED else "entry"
        return node

    def preparations(self, root: Element) -> Iterator[Edit]:
        self.check_is_chinese(root)
        yield from self.tagged(root, "language", "_")
        for message in root.descendants("message"):
            for own in message.children("translation")[:1]:
                if own.get("type") in _RETIRED:
                    yield dropped(message)
                    continue
                yield from map(dropped, message.children("translatorcomment"))
                text, originals = _written(own), message.children("source")
                is_marked = self.settings.update.marks
                if originals and self.takes_original(originals[0], [own]):
                    text = _written(originals[0])
                    if message.get("numerus") == "yes":
                        text = f"<numerusform>{text}</numerusform>"
                else:
                    is_marked |= own.get("type") == "unfinished"
                yield from with_attribute(own, "type", "unfinished" if is_marked else None)
                yield tag_end(own), own.end, f">{text}</translation>"


class Xliff(_Bilingual):
    groups = ("file", "body", "group")

    def outline(self, source: Source) -> Node:
        return self._group(xml.tree(source), "", "")

    def _group(self, parent: Element, key: str, file: str) -> Node:
        nodes, files = [], parent.children("file")
        for child in parent.children():
            if child.name in _UNITS:
                nodes.append(self._unit(child))
                nodes[-1].name = f"{self.target}|{file}|{nodes[-1].key}"
            elif child.name in self.groups:
                # A lone file's name often has its language in it.
                name = child.get("original") or child.get("id") or child.get("resname")
                name *= files != [child]
                nodes.append(self._group(child, name, name if files else file))
            else:
                nodes.append(foreign(child))
        return group(key, parent, nodes)

    def _unit(self, unit: Element) -> Node:
        segments = unit.children("segment", "ignorable")
        sides = [side for e in segments or [unit] for side in e.children("source", "target")]
        if not sides:
            return foreign(unit)
        targets = [side for side in sides if side.name == "target"]
        node = Node(unit.get("id") or unit.get("resname"), unit.start, unit.end)
        ends = [*unit.children("originalData"), *segments] or unit.children(
            "source", "seg-source", "target"
        )
        node.value = min(e.start for e in ends), max(e.end for e in ends)
        node.strings = [
            each.piece(lambda e: "text" if e.name in ("g", "pc", "mrk") else "gap").text
            for each in targets
        ]
        node.text = "\0".join(map(inner, targets)) if any(map(inner, targets)) else ""
        node.original = "\0".join(inner(side) for side in sides if side.name == "source")
        states = [each.get("state") for each in segments or targets]
        node.mark = " ".join([*states, unit.get("approved").removeprefix("no")])
        node.is_unreviewed = any(state.startswith(("new", "needs-", "initial")) for state in states)
        node.notes = "".join(map(inner, unit.children("note", "notes", "alt-trans")))
        comments = re.compile(self.comment).findall
        node.notes += "".join(comments(unit.source.text, unit.start, unit.end))
        # One that filling would replace makes the entry a person's.
        node.text += "".join(comments(unit.source.text, *node.value))
        node.role = "optional" if unit.inherited("translate") == "no" and not node.text else "entry"
        return node

    def preparations(self, root: Element) -> Iterator[Edit]:
        self.check_is_chinese(root)
        is_second = root.get("version").startswith("2")
        self._is_template = not next(root.descendants("target"), None)
        for holder in [root] if is_second else root.children("file"):
            yield from self.tagged(holder, "trgLang" if is_second else "target-language", "-")
        for unit in root.descendants(*_UNITS):
            yield from with_attribute(unit, "approved", None)
            yield from map(dropped, unit.children("alt-trans"))
            for segment in unit.children("segment") or [unit]:
                if originals := segment.children("source"):
                    yield from self._target(segment, originals[0])

    def _target(self, segment: Element, original: Element) -> Iterator[Edit]:
        targets, text = segment.children("target"), segment.source.text
        if segment.inherited("translate") == "no":
            return
        takes = self.takes_original(original, targets) or (self._is_template and not targets)
        last = segment.children("source", "seg-source")[-1]
        if not (content := _written(last) if takes else "".join(map(_written, targets))):
            return
        marks = (
            ("initial", "translated")
            if segment.name == "segment"
            else ("needs-review-translation", "translated")
        )
        state, name = (
            marks[not self.settings.update.marks],
            full_name(original).replace("source", "target"),
        )
        opening = f"<{name}"
        if targets:
            own = targets[0]
            edits = with_attribute(own, "state", state) if segment.name != "segment" else []
            edits += self.tagged(own, "xml:lang", "-") if own.get("lang") else []
            opening = edited(text, edits, own.start, tag_end(own))
        elif segment.name != "segment":
            opening += f' state="{state}"'
        if segment.name == "segment":
            yield from with_attribute(segment, "state", state)
            yield from with_attribute(segment, "subState", None)
        gap = text[dropped(original)[0] : original.start]
        place = (targets[0].start, targets[0].end, "") if targets else (last.end, last.end, gap)
        yield place[0], place[1], f"{place[2]}{opening}>{content}</{name}>"
