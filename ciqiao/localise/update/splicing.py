"""The target's new text: its own, with entries of the converted source put in."""

from collections import Counter
from itertools import pairwise

from ciqiao.localise.update.authors import remarks_digest
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node
from ciqiao.localise.update.record import NONE
from ciqiao.localise.update.steps import Step
from ciqiao.localise.update.style import Outlined, Style


class Splicer:
    def __init__(
        self, dialect: Dialect, target: Outlined, fresh: Outlined, twins: dict[Node, Node]
    ) -> None:
        """`twins` has the converted node for each of the source's."""
        self._dialect, self._target, self._fresh, self._twins = dialect, target, fresh, twins
        self._style, self._text = Style(fresh, target, dialect), target.text

    def file(self, plan: Step) -> str:
        root = self._target.root
        return self._text[: root.start] + self._node(plan) + self._text[root.end :]

    def _twin(self, step: Step) -> Node:
        assert step.source
        return self._twins[step.source]

    def _node(self, step: Step) -> str:
        """From its start to its end."""
        old, text = step.target, self._text
        assert old
        if step.action == "fill":
            new, indent = self._twin(step), self._indent(old)
            start, end = old.value or (old.start, old.end)
            value = self._style.copy(new, *new.value or (new.start, new.end), indent)
            return self._dialect.filled(old, text, (start, end, value), new, self._target.newline)
        if old.children is None or not step.changes_file:
            return text[old.start : old.end]
        return text[old.start : old.inside[0]] + self._inside(step) + text[old.inside[1] : old.end]

    def _indent(self, node: Node) -> str:
        target = self._target
        return (target.column if self._dialect.indents_values else target.indent)(node.start)

    def _inside(self, group: Step) -> str:
        old, text = group.target, self._text
        assert old and old.children is not None
        children = old.children
        if all(step.action in ("keep", "fill", "withhold") for step in group.steps):
            parts, done = [], old.inside[0]
            for step, child in zip(group.steps, children, strict=True):
                parts += [text[done : child.start], self._node(step)]
                done = child.end
            return "".join([*parts, text[done : old.inside[1]]])
        head, usual, foot, indent = self._layout(group)
        befores = {later: text[one.tail : later.lead] for one, later in pairwise(children)}
        staying = [step for step in group.steps if step.action != "remove"]
        ends_in_comma = bool(children) and children[-1].comma is not None
        parts, spare, previous = [head], "", None
        for step in group.steps:
            before = befores.get(step.target, usual) if step.target else usual
            if step.action == "remove":
                # Comments stay, and so does a blank line that parts two sections.
                if kept := (before + self._orphaned(step)).rstrip():
                    parts.append(kept if previous or len(parts) > 1 else kept.lstrip())
                spare = "" if kept else max(spare, before, key=_lines)
                continue
            if self._dialect.is_page and previous:
                before = self._page_gap(previous, step, befores, before)
            if spare and not before.strip():
                before = max(before, spare, key=_lines)
            if len(parts) == 1:
                before = before.lstrip()
            elif _ends_in_comment(previous, parts[-1]) and "\n" not in before:
                before = self._target.newline + indent + before.lstrip()
            comma = old.has_commas and (step is not staying[-1] or ends_in_comma)
            parts += [before, self._item(step, indent, comma=comma)]
            spare, previous = "", step
        if len(parts) == 1:
            return (
                head.rstrip() + foot if (head + foot).strip() or old.start < old.inside[0] else ""
            )
        return "".join([*parts, foot])

    def _layout(self, group: Step) -> tuple[str, str, str, str]:
        """What stands before the children, between two, and after them; and their indentation."""
        old, target, text, newline = group.target, self._target, self._text, self._target.newline
        assert old and old.children is not None
        (start, end), blank = old.inside, newline * self._dialect.line_ends
        if not old.children:
            content, is_bare = text[start:end].rstrip(), old.start == start
            outer = target.indent(old.start)
            indent = "" if is_bare else outer + (target.unit or self._fresh.unit)
            if is_bare:
                return content + newline * 2 * bool(content), blank, newline, indent
            return content + newline + indent, blank + indent, newline + outer, indent
        first, last = old.children[0], old.children[-1]
        head, foot, indent = text[start : first.lead], text[last.tail : end], self._indent(first)
        gaps = (text[one.tail : later.lead] for one, later in pairwise(old.children))
        counts = Counter(gap for gap in gaps if not gap.strip())
        if counts and not self._dialect.is_page:
            usual = counts.most_common(1)[0][0]
        elif old.has_commas and not target.starts_line(first.start):
            usual = " " * (target.joint != ":")
        else:
            usual = blank + indent
        return head, usual, foot, indent

    def _page_gap(self, one: Step, later: Step, befores: dict[Node, str], usual: str) -> str:
        """Blank lines are a part of a page's structure: a tight list has none."""
        if one.target and later.target in befores:
            gap = befores[later.target]
            if one.target.tail + len(gap) == later.target.lead:
                return gap
        if one.source and later.source:
            gap = self._fresh.text[self._twin(one).tail : self._twin(later).lead]
            if self._twin(one).tail <= self._twin(later).lead and not gap.strip():
                return usual if usual.strip() else self._style.written(gap)
        sides = [(one, 1), (later, -1)]
        return usual if usual.strip() else max((self._beside(*e) for e in sides), key=_lines)

    def _beside(self, step: Step, side: int) -> str:
        """The blank lines after or before a block, in the text that it comes from."""
        node = step.target or self._twin(step)
        text = self._text if step.target else self._fresh.text
        near = text[node.tail : node.tail + 4] if side > 0 else text[: node.lead][-4:][::-1]
        blanks = near[: len(near) - len(near.lstrip("\r\n"))].count("\n")
        return self._target.newline * (
            blanks if near.strip() or blanks > 1 else self._dialect.line_ends
        )

    def _item(self, step: Step, indent: str, *, comma: bool) -> str:
        if not (old := step.target):
            new = self._twin(step)
            comment = self._fresh.text[new.lead : new.start].strip()
            # A section's heading is there already.
            is_there = comment and self._text.count(comment) >= self._fresh.text.count(comment)
            start = new.start if is_there else new.lead
            return self._style.copy(new, start, new.end, indent) + "," * comma
        text = self._text
        if old.comma is None:
            after = "," * comma + text[old.end : old.tail]
        else:
            after = text[old.end : old.comma] + "," * comma + text[old.comma + 1 : old.tail]
        return text[old.lead : old.start] + self._node(step) + after

    def _orphaned(self, step: Step) -> str:
        """The comment above an entry that goes, unless it came with that entry and went with it."""
        old = step.target
        assert old
        if not (comment := self._text[old.lead : old.start]):
            return ""
        remarks = step.line.remarks if step.line else NONE
        is_gone = self._fresh.text.count(comment.strip()) < self._text.count(comment.strip())
        return "" if is_gone and remarks == remarks_digest(old, self._text) else comment


def _lines(gap: str) -> int:
    return gap.count("\n")


def _ends_in_comment(previous: Step | None, last: str) -> bool:
    return "//" in last.rpartition("\n")[2] and bool(
        not previous or (previous.target and previous.target.notes)
    )
