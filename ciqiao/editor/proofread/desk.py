"""The open documents, and each thing that the page can ask about them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from ciqiao.editor.proofread.lists import Entry
from ciqiao.editor.proofread.live import LiveConverter
from ciqiao.editor.proofread.names import likely_names
from ciqiao.editor.proofread.proof import Proof
from ciqiao.editor.proofread.records import Choice, Record, Shelf, Task, read_record
from ciqiao.editor.proofread.steps import Step
from ciqiao.errors import InputError
from ciqiao.runtime.disk import digest_of, explaining

Answer = dict[str, Any]
# Proofs of other documents are let go, and made again when they are next asked for.
PROOFS_HELD = 4


class Request(BaseModel):
    """What the page wants done. It is told all that differs from the `version` that it shows."""

    version: str = ""
    task: Task | None = None
    choose: Choice | None = None
    scope: Literal["here", "everywhere"] = "here"
    protect: str | None = None
    withdraw: Choice | Entry | None = None
    undo: bool = False


@dataclass
class _Opened:
    proof: Proof
    made_from: object
    proposed_by: object = None
    steps: list[tuple[Step, Choice | None]] = field(default_factory=list)


class Desk:
    """Not for two threads at once."""

    def __init__(self, live: LiveConverter, files: Sequence[Path], task: Task | None) -> None:
        """The `task` is the command line's. Without one, a document keeps its last."""
        self.live, self._shelf, self._files = live, Shelf(live.root), files
        self.task = task or Task(mode="convert", region=live.target(None))
        self._tasks = dict.fromkeys(files, task) if task else {}
        self._opened: dict[Path, _Opened] = {}

    def documents(self) -> list[Answer]:
        return [self._described(file) for file in (*self._files, *self._shelf.copies())]

    def _described(self, file: Path) -> Answer:
        is_copy = self._shelf.is_copy(file)
        name = file.name if is_copy else str(file)
        return {"key": self._shelf.key_of(file), "name": name, "file": file.name, "copy": is_copy}

    def prepare(self, file: Path) -> None:
        """So that a file that cannot be read is an error of the command, before any page opens."""
        self._current(file)

    def add(self, name: str, content: bytes, task: Task) -> Answer:
        known = self._shelf.copies()
        copy = self._shelf.add(name, content)
        try:
            self.ask(self._shelf.key_of(copy), Request(task=task))
        except InputError as error:
            if copy not in known:
                self._shelf.remove(copy)
            raise InputError(str(error).replace(str(copy), copy.name)) from None
        return self._described(copy)

    def remove(self, key: str) -> None:
        if self._shelf.is_copy(file := self._file(key)):
            self._shelf.remove(file)
            self._opened.pop(file, None)

    def ask(self, key: str, request: Request) -> Answer:
        file = self._file(key)
        if request.task:
            self.live.target(request.task.region)
            self._record(Step(), file, lambda record: setattr(record, "task", request.task))
            self._tasks.pop(file, None)
        opened, step = self._current(file), Step()
        is_shown, place = opened.proof.version == request.version, request.choose
        lists = self.live.lists(self._task(file).region)
        try:
            if request.undo and opened.steps:
                undone, place = opened.steps.pop()
                undone.undo()
            self._decide(step, file, opened.proof, request)
            opened = self._current(file, update=False)
        except InputError:
            # A list that the converter cannot read would stop every command of the project.
            with suppress(InputError):
                step.undo()
            raise
        if step:
            opened.steps.append((step, place))
        proof, task, choices = opened.proof, self._task(file), self._choices(file)
        changed = proof.update(choices)
        numbers = changed if is_shown else range(len(proof.paragraphs))
        # A glossary may be long, so it is sent only when it may have changed.
        is_listed = is_shown and lists is self.live.lists(task.region)
        entries = self.live.lists(task.region).entries
        return ({} if is_listed else {"entries": [each.model_dump() for each in entries]}) | {
            "version": proof.version,
            "whole": not is_shown,
            "task": task.model_dump(),
            "paragraphs": list(map(proof.shown, numbers)),
            "choices": [c.model_dump() | {"stale": not proof.paragraph_of(c)} for c in choices],
            "lists": list(map(str, self.live.list_files())),
            "undone": place.model_dump() if place and request.undo else None,
        }

    def names(self, key: str) -> list[str]:
        return likely_names(self._current(self._file(key)).proof.text)

    def result(self, key: str, version: str) -> bytes:
        """Only what the reader has seen is given out."""
        file = self._file(key)
        if (proof := self._current(file).proof).version != version:
            raise InputError("error.changed")
        try:
            return proof.result()
        except InputError as error:
            raise InputError(str(error).replace(str(file), file.name)) from None

    def _decide(self, step: Step, file: Path, proof: Proof, request: Request) -> None:
        region, choice = self._task(file).region, request.choose
        lists = self.live.lists(region)

        def keep(stays: Callable[[Choice], bool], *new: Choice) -> None:
            def edit(record: Record) -> None:
                record.choices[region] = [*filter(stays, record.choices.get(region, [])), *new]

            self._record(step, file, edit)

        if isinstance(request.withdraw, Entry):
            lists.remove(step, request.withdraw)
        elif request.withdraw:
            keep(lambda each: each != request.withdraw)
        if request.protect:
            lists.add(step, Entry(verdict="protected", word=request.protect))
        if not choice:
            return
        spelt = proof.spelt(proof.check(choice))[choice.start : choice.end]
        if not (request.protect or request.scope == "everywhere"):
            keep(lambda each: not each.overlaps(choice), choice)
            return
        # Places that were set apart stay so. Those that only agreed follow the new decision.
        keep(lambda c: not (c.overlaps(choice) or (c.word == choice.word and proof.accepts(c))))
        if not request.protect:
            # Only a protected term keeps characters that the target would write otherwise.
            as_written = Entry(verdict="protected", word=choice.word)
            source = proof.source or self.live.usual_source(region)
            pair = Entry(verdict="known", word=choice.word, text=choice.text, source=source)
            lists.add(step, as_written if spelt != choice.text == choice.word else pair)
        apart = self._choices(file)
        needed = self._current(file, update=False).proof.unapplied(choice)
        keep(lambda _: True, *(each for each in needed if not any(map(each.overlaps, apart))))

    def _record(self, step: Step, file: Path, edit: Callable[[Record], None]) -> None:
        place = self._shelf.record_of(file)

        def content() -> bytes:
            edit(record := read_record(place))
            return record.model_dump_json().encode()

        step.rewrite(place, content, Record().model_dump_json().encode())

    def _file(self, key: str) -> Path:
        """The page names documents by their keys, and so can reach no other file."""
        for file in (*self._files, *self._shelf.copies()):
            if self._shelf.key_of(file) == key:
                return file
        raise InputError("error.gone")

    def _task(self, file: Path) -> Task:
        return self._tasks.get(file) or read_record(self._shelf.record_of(file)).task or self.task

    def _choices(self, file: Path) -> list[Choice]:
        return read_record(self._shelf.record_of(file)).choices.get(self._task(file).region, [])

    def _current(self, file: Path, *, update: bool = True) -> _Opened:
        """A document's proof, with whatever has changed on the disk: the file, lists or choices."""
        task = self._task(file)
        converter = self.live.current()
        with explaining(file):
            made_from = digest_of(file), task
        opened = self._opened.pop(file, None)
        if not opened or opened.made_from != made_from:
            document = partial(self.live.document, file, task.region)
            opened = _Opened(Proof(document, applies=task.mode == "convert"), made_from)
        self._opened = dict([*self._opened.items(), (file, opened)][-PROOFS_HELD:])
        if opened.proposed_by is not converter:
            opened.proof.propose(self.live.proposer(file, task))
            opened.proposed_by = converter
        if update:
            opened.proof.update(self._choices(file))
        return opened
