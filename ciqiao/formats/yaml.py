"""YAML. It is parsed but never loaded, so tags run nothing and aliases do not swell."""

import re
from collections.abc import Iterator

import yaml

from ciqiao.formats import json, limits
from ciqiao.formats.escapes import BACKSLASH, backslash, code_point, refusing
from ciqiao.formats.languages import CHINESE, is_chinese
from ciqiao.formats.messages import tree_stream
from ciqiao.formats.pieces import Escape, Found, Kept, Piece, Source
from ciqiao.formats.records import too_deep
from ciqiao.formats.trees import LIST, MAPPING, OTHER, ROOTS, STRING, Node, Tree

OUTSIDE = "a comment"
_PROPERTIES = re.compile(r"(?:[&!]\S*+(?:\s|#[^\r\n]*+)*+)*+")
_HEADER = re.compile(r"[^\r\n]*")
_DOUBLED = re.compile("''")
_ESCAPE = re.compile(
    r"(?P<continued>\\\r?\n[ \t]*+)|\\(?P<point>U[0-9A-Fa-f]{8}|x[0-9A-Fa-f]{2})|"
    + BACKSLASH.pattern
)
# What YAML 1.2 allows and PyYAML refuses: tabs between tokens, any name of an anchor, and [好?].
_PARTING_TABS = re.compile(r"(?m)\S[^\r\n]*+|^[ \t]++(?=#|\r?$)|^ ++\t[ \t]*+(?![-?])")
_ANCHOR = re.compile(r"(?m)((?:^ *|[-:?] +|[\[{,] *)[&*])([^\s,\[\]{}\"']+)")
_ODD_SIGNS = re.compile(r"[\x7f-\x84\x86-\x9f]|(?<=[^\s\[{,])\?")
_TEXT_TAGS = (None, "!", "tag:yaml.org,2002:str")
_FAST_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class YamlTree(Tree):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.scalars: dict[int, yaml.ScalarEvent] = {}
        # The C parser is faster, but its offsets are not always those of the text.
        self._parsed, events = _events(source, yaml.SafeLoader)
        opened: list[int] = []
        for event in events:
            assert event.start_mark and event.end_mark
            if isinstance(event, yaml.CollectionEndEvent):
                value = opened.pop()
                # A block ends with its last value, before any comments that follow.
                is_flow = event.end_mark.index > event.start_mark.index
                last = max(self.ends[item] for item in [value, *self._so_far(value)])
                self.ends[value] = event.end_mark.index if is_flow else last
                self.nexts[value] = len(self.kinds)
            elif isinstance(event, yaml.NodeEvent):
                if isinstance(event, yaml.ScalarEvent):
                    self.scalars[len(self.kinds)] = event
                elif isinstance(event, yaml.CollectionStartEvent):
                    opened.append(len(self.kinds))
                self.kinds.append(_kind(event))
                self.starts.append(event.start_mark.index)
                self.ends.append(event.end_mark.index)
                self.nexts.append(len(self.kinds))
        self.nexts[ROOTS] = len(self.kinds)

    def _so_far(self, value: int) -> Iterator[int]:
        self.nexts[value] = len(self.kinds)
        return self.items(value)

    def text(self, value: int) -> str:
        if value not in self.scalars:
            return ""
        start, end = self.starts[value], self.ends[value]
        is_as_parsed = self._parsed[start:end] == self.source.text[start:end]
        return self.scalars[value].value if is_as_parsed else self.piece(value).text

    def piece(self, value: int, text: str | None = None) -> Piece:
        source, start, end = self.source, self.starts[value], self.ends[value]
        if not (event := self.scalars.get(value)):
            return source.piece(start, start)
        if (event.anchor or event.tag) and (before := _PROPERTIES.match(source.text, start, end)):
            start = before.end()
        if event.style == '"':
            return source.piece(start + 1, end - 1, json.escape).read(_ESCAPE, _unescaped)
        if event.style == "'":
            piece = source.piece(start + 1, end - 1, lambda text: text.replace("'", "''"))
            return piece.read(_DOUBLED, lambda *_: Escape("'"))
        if event.style and (header := _HEADER.match(source.text, start)):
            return source.piece(header.end(), end, refusing(""))
        # Whether a sign may stand in a plain string depends on its place, which the proof tests.
        piece = source.piece(start, end, refusing(":#"))
        # Rails writes a reference to another message as a symbol.
        return piece.fixed() if piece.text.startswith(":") else piece


def _kind(event: yaml.NodeEvent) -> int:
    if isinstance(event, yaml.ScalarEvent):
        # A program reads what has a tag of its own: `!include 软件.yml`, `!Ref 软件`.
        return STRING if event.tag in _TEXT_TAGS else OTHER
    if isinstance(event, yaml.CollectionStartEvent):
        return MAPPING if isinstance(event, yaml.MappingStartEvent) else LIST
    return OTHER


def _unescaped(piece: Piece, match: re.Match[str]) -> Escape | None:
    if match["point"]:
        return code_point(piece, match["point"][1:])
    if match["units"] and len(match["units"]) == len("\\u0000"):
        return code_point(piece, match["units"][2:])
    return None if match["continued"] else backslash(piece, match)


def _events(source: Source, loader: type) -> tuple[str, list[yaml.Event]]:
    """The text that was parsed is as long as the source, so that offsets hold."""
    try:
        try:
            return source.text, _parsed(source, source.text, loader)
        except yaml.YAMLError:
            text = _PARTING_TABS.sub(lambda match: match[0].replace("\t", " "), source.text)
            text = _ANCHOR.sub(lambda m: m[1] + re.sub("[^A-Za-z0-9-]", "_", m[2]), text)
            if text.lstrip().startswith(("{", "[")):
                text = text.replace("\t", " ")
            text = _ODD_SIGNS.sub("x", text)
            return text, _parsed(source, text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        offset = error.problem_mark.index if error.problem_mark else 0
        raise source.error(offset, f"not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        cause = getattr(error, "reason", error)
        raise source.error(getattr(error, "position", 0), f"not valid YAML: {cause}") from None


def _parsed(source: Source, text: str, loader: type) -> list[yaml.Event]:
    events, depth = [], 0
    for event in yaml.parse(text, loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > limits.DEEPEST_NESTING:
            raise too_deep(source.path, event.start_mark.line + 1 if event.start_mark else 1)
        events.append(event)
    return events


def documents(source: Source) -> list[Node]:
    tree = YamlTree(source)
    return [tree.node(root) for root in tree.items(ROOTS)]


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    tree = YamlTree(source)
    yield from tree_stream(tree, [ROOTS] if named else list(tree.items(ROOTS)), named).found(bool)
    for value, kind in enumerate(tree.kinds):
        event = tree.scalars.get(value)
        if kind == OTHER or (event and event.anchor):
            start, end = tree.starts[value], tree.ends[value]
            end = end if kind == OTHER or not event else start + len(event.anchor or "") + 1
            yield Kept(source, start, end, "code")


def skeleton(source: Source) -> Iterator[object]:
    """As libyaml sees it. A plain string must not come to be read as a number or as `null`."""
    resolver = yaml.resolver.Resolver()
    # For each open mapping, its keys so far and how many keys and values it has had.
    opened: list[tuple[set[str], list[int]] | None] = [None]
    for event in _events(source, _FAST_LOADER)[1]:
        if isinstance(event, yaml.CollectionEndEvent):
            closed = opened.pop()
            yield f"{len(closed[0])} different keys" if closed else "the end of a list"
        elif isinstance(event, yaml.NodeEvent):
            mapping, text = opened[-1], getattr(event, "value", "")
            is_key = mapping is not None and mapping[1][0] % 2 == 0
            if mapping:
                mapping[1][0] += 1
                mapping[0].update([text] * is_key)
            if isinstance(event, yaml.ScalarEvent):
                tag = event.tag or resolver.resolve(yaml.ScalarNode, text, event.implicit)
                is_text = tag in _TEXT_TAGS and not is_key
                yield tag, "text" if is_text else CHINESE if is_chinese(text) else text
            elif isinstance(event, yaml.CollectionStartEvent):
                opened.append((set(), [0]) if isinstance(event, yaml.MappingStartEvent) else None)
            yield type(event).__name__, event.anchor
