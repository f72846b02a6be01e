"""Who wrote each of a target's entries, as far as the record shows it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ciqiao.localise.update.outline import Node, digest
from ciqiao.localise.update.record import NONE, STATES, Line, key_of

ANY = "*"


def path_to(child: Node, group: Node, path: str) -> str:
    """Entries with no names share one path."""
    step = ANY if group.is_ordered else child.key
    return f"{path}/{step}" if path and step else path or step


def paths(node: Node, path: str = "") -> Iterator[tuple[str, Node]]:
    if node.children is None and node.role not in ("foreign", "retired"):
        yield path, node
    for child in node.children or ():
        yield from paths(child, path_to(child, node, path))


def source_digest(entry: Node | None) -> str:
    return digest(entry.text, entry.original) if entry else NONE


def target_digest(entry: Node) -> str:
    """To take the mark off an entry is to approve it, so the entry is then a person's."""
    return digest(entry.text, entry.mark)


def remarks_digest(entry: Node, text: str) -> str:
    remarks = (text[entry.lead : entry.start] + entry.notes).split()
    return digest(*remarks, size=3) if remarks else NONE


class Authors:
    def __init__(self, lines: Sequence[Line], source: Node, target: Node) -> None:
        self._by_key: dict[str, list[Line]] = defaultdict(list)
        matching: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for line in lines:
            self._by_key[line.key].append(line)
            matching[line.key, line.target].append(line)
        wanted = {(key_of(path), source_digest(entry)) for path, entry in paths(source)}
        found = {entry: (key_of(path), target_digest(entry)) for path, entry in paths(target)}
        copies = Counter(found.values())
        self._lines: dict[Node, Line] = {}
        for name, own in matching.items():
            own.sort(key=lambda e: ((e.key, e.source) in wanted, STATES.index(e.state)))
            # Which of several like entries is the person's cannot be told, so all of them are.
            if copies[name] > len(own) or any(line.state != "filled" for line in own):
                own[:] = [e._replace(state="person") if e.state == "filled" else e for e in own]
        for entry, name in found.items():
            if matching.get(name):
                self._lines[entry] = matching[name].pop()
        # The lines of entries that have been edited or removed since.
        self._former: dict[str, list[Line]] = defaultdict(list)
        for line in (line for own in matching.values() for line in own):
            self._former[line.key].append(line)
        self._sources = {(line.key, line.source) for line in lines}
        self._lost = {e.key for e in self._all_former() if (e.key, e.source) not in wanted}
        # msgmerge and lupdate carry an unreviewed translation over to a reworded message.
        filled = {line.target: line for line in lines if line.state == "filled"}
        for entry, (key, own_digest) in found.items():
            if entry.is_unreviewed and key not in self._by_key and own_digest in filled:
                self._lines[entry] = filled[own_digest]._replace(source=NONE)

    def _all_former(self) -> Iterator[Line]:
        every = (line for own in self._former.values() for line in own)
        return (line for line in every if line.source != NONE or line.state == "review")

    def line(self, entry: Node) -> Line | None:
        """The entry's line, unless it is new or has been edited."""
        return self._lines.get(entry)

    def is_ours(self, entry: Node) -> bool:
        return (line := self._lines.get(entry)) is not None and line.state == "filled"

    def knows(self, path: str) -> bool:
        return key_of(path) in self._by_key

    def knew_source(self, path: str, source: Node) -> bool:
        return (key_of(path), source_digest(source)) in self._sources

    def lost_source(self, path: str) -> bool:
        """Whether an entry here was edited while its source changed or went."""
        return key_of(path) in self._lost
