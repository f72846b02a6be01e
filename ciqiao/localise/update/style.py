"""Text from the converted source, written in the manner of the target."""

import re
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node

_LINE_START = re.compile(r"\n([ \t]*)(?=[^\n])")
_WIDE = re.compile(r"[^\x00-\x7f]")
_UNITS = re.compile(r"\\\\|(?:\\u(?!00[0-9a-fA]|202[89]|[fF][eE][fF]{2})[0-9a-fA-F]{4})+")


@dataclass
class Outlined:
    """A text, its outline, and how it is laid out."""

    text: str
    root: Node

    def column(self, offset: int) -> str:
        """The blanks that would bring a line to this offset."""
        return re.sub(r"\S", " ", self.text[self.text.rfind("\n", 0, offset) + 1 : offset])

    def indent(self, offset: int) -> str:
        line = self.text[self.text.rfind("\n", 0, offset) + 1 : offset]
        return line[: len(line) - len(line.lstrip(" \t"))]

    def starts_line(self, offset: int) -> bool:
        start = max(0, offset - 200)
        return self.text[start:offset].rstrip(" \t")[-1:] in ("", "\n")

    @cached_property
    def newline(self) -> str:
        return "\r\n" if 2 * self.text.count("\r\n") > self.text.count("\n") else "\n"

    @cached_property
    def unit(self) -> str:
        """One step of indentation. Empty if the file shows none."""
        steps = Counter[str]()
        for group in self.root.nodes():
            if group.children and self.starts_line(start := group.children[0].start):
                outer, inner = self.indent(group.start), self.indent(start)
                steps.update([inner.removeprefix(outer)] * (len(inner) > len(outer)))
        return steps.most_common(1)[0][0] if steps else ""

    @cached_property
    def joint(self) -> str:
        """What most of its entries have between name and value."""
        nodes = (node for node in self.root.nodes() if node.joint and (node.text or node.children))
        joints = Counter(self.text[slice(*node.joint or ())] for node in nodes)
        return next((joint for joint, _ in joints.most_common() if "\n" not in joint), "")

    @cached_property
    def escapes(self) -> str | None:
        """The format of the `\\u` escapes in which it writes Chinese. None if it has no Chinese."""
        spans = (leaf.value or (leaf.start, leaf.end) for leaf in self.root.leaves())
        values = "".join(self.text[start:end] for start, end in spans)
        units = re.findall(r"\\u([2-9][0-9a-fA-F]{3})", values)
        if len(units) > len(wide := _WIDE.findall(values)):
            return "\\u{:04X}" if "".join(units).isupper() else "\\u{:04x}"
        return "" if wide else None


class Style:
    def __init__(self, fresh: Outlined, target: Outlined, dialect: Dialect) -> None:
        self._fresh, self._target, self._dialect = fresh, target, dialect

    def copy(self, node: Node, start: int, end: int, indent: str) -> str:
        """A stretch of a node, for a place where the node has this indentation."""
        fresh, target = self._fresh, self._target
        if target.joint and not self._dialect.indents_values:
            joints = [e.joint for e in node.nodes() if e.joint and e.joint[0] >= start]
        else:
            joints = []
        edits = [(*joint, target.joint) for joint in joints]
        edits += self._indents(node, start, end, indent)
        parts, done = [], start
        for first, last, new in sorted(edits):
            if first >= done:
                parts += [fresh.text[done:first], new]
                done = last
        return self.written("".join([*parts, fresh.text[done:end]]))

    def written(self, text: str) -> str:
        if self._dialect.has_escapes and (form := self._target.escapes) is not None:
            text = _UNITS.sub(_unescaped, text)
            text = _WIDE.sub(lambda sign: _escaped(sign[0], form), text) if form else text
        return text.replace("\n", self._target.newline)

    def _indents(self, node: Node, start: int, end: int, indent: str) -> list[tuple[int, int, str]]:
        fresh, unit = self._fresh, self._target.unit
        lines = list(_LINE_START.finditer(fresh.text, start, end))
        if not lines or not self._dialect.is_indented:
            return []
        base = fresh.column(node.start)
        if not fresh.starts_line(node.start) and not self._dialect.indents_values:
            base = fresh.indent(node.start)
        texts = self._dialect.verbatim(node, fresh.text)
        # Within a list's item, YAML counts from the dash.
        scales = unit and fresh.unit and not (self._dialect.indents_values and _has_list(node))
        edits, old, new = [], base, indent
        for line in lines:
            at = bisect_right(texts, (line.start(), end)) - 1
            if not (at >= 0 and line.start() < texts[at][1]):
                old, inner = line[1], line[1].removeprefix(base)
                new = indent + (inner.replace(fresh.unit, unit) if scales else inner)
                edits.append((*line.span(1), new))
            elif self._dialect.indents_values and line[1].startswith(old):
                edits.append((*line.span(1), new + line[1].removeprefix(old)))
        return edits


def _has_list(node: Node) -> bool:
    return any(each.kind == "list" or not each.key for each in node.nodes())


def _unescaped(units: re.Match[str]) -> str:
    try:
        return bytes.fromhex(units[0].replace("\\u", "")).decode("utf-16-be")
    except ValueError:
        return units[0]


def _escaped(character: str, form: str) -> str:
    units = character.encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
    return "".join(form.format(int(unit, 16)) for unit in units)
