"""YAML. What is written in brackets is one entry."""

import re

import yaml

from ciqiao.formats.pieces import Source
from ciqiao.formats.placeholders import Span
from ciqiao.formats.revisions import Edit
from ciqiao.formats.trees import LIST, MAPPING, OTHER, ROOTS, Tree
from ciqiao.formats.yaml import YamlTree
from ciqiao.localise.update.dialects.trees import Json
from ciqiao.localise.update.outline import Node, whole

_COLON = re.compile(r"[ \t]*:")
_REMARK = re.compile(r"(?:[ \t]+#[^\r\n]*)?")
_DASH = re.compile(r"(?:\s|#[^\n]*+|[&!]\S*+|---)*+-")
_FLOW = re.compile(r"(?:[&!]\S*+\s*+)*+[\[{]")
_NOTHING = ("~", "null", "Null", "NULL")


class Yaml(Json):
    comment, indents_values, has_escapes = r"(?<![^\s])#[^\r\n]*+", True, False
    _last: YamlTree | None = None

    def tree(self, source: Source) -> Tree:
        """Parsing is slow, and `prepared` seldom changes the text."""
        if not (self._last and self._last.source.text == source.text):
            self._last = YamlTree(source)
        return self._last

    def roots(self, tree: Tree) -> list[int]:
        return list(tree.items(ROOTS))

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        is_blank = target and re.fullmatch(r"(?:---)?\s*(?:\{\s*\}|\[\s*\])?\s*", target)
        return super().prepared(source, None if is_blank else target)

    def outline(self, source: Source) -> Node:
        tree = self.tree(source)
        nodes = [
            self._node(tree, e, "", tree.starts[e], is_text=not self._own) for e in self.roots(tree)
        ]
        if len(nodes) == 1 and (root := nodes[0]).children is not None:
            root.start, root.end = root.inside = 0, len(source.text)
            return root
        for number, node in enumerate(nodes):
            node.key = str(number)
        return whole(source.text, [node for node in nodes if node.text or node.children])

    def is_group(self, tree: Tree, value: int, key: str) -> bool:
        is_flow = _FLOW.match(tree.source.text, tree.starts[value])
        return tree.kinds[value] in (MAPPING, LIST) and not is_flow

    def _node(self, tree: Tree, value: int, key: str, start: int, *, is_text: bool) -> Node:
        node, text = super()._node(tree, value, key, start, is_text=is_text), tree.source.text
        if node.children:
            remark = _REMARK.match(text, node.children[-1].end)
            node.end = remark.end() if remark else node.children[-1].end
        else:
            # A block of text ends after its last line end.
            node.end = start + len(text[start : node.end].rstrip())
        node.has_commas, node.inside = False, (tree.starts[value], node.end)
        node.value = min(tree.starts[value], node.end), node.end
        return node

    def _member(self, tree: Tree, key: int, value: int, *, is_text: bool) -> Node:
        node = super()._member(tree, key, value, is_text=is_text)
        if not (colon := _COLON.match(tree.source.text, tree.ends[key])):
            raise tree.source.error(node.start, "a key that starts with ? cannot be merged")
        node.value = node.inside = colon.end(), node.end
        node.joint = None
        node.role = "fixed" if node.key == "<<" and node.role == "entry" else node.role
        return node

    def _items(self, tree: Tree, value: int, *, is_text: bool) -> list[Node]:
        nodes, done = super()._items(tree, value, is_text=is_text), tree.starts[value]
        for node in nodes:
            # The mark of a list that is not indented stands at or after its first dash.
            text = tree.source.text
            dash = _DASH.match(text, done)
            node.start = dash.end() - 1 if dash and dash.end() <= node.start else done - 1
            node.value = node.inside = node.start + 1, node.end
            done = node.end
        return nodes

    def _describe(self, node: Node, tree: Tree, value: int) -> None:
        super()._describe(node, tree, value)
        written = tree.source.text[tree.starts[value] : tree.ends[value]]
        if written in _NOTHING:
            node.text = ""
        elif tree.kinds[value] == OTHER:
            node.text = " ".join(written.split())
        # Whether a block ends in a line end hangs on what follows it.
        node.text = node.text.rstrip("\n")

    def verbatim(self, node: Node, text: str) -> list[Span]:
        return [leaf.value for leaf in node.leaves() if leaf.value]

    def filled(self, old: Node, text: str, value: Edit, new: Node, newline: str) -> str:
        if old.notes and "\n" in value[2]:
            raise Source(self.target, text).error(old.start, "move the comment above this entry")
        return super().filled(old, text, value, new, newline)

    def check(self, text: str) -> None:
        super().check(text)
        anchors: set[str | None] = set()
        for event in yaml.parse(text, yaml.SafeLoader) if re.search(r"\s\*\S", text) else ():
            if isinstance(event, yaml.AliasEvent) and event.anchor not in anchors:
                raise ValueError(f"it would lack the anchor {event.anchor}")
            anchors.add(getattr(event, "anchor", None))
