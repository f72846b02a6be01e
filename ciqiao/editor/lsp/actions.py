"""Quick fixes: apply a correction, or put a term in one of the project's lists."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from lsprotocol import types

from ciqiao.editor.lsp.review import Mark, Review, replacements
from ciqiao.errors import InputError
from ciqiao.localise.check.findings import Spot

ADD_TO_GLOSSARY, PROTECT = "ciqiao.addToGlossary", "ciqiao.protect"
QUICK_FIX, FIX_ALL = types.CodeActionKind.QuickFix.value, "source.fixAll.ciqiao"


def actions(
    uri: str, review: Review, asked: types.Range, only: Sequence[str] | None
) -> Iterator[types.CodeAction]:
    def is_wanted(kind: str) -> bool:
        return not only or any(f"{kind}.".startswith(f"{each}.") for each in only)

    marks = review.touching(asked)
    for mark in marks if is_wanted(QUICK_FIX) else ():
        yield from _quick_fixes(uri, review, mark)
    errors = [(e.spot, e.finding.change.replacement) for e in review.marks if e.finding.is_error]
    if errors and is_wanted(FIX_ALL) and (only or (marks and errors[1:])):
        with suppress(InputError):
            title = review.messages.phrase("apply all")
            yield types.CodeAction(title, FIX_ALL, edit=_edit(uri, review, errors))


def _quick_fixes(uri: str, review: Review, mark: Mark) -> Iterator[types.CodeAction]:
    say, change = review.messages.phrase, mark.finding.change
    for new in replacements(mark.finding):
        with suppress(InputError):  # the format has no way to write it there
            yield types.CodeAction(
                say("apply", new=new),
                QUICK_FIX,
                [mark.diagnostic],
                is_preferred=new == change.replacement,
                edit=_edit(uri, review, [(mark.spot, new)]),
            )
    commands = []
    if mark.finding.kind in ("word", "inconsistent"):
        title = say("add to glossary", word=change.word, new=change.replacement)
        commands.append(
            types.Command(title, ADD_TO_GLOSSARY, arguments=[uri, change.word, change.replacement])
        )
    if mark.finding.kind != "quotes":
        commands.append(
            types.Command(say("protect", word=change.word), PROTECT, arguments=[uri, change.word])
        )
    for command in commands:
        yield types.CodeAction(command.title, QUICK_FIX, [mark.diagnostic], command=command)


def _edit(uri: str, review: Review, corrections: Iterable[tuple[Spot, str]]) -> types.WorkspaceEdit:
    return types.WorkspaceEdit(changes={uri: list(review.edits(corrections))})
