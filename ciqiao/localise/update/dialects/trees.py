"""JSON, and the formats that are written in it."""

from collections import deque

from ciqiao.errors import InputError
from ciqiao.formats import columns, json, json_lines
from ciqiao.formats.languages import is_chinese, language_of, without_language
from ciqiao.formats.messages import tree_stream
from ciqiao.formats.pieces import Piece, Source, Tag
from ciqiao.formats.placeholders import Span
from ciqiao.formats.revisions import Edit, edited
from ciqiao.formats.trees import LIST, MAPPING, OTHER, ROOTS, STRING, Tree
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.dialects.languages import labels_of, new_label
from ciqiao.localise.update.outline import Node, whole

# Browser extensions and FormatJS keep these beside each message.
_MESSAGES, _NOTES = {"message", "defaultMessage"}, {"description", "placeholders"}


class Json(Dialect):
    comment, is_indented, has_escapes = r"//[^\r\n]*+|/\*(?s:.*?)\*/", True, True
    # Where keys name languages, the target's. All that stands under no such key is foreign.
    _own: frozenset[str] = frozenset()

    def tree(self, source: Source) -> Tree:
        return json.tree(source)

    def roots(self, tree: Tree) -> list[int]:
        return [1]

    def outline(self, source: Source) -> Node:
        tree = self.tree(source)
        root = self._node(tree, 1, "", tree.starts[1], is_text=not self._own)
        if root.children is None:
            return whole(source.text, [root])
        return root

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        """Where keys name languages, the source's and the target's change places."""
        tree = self.tree(Source(self.source, source))
        keys = [
            k for m, kind in enumerate(tree.kinds) if kind == MAPPING for k, _ in tree.entries(m)
        ]
        labels = self.language_keys(tree) if any(is_chinese(tree.text(k)) for k in keys) else set()
        if not (sources := labels_of(labels, self.source_region)):
            return super().prepared(source, target)
        names = {tree.text(key) for key in keys}
        if self.is_one_file:
            present = labels_of(filter(is_chinese, names), self.region)
        elif labels_of(labels, self.region):
            raise InputError(f"{self.source}: holds both languages, so name it alone")
        else:
            other = self.tree(Source(self.target, target)) if target else tree
            mappings = (m for m, kind in enumerate(other.kinds) if kind == MAPPING)
            present = labels_of(
                {e for m in mappings for e in other.names(m) if is_chinese(e)}, self.region
            )
        by_field = {without_language(label): label for label in sorted(present)}
        swaps = {e: by_field.get(without_language(e)) or self.new_label(e) for e in sources}
        self._own = frozenset(swaps.values())
        swaps |= {new: old for old, new in swaps.items()}
        edits = [
            self._renamed(tree, key, swaps[tree.text(key)])
            for key in keys
            if tree.text(key) in swaps
        ]
        return edited(source, edits), target

    def new_label(self, label: str) -> str:
        return new_label(label, self.region)

    def language_keys(self, tree: Tree) -> set[str]:
        stream = tree_stream(tree, self.roots(tree), None)
        tags = {one.text for one in stream.samples if isinstance(one, Tag)}
        return tags & {one.language for one in stream.samples if isinstance(one, Piece)}

    def _renamed(self, tree: Tree, key: int, name: str) -> Edit:
        quotes = tree.source.text[tree.starts[key]] in "\"'"
        return tree.starts[key] + quotes, tree.ends[key] - quotes, name

    def _node(self, tree: Tree, value: int, key: str, start: int, *, is_text: bool) -> Node:
        node = Node(key, start, tree.ends[value], value=(tree.starts[value], tree.ends[value]))
        if not self.is_group(tree, value, key) or (not is_text and language_of(key)):
            self._describe(node, tree, value)
            node.role = "entry" if is_text else "foreign" if self.is_one_file else "fixed"
            return node
        node.inside, node.has_commas = (tree.starts[value] + 1, node.end - 1), True
        if tree.kinds[value] == LIST:
            node.kind, node.children = "list", self._items(tree, value, is_text=is_text)
            names = {child.key for child in node.children}
            node.is_ordered = "" in names or len(names) < len(node.children) or not names
        else:
            node.children = [self._member(tree, *e, is_text=is_text) for e in tree.entries(value)]
            names = {child.key for child in node.children}
            for child in node.children if names & _MESSAGES and len(names) <= 4 else ():
                child.role = "fixed" if child.key in _NOTES and is_text else child.role
        return node

    def is_group(self, tree: Tree, value: int, key: str) -> bool:
        return tree.kinds[value] in (MAPPING, LIST) and key != "placeholders"

    def _member(self, tree: Tree, key: int, value: int, *, is_text: bool) -> Node:
        name = tree.text(key)
        is_own = name in self._own and not is_text
        node = self._node(tree, value, name, tree.starts[key], is_text=is_text or is_own)
        joint = tree.ends[key], tree.starts[value]
        remark = tree.source.text[slice(*joint)].strip().removeprefix(":")
        node.joint = None if remark else joint
        # A comment here would go with the value.
        node.text += node.text and remark
        return node

    def _items(self, tree: Tree, value: int, *, is_text: bool) -> list[Node]:
        nodes = [
            self._node(tree, e, "", tree.starts[e], is_text=is_text) for e in tree.items(value)
        ]
        for node in nodes:
            fields = (e for e in node.children or () if e.children is None and e.text)
            if naming := next((field for field in fields if columns.is_key(field.key)), None):
                node.key = naming.text.removeprefix("\0")
                naming.role = "fixed" if naming.role == "entry" else naming.role
        return nodes

    def _describe(self, node: Node, tree: Tree, value: int) -> None:
        within = range(value, tree.nexts[value])
        node.strings = [tree.text(each) for each in within if tree.kinds[each] == STRING]
        if tree.kinds[value] == STRING:
            node.text = node.strings[0]
        elif len(within) > 1 or (tree.kinds[value] == OTHER and tree.text(value) != "null"):
            node.text = "".join(f"\0{tree.text(each)}" for each in within)

    def verbatim(self, node: Node, text: str) -> list[Span]:
        return []


class JsonLines(Json):
    def tree(self, source: Source) -> Tree:
        deque(json_lines.skeleton(source), maxlen=0)
        return json.JsonTree(source)

    def roots(self, tree: Tree) -> list[int]:
        return [ROOTS]

    def outline(self, source: Source) -> Node:
        nodes = self._items(self.tree(source), ROOTS, is_text=not self._own)
        names = {node.key for node in nodes}
        return whole(source.text, nodes, is_ordered="" in names or len(names) < len(nodes))


class Arb(Json):
    def is_group(self, tree: Tree, value: int, key: str) -> bool:
        return value == 1

    def outline(self, source: Source) -> Node:
        root = super().outline(source)
        for node in root.children or ():
            if node.key.startswith("@"):
                node.role, node.strings = "optional", ()
        return root
