"""The command that converts files."""

import sys
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option, Typer

from ciqiao.cli import changes as shown
from ciqiao.cli import texts
from ciqiao.cli.choices import Choices, with_choices
from ciqiao.cli.output import say
from ciqiao.runtime.notices import counted

if TYPE_CHECKING:
    from ciqiao.convert.reviser import Revised
    from ciqiao.localise.files import Round
    from ciqiao.localise.outputs import Plan
    from ciqiao.localise.writer import Writer

commands = Typer()


@commands.command()
@with_choices
@texts.naming_files_harmlessly
def convert(
    source: texts.Source = None,
    files: texts.Files = None,
    to: Annotated[
        str | None, Option(metavar="REGION", help="The target. Default: the second region.")
    ] = None,
    out: Annotated[
        str | None, Option(metavar="PATH", help="The file or folder to write, instead of printing.")
    ] = None,
    in_place: Annotated[bool, Option("--in-place", help="Replace the files themselves.")] = False,
    force: Annotated[
        bool, Option("--force", help="Replace outputs that ciqiao did not write.")
    ] = False,
    changes: Annotated[
        Path | None, Option(metavar="FILE", help="List each changed word in this TSV file.")
    ] = None,
    diff: Annotated[
        bool, Option("--diff", help="Print the changed words in their lines, not the text.")
    ] = False,
    show_left: Annotated[
        bool, Option("--show-left", help="List each place where the other script stays, and why.")
    ] = False,
    *,
    choices: Choices,
) -> None:
    """Turn text into a region's characters and words."""
    from ciqiao.localise.check.selection import default_region
    from ciqiao.localise.files import Round
    from ciqiao.localise.left import Leftovers
    from ciqiao.localise.outputs import plan_outputs
    from ciqiao.localise.writer import Writer

    project, settings = choices.project(), choices.settings()
    model, files = texts.model_and_files(source, files)
    plan = plan_outputs(
        files,
        out,
        changes,
        in_place=in_place,
        consulted=texts.consulted(model, project.file if project else None, settings),
        is_left_out=project.is_left_out if project else None,
    )
    work = Round(texts.opened_reviser(model, to or default_region(project), settings), settings)
    work.left = Leftovers(work.target, shown.say_left if show_left else None)
    work.follow_links(plan.inputs.files, in_place=in_place)
    writer = Writer(plan, force=force)
    written = _carry_out(plan, work, writer, diff=diff)
    if written or (in_place and not work.errors):
        say(f"{'Changed' if in_place else 'Wrote'} {counted(written, 'file')}.")
    texts.say_skipped([*plan.inputs.skipped, *work.skipped, *writer.skipped])
    if summary := work.left.summary():
        say(summary + " --show-left lists them." * (not show_left))
    texts.fail_if_any_failed(work)


def _carry_out(plan: "Plan", work: "Round", writer: "Writer", *, diff: bool) -> int:
    """Write or print each text, and then the table of changes. Counts the files written."""
    from ciqiao.localise.writer import Spool

    in_colour, written = diff and shown.wants_colour(), 0
    with closing(Spool()) as rows:

        def note(path: Path, revised: "Revised") -> None:
            if plan.table:
                rows.add(shown.table_rows(shown.change_row(path, c) for c in revised.changes))
            for line in shown.diff_lines(path, revised, in_colour=in_colour) if diff else ():
                print(line)

        rows.add(shown.table_rows([shown.COLUMNS]) if plan.table else b"")
        work.on_change = note if plan.table or diff else None
        for each, place in zip(plan.inputs.files, plan.places, strict=True):
            listed, failed = rows.size, len(work.errors)
            if place:
                written += (is_done := work.write(each, place, writer, in_place=plan.in_place))
            else:
                _print(work.texts(each), silently=diff)
                is_done = len(work.errors) == failed
            rows.size = rows.size if is_done else listed
        if plan.table:
            writer.put(plan.table, rows.blocks(0, rows.size))
    failures = writer.finish()
    work.errors += failures
    return max(0, written - len(failures))


def _print(pieces: Iterable[str], *, silently: bool) -> None:
    for text in pieces:
        sys.stdout.buffer.write(b"" if silently else text.encode(errors="backslashreplace"))
        sys.stdout.flush()
