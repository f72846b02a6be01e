"""Xcode's string catalogues."""

import json as standard

from ciqiao.errors import InputError
from ciqiao.formats import json
from ciqiao.formats.pieces import Source
from ciqiao.formats.revisions import edited
from ciqiao.formats.trees import MAPPING, Tree
from ciqiao.localise.update.dialects.languages import labels_of
from ciqiao.localise.update.dialects.trees import Json
from ciqiao.localise.update.outline import Node


class Xcstrings(Json):
    """A language's strings for one key are one entry, with all their variations."""

    def language_keys(self, tree: Tree) -> set[str]:
        return {tree.text(key) for own in _localizations(tree) for key, _ in tree.entries(own)}

    def new_label(self, label: str) -> str:
        """Xcode calls Hong Kong's zh-HK."""
        new = super().new_label(label)
        return self.region.tags[0] if new == self.region.tags[1] else new

    def is_group(self, tree: Tree, value: int, key: str) -> bool:
        return super().is_group(tree, value, "") and key not in self._own

    def _node(self, tree: Tree, value: int, key: str, start: int, *, is_text: bool) -> Node:
        node = super()._node(tree, value, key, start, is_text=is_text)
        if node.role == "fixed":
            node.role = "foreign"
        elif node.children is None and is_text:
            fields = _fields(tree, value)
            node.strings = [tree.text(each) for name, each in fields if name == "value"]
            states = [tree.text(each) for name, each in fields if name == "state"]
            texts = [f"{name}\0{tree.text(each)}" for name, each in fields if name != "state"]
            has_text = any(node.strings) or any(name == "values" for name, _ in fields)
            node.text, node.mark = "\0".join(texts) * has_text, " ".join(states)
            node.is_unreviewed = any(state != "translated" for state in states)
        return node

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        if not self.is_one_file and target is None:
            target = source
        source, target = super().prepared(self._with_own_texts(source), target)
        tree, edits = self.tree(Source(self.source, source)), []
        state = '"needs_review"' if self.settings.update.marks else '"translated"'
        for entry in _entries(tree):
            stays = (flag := tree.get(entry, "shouldTranslate")) and tree.text(flag) == "false"
            own = tree.get(entry, "localizations")
            for key, value in tree.entries(own) if own else ():
                if tree.text(key) in self._own and stays:
                    # As another language's, it is not copied.
                    edits.append(self._renamed(tree, key, "en-XX"))
                elif tree.text(key) in self._own:
                    states = (each for name, each in _fields(tree, value) if name == "state")
                    edits += [(tree.starts[each], tree.ends[each], state) for each in states]
        return edited(source, edits), target

    def _with_own_texts(self, text: str) -> str:
        """A key is its own text in the source language, unless another is given."""
        catalogue = json.parsed(self.source, 1, text, standard.JSONDecoder(strict=False))
        if not (isinstance(catalogue, dict) and isinstance(catalogue.get("strings"), dict)):
            raise InputError(f'{self.source}: not a string catalogue: it has no "strings"')
        language = str(catalogue.get("sourceLanguage"))
        if not labels_of([language], self.source_region):
            return text
        for key, entry in catalogue["strings"].items():
            if (
                key
                and isinstance(entry, dict)
                and isinstance(entry.setdefault("localizations", {}), dict)
            ):
                unit = {"stringUnit": {"state": "translated", "value": key}}
                entry["localizations"].setdefault(language, unit)
        return standard.dumps(catalogue, ensure_ascii=False, indent=2, separators=(",", " : "))


def _entries(tree: Tree) -> list[int]:
    strings = tree.get(1, "strings")
    return [entry for _, entry in tree.entries(strings)] if strings else []


def _localizations(tree: Tree) -> list[int]:
    found = (tree.get(entry, "localizations") for entry in _entries(tree))
    return [each for each in found if each and tree.kinds[each] == MAPPING]


def _fields(tree: Tree, value: int) -> list[tuple[str, int]]:
    mappings = (e for e in range(value, tree.nexts[value]) if tree.kinds[e] == MAPPING)
    return [(tree.text(key), each) for one in mappings for key, each in tree.entries(one)]
