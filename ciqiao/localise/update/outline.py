"""A file as a tree of entries that know where they stand."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ciqiao.formats.placeholders import Span

Role = Literal[
    "entry",
    "optional",  # is added only with its parent, as a message's metadata is
    "fixed",  # is added and removed only with its parent, as a record's id is
    "foreign",  # is no concern of this translation, as another language is
    "retired",  # is kept as obsolete, and would clash with a live entry
]


@dataclass(eq=False, slots=True)
class Node:
    """An entry, or with `children` a group of them. All offsets count in the file's text."""

    key: str
    start: int
    end: int
    # What it says, whatever its escapes and layout. An entry that says nothing is to be filled.
    text: str = ""
    strings: Sequence[str] = ()  # its text as a reader sees it, to learn from
    value: Span | None = None  # what filling it replaces, if not all of it
    joint: Span | None = None  # between its name and its value, such as ` = `
    role: Role = "entry"
    name: str = ""  # which no other entry may have, in whatever group or file of its folder
    kind: str = ""  # only nodes of one kind can stand for each other
    original: str = ""  # the text that it translates, where the file holds that
    mark: str = ""  # its state of review
    is_unreviewed: bool = False
    notes: str = ""  # the remarks within it

    children: "list[Node] | None" = None
    inside: Span = (0, 0)  # where its children may stand
    is_ordered: bool = False  # its children have no names, and pair by content and order
    is_rigid: bool = False  # its children come and go only with it, as a row's cells do
    has_commas: bool = False

    # With the comments above it, and with the comma and the comment after it.
    lead: int = 0
    tail: int = 0
    comma: int | None = None

    def nodes(self) -> Iterator["Node"]:
        yield self
        for child in self.children or ():
            yield from child.nodes()

    def leaves(self) -> Iterator["Node"]:
        return (node for node in self.nodes() if node.children is None)

    def entries(self) -> list["Node"]:
        leaves = [self] if self.children is None else self.leaves()
        return [leaf for leaf in leaves if leaf.role not in ("foreign", "retired")]

    @property
    def shape(self) -> tuple[str, bool, bool]:
        return self.kind, self.children is None, self.is_ordered


def whole(text: str, children: list[Node], *, is_ordered: bool = False) -> Node:
    return Node("", 0, len(text), children=children, inside=(0, len(text)), is_ordered=is_ordered)


def digest(*texts: str, size: int = 6) -> str:
    """It is the same in a checkout with other line ends."""
    data = "\0".join(texts).replace("\r\n", "\n").encode(errors="surrogatepass")
    return hashlib.blake2b(data, digest_size=size).hexdigest()


class Surroundings:
    """Gives each node its comma, and the comments that belong to it."""

    def __init__(self, text: str, comment: str, *, has_header: bool) -> None:
        self._text, self._has_header = text, has_header
        comment = comment or "(?!)"
        self._comments = re.compile(comment).finditer
        self._comma = re.compile(rf"(?:\s++|{comment})*+,").match
        self._remark = re.compile(rf"(?:[ \t]*+(?:{comment}))++(?=[ \t]*+(?:[\r\n]|\Z))").match

    def settle(self, group: Node) -> None:
        children, text = group.children or [], self._text
        done, limit = group.inside
        for number, node in enumerate(children, 1):
            node.lead, node.tail = self._lead(done, node.start), node.end
            if node.children is not None:
                self.settle(node)
            following = children[number].start if number < len(children) else limit
            if group.has_commas and (comma := self._comma(text, node.end, following)):
                node.comma, node.tail = comma.end() - 1, comma.end()
            if remark := self._remark(text, node.tail, following):
                node.tail = remark.end()
            node.notes += text[node.end : node.tail].replace(",", "").strip()
            done = node.tail
        # Of two entries with one name, programs take the last.
        last = {node.key: node for node in children if node.role == "entry"}
        for node in () if group.is_ordered else children:
            if last.get(node.key, node) is not node:
                for each in node.nodes():
                    each.role = "foreign"

    def _lead(self, done: int, start: int) -> int:
        text, lead = self._text, start
        for comment in reversed(list(self._comments(text, done, start))):
            between = text[comment.end() : lead]
            is_after_text = text[text.rfind("\n", 0, comment.start()) + 1 : comment.start()].strip()
            if between.strip() or between.count("\n") > 1 or is_after_text:
                break
            lead = comment.start()
        return start if lead == 0 and self._has_header else lead
