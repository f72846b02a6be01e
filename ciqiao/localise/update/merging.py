"""One file's update, from its plan to its proved new text and its lines of the record."""

from bisect import bisect_right
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.formats.pieces import has_han
from ciqiao.formats.revisions import edited
from ciqiao.localise.update.authors import Authors, remarks_digest, source_digest, target_digest
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node, digest, whole
from ciqiao.localise.update.pairing import Gloss
from ciqiao.localise.update.planning import Planner
from ciqiao.localise.update.record import NONE, Line, key_of
from ciqiao.localise.update.splicing import Splicer
from ciqiao.localise.update.steps import Step
from ciqiao.localise.update.style import Outlined


@dataclass(frozen=True)
class Options:
    refresh: bool = False
    reviewed: bool = False


class Merged(NamedTuple):
    result: Outlined
    places: dict[Step, Node]  # where each entry stands in the result
    lines: list[Line]
    unchanged: set[Step]  # were converted again, to the same text


class Merge:
    def __init__(
        self,
        dialect: Dialect,
        source: str | None,
        target: str | None,
        lines: Sequence[Line],
        options: Options,
        gloss: Gloss,
    ) -> None:
        """A text is None if there is no such file."""
        self._dialect = dialect
        if source is not None:
            source, target = dialect.prepared(source, target)
        self.target = None if target is None else Outlined(target, dialect.outlined(target))
        self.source = None if source is None else self._of_source(source)
        self._inputs = lines, options, gloss
        self.plan = self._planned()

    def _planned(self) -> Step:
        dialect, (lines, options, gloss) = self._dialect, self._inputs
        old, new = (each.root if each else None for each in (self.target, self.source))
        if old and new and old.shape != new.shape:
            raise InputError(f"{dialect.target}: is not laid out as {dialect.source} is")
        empty = whole("", [])
        planner = Planner(
            Authors(lines, new or empty, old or empty),
            self.target.text if self.target else "",
            gloss,
            is_one_file=dialect.is_one_file,
            refresh=options.refresh,
            reviewed=options.reviewed,
        )
        plan = planner.plan(new, old) if new or old else Step("keep", "", None, None)
        if not new and dialect.keeps_remains and any(_people(plan)):
            is_news = any(line.source != NONE for line in lines)
            return replace(planner, removes=False, lists_all=is_news).plan(new, old)
        return plan

    def names_without_source(self) -> set[str]:
        steps = (e for e in self.plan.all() if e.action == "keep" and not e.source)
        return {step.target.name for step in steps if step.target and step.target.name}

    def leave_out(self, names: Container[str]) -> None:
        """Do not add these, since a person has put them elsewhere."""
        added = (step.source for step in self.plan.all() if step.action == "add")
        if self.source and (nodes := [node for node in added if node and node.name in names]):
            text = self.source.text
            cuts = ((len(text[: node.lead].rstrip()), node.tail, "") for node in nodes)
            self.source = self._of_source(edited(text, cuts))
            self.plan = self._planned()

    def _of_source(self, text: str) -> Outlined:
        return Outlined(text, self._dialect.outlined(text, self._dialect.source))

    def translations(self) -> Iterator[tuple[str, str]]:
        """What people wrote or approved, beside the source that it is known to go with."""
        for step in _people(self.plan):
            one, other = step.source, step.target
            if one and other and step.state == "person" and not other.is_unreviewed:
                pairs = zip(one.strings, other.strings, strict=False)
                if len(one.strings) == len(other.strings) or len(one.strings) == 1:
                    yield from (pair for pair in pairs if all(map(has_han, pair)))

    def headings(self) -> dict[int, str]:
        """Those that stay, by where their sources end. New links must lead to them."""
        return {
            step.source.end: step.target.strings[0]
            for step in self.plan.steps
            if step.action == "keep" and step.source and step.target
            if step.source.kind == step.target.kind == "heading"
        }

    def due_test(self) -> Callable[[int, int], bool]:
        """Whether a stretch of the source touches what is due. A page's links need all of it."""
        if self._dialect.converts_all or not self.target:
            return lambda start, end: True
        nodes = (e.source for e in _leaves(self.plan) if e.action in ("add", "fill") and e.source)
        spans = sorted((node.start, node.end) for node in nodes)
        starts, ends = [start for start, _ in spans], [end for _, end in spans]
        return lambda start, end: bisect_right(ends, start) < bisect_right(starts, end)

    @property
    def needs_converting(self) -> bool:
        return any(step.action in ("add", "fill") for step in self.plan.all())

    def carried_out(self, convert: Callable[[str], str]) -> Merged:
        dialect, source = self._dialect, self.source
        fresh = source or Outlined("", whole("", []))
        if source and self.needs_converting:
            fresh = self._of_source(convert(source.text))
        twins = {}
        for one, other in zip_longest(source.root.nodes(), fresh.root.nodes()) if source else ():
            if not (one and other and one.shape == other.shape):
                raise _unsafe(dialect.target, "converting would change which entries there are")
            twins[one] = other
        if not self.target:
            result = fresh
        elif self.plan.changes_file:
            text = dialect.finished(Splicer(dialect, self.target, fresh, twins).file(self.plan))
            result = self._parsed(text)
        else:
            result = self.target
        places = self._proved(result, twins)
        unchanged = {
            step
            for step, place in places.items()
            if step.action == "fill" and step.target and self._is_same(step.target, place, result)
        }
        return Merged(result, places, [*self._lines(places)], unchanged)

    def _is_same(self, old: Node, new: Node, result: Outlined) -> bool:
        assert self.target
        return self.target.text[old.start : old.end] == result.text[new.start : new.end]

    def _parsed(self, text: str) -> Outlined:
        try:
            self._dialect.check(text)
            return Outlined(text, self._dialect.outlined(text))
        except (InputError, ValueError) as error:
            cause = str(error).removeprefix(str(self._dialect.target)).lstrip(",:/ ")
            raise _unsafe(self._dialect.target, f"the result would not parse ({cause})") from None

    def _proved(self, result: Outlined, twins: dict[Node, Node]) -> dict[Step, Node]:
        """The result has the entries that the plan says, and those that stay have their bytes."""
        places = {}
        for step, found in zip_longest(_leaves(self.plan), result.root.leaves()):
            is_new = step and step.action in ("add", "fill")
            wanted = step and (twins[step.source] if is_new and step.source else step.target)
            if not (wanted and found):
                is_same = False
            elif is_new:
                is_same = digest(wanted.text) == digest(found.text)
            else:
                # A page's text is its bytes, but for a subtitle's number.
                is_same = self._dialect.is_page or self._is_same(wanted, found, result)
                is_same &= wanted.text == found.text
            if not is_same:
                entry = wanted or found
                name = entry.text or entry.key
                raise _unsafe(self._dialect.target, f"the entry {name!r:.60} would be disturbed")
            places[step] = found
        return places

    def _lines(self, places: dict[Step, Node]) -> Iterator[Line]:
        lines = []
        for step, entry in places.items():
            if entry.role in ("foreign", "retired") or (step.state != "filled" and not entry.text):
                continue
            source, remarks = source_digest(step.source), NONE
            if step.state == "filled" and step.line and step.action == "keep":
                remarks = step.line.remarks
            elif step.state == "filled" and step.source and self.source:
                remarks = remarks_digest(step.source, self.source.text)
                if step.line and step.target and self.target:
                    is_as_written = step.line.remarks == remarks_digest(
                        step.target, self.target.text
                    )
                    remarks = step.line.remarks if is_as_written else remarks
            lines.append(
                Line(
                    key_of(step.path), step.state, source, target_digest(entry), remarks, step.after
                )
            )
        # As the next run will see it: see Authors.
        people = {(line.key, line.target) for line in lines if line.state != "filled"}
        for line in lines:
            is_shadowed = line.state == "filled" and (line.key, line.target) in people
            line = line._replace(state="person") if is_shadowed else line
            yield line if line.state == "filled" else line._replace(remarks=NONE)


def _people(plan: Step) -> Iterator[Step]:
    return (e for e in plan.all() if e.state != "filled" and e.target and e.target.text)


def _leaves(step: Step) -> Iterator[Step]:
    node = step.source if step.action in ("add", "fill") else step.target
    if step.action != "remove" and node:
        if node.children is None:
            yield step
        elif node.role == "foreign" and step.action == "keep":
            yield from (Step("keep", step.path, None, leaf) for leaf in node.leaves())
        for each in step.steps:
            yield from _leaves(each)


def _unsafe(target: Path, cause: str) -> InputError:
    return InputError(f"{target}: left as it is, since {cause}")
