"""What becomes of each entry. Nothing is converted to find that out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ciqiao.localise.update.authors import (
    ANY,
    Authors,
    path_to,
    paths,
    remarks_digest,
    source_digest,
)
from ciqiao.localise.update.outline import Node
from ciqiao.localise.update.pairing import Gloss, Item, Pairing, Pairs
from ciqiao.localise.update.record import NONE
from ciqiao.localise.update.steps import Step

CHANGED, WENT = "its source has changed", "it has no source"
REMARKED = f"{WENT}, but has a person's comment"
OBSOLETE = "it is obsolete here, but the source has it"


@dataclass
class Planner:
    authors: Authors
    text: str  # the target's
    gloss: Gloss
    is_one_file: bool = False
    refresh: bool = False  # convert again what was filled, though its source is the same
    reviewed: bool = False  # take what is listed for review as looked at
    removes: bool = True
    lists_all: bool = False  # of people's entries
    _doubtful: set[Node] = field(default_factory=set)

    def plan(
        self, source: Node | None, target: Node | None, path: str = "", *, stays: bool = False
    ) -> Step:
        if not target:
            assert source
            children = source.children or ()
            steps = [self.plan(child, None, path_to(child, source, path)) for child in children]
            return _chained(Step("add", path, source, None, steps))
        if target.role == "retired" and source and source.text:
            return Step("withhold", path, None, target, reason=OBSOLETE)
        if target.role in ("foreign", "retired"):
            return Step("keep", path, None, target)
        if source and source.shape != target.shape:
            if self._is_free(target) if target.children is None else self._is_disposable(target):
                return Step("fill", path, source, target, self.plan(source, None, path).steps)
            source = None
        if not source and target.role != "fixed" and path and not stays and self._can_go(target):
            return Step("remove", path, None, target, line=self.authors.line(target))
        if target.children is None:
            return self._entry(source, target, path)
        steps = self._group(source, target, path)
        if path and not source and steps and all(step.action == "remove" for step in steps):
            # Only a person's comment keeps the group, which cannot be empty in every format.
            steps = replace(self, removes=False)._group(source, target, path)
            steps[0].reason = REMARKED
        return _chained(Step("keep", path, source, target, steps))

    def _is_free(self, entry: Node) -> bool:
        return not entry.text or self.authors.is_ours(entry)

    def _can_go(self, node: Node) -> bool:
        has_ours = any(map(self.authors.is_ours, node.leaves()))
        return self.removes and has_ours and self._is_disposable(node)

    def _is_disposable(self, node: Node) -> bool:
        """Whether all of it is ciqiao's or empty, and no person has remarked on any of it."""
        for leaf in node.leaves():
            line = self.authors.line(leaf)
            is_own_lead = leaf is node and not leaf.notes  # it can stay when the entry goes
            is_copy = leaf.role == "fixed" and line and line.source == line.target
            if not (is_copy or self._is_free(leaf)) or leaf.role in ("foreign", "retired"):
                return False
            if not is_own_lead and remarks_digest(leaf, self.text) not in (
                NONE,
                line and line.remarks,
            ):
                return False
        return not any(_has_comments(group, self.text, node) for group in node.nodes())

    def _entry(self, source: Node | None, target: Node, path: str) -> Step:
        line, now = self.authors.line(target), source_digest(source)
        step = Step("keep", path, source, target, line=line)
        if self.authors.is_ours(target) and line:
            if source and (line.source != now or (self.refresh and source.text)):
                step.action = "fill"
            elif not source and target.role == "entry" and target.notes and self.removes:
                step.reason = REMARKED
            return step
        step.state = "person"
        if not target.text:
            if source and source.text:
                step.action, step.state = "fill", "filled"
            return step
        if line:
            step.is_news = line.source != now
            is_listed = step.is_news or line.state == "review"
        elif source:
            is_known = self.authors.knew_source(path, source)
            step.is_news = not is_known and self.authors.lost_source(path)
            is_listed = step.is_news or (target in self._doubtful and not is_known)
        else:
            step.is_news = self.authors.lost_source(path)
            # A paragraph that a person adds to a page is not in doubt.
            is_listed = step.is_news or not (path.endswith(ANY) and self.authors.knows(path))
        is_listed, step.is_news = is_listed or self.lists_all, step.is_news or self.lists_all
        if is_listed and not self.reviewed and (source or target.role == "entry"):
            step.state, step.reason = "review", CHANGED if source else WENT
        step.is_news &= bool(step.reason)
        return step

    def _group(self, source: Node | None, target: Node, path: str) -> list[Step]:
        ones, others = (source and source.children) or [], target.children or []
        covered: Sequence[int] = ()
        moving: Pairs = {}
        if not target.is_ordered:
            named = {one.key: row for row, one in enumerate(ones) if one.role != "foreign"}
            live = sorted(enumerate(others), key=lambda each: each[1].role == "retired")
            pairs = {c: named.pop(o.key) for c, o in live if o.key in named and o.role != "foreign"}
            anchors = pairs
        elif self.is_one_file and len(ones) == len(others):
            anchors = pairs = {number: number for number in range(len(ones))}
        else:
            own = path_to(target, target, path)
            items = [self._source_item(one, own) for one in ones]
            pairing = Pairing(items, [*map(self._item, others)], self.gloss)
            self._doubtful |= {others[column] for column in pairing.doubtful}
            pairs, anchors, covered = pairing.pairs, pairing.in_order(), [*pairing.merged()]
            if self._is_in_recorded_order(others):
                moving = {c: r for c, r in pairs.items() if c not in anchors}
                moving = {c: r for c, r in moving.items() if self._can_go(others[c])}
                pairs = {c: r for c, r in pairs.items() if c not in moving}
        # What is new goes after its predecessor, and after whatever a person put there.
        places, taken = (
            {row: column for column, row in anchors.items()},
            {*pairs.values(), *covered},
        )
        new: dict[int, list[Step]] = defaultdict(list)
        column = 0
        for row, one in enumerate(ones):
            column = places[row] + 1 if row in places else column
            is_wanted = one.role == "entry" and (one.entries() or not one.children)
            if is_wanted and row not in taken and not target.is_rigid:
                while column < len(others) and column not in pairs:
                    column += 1
                new[column].append(self.plan(one, None, path_to(one, target, path)))
        steps = []
        for column, other in enumerate(others):
            partner = ones[pairs[column]] if column in pairs else None
            own = path_to(other, target, path)
            steps += [*new[column], self.plan(partner, other, own, stays=target.is_rigid)]
        return steps + new[len(others)]

    def _source_item(self, node: Node, path: str) -> Item:
        entries = [*paths(node, path)]
        is_new = all(
            self.authors.knows(own) and not self.authors.knew_source(own, entry)
            for own, entry in entries
        )
        identity = frozenset(source_digest(entry) for _, entry in entries)
        return Item(identity, _text_of(node), node.shape, node.key, is_new=is_new)

    def _item(self, node: Node) -> Item:
        lines = [self.authors.line(entry) for entry in node.entries()]
        sources = frozenset(line.source for line in lines if line)
        is_ours = bool(lines) and all(map(self.authors.is_ours, node.entries()))
        return Item(sources, _text_of(node), node.shape, node.key, is_ours, sources == {NONE})

    def _is_in_recorded_order(self, nodes: Sequence[Node]) -> bool:
        """If it is, whatever is out of order has moved in the source, and not by a person."""
        lines = [e for node in nodes if (e := self.authors.line(node)) and e.source != NONE]
        present = {NONE, *(_short(line.source) for line in lines)}
        orders = {(line.after, line.source) for line in lines}
        starts = [NONE, *(_short(line.source) for line in lines)]
        return all(
            (before, line.source) in orders or line.after not in present
            for before, line in zip(starts, lines, strict=False)
        )


def _short(digest: str) -> str:
    return digest[:6]


def _chained(group: Step) -> Step:
    if group.source and group.source.is_ordered:
        children = pairwise(group.source.children or ())
        before = {later: _short(source_digest(one)) for one, later in children}
        for step in group.steps:
            step.after = before.get(step.source, NONE) if step.source else NONE
    return group


def _text_of(node: Node) -> str:
    return " ".join(" ".join(leaf.strings) or leaf.text for leaf in node.leaves())


def _has_comments(group: Node, text: str, top: Node) -> bool:
    """Other than those of its entries."""
    if group.children is None or group.is_rigid:
        return False
    edges = [group.inside[0], *(at for e in group.children for at in (e.lead, e.tail))]
    gaps = zip(edges[::2], [*edges[1::2], group.inside[1]], strict=True)
    is_remarked = group.notes or (group is not top and group.lead < group.start)
    return bool(is_remarked) or any(text[start:end].strip() for start, end in gaps)
