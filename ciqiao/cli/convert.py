"""The commands that convert and check files."""

import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from ciqiao.cli import changes as shown
from ciqiao.cli.options import Assignments, Config, Encoding, Rejected, TextField, settings_from
from ciqiao.cli.output import printable, show
from ciqiao.errors import InputError
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.memory import collector_paused
from ciqiao.workspace import Workspace

if TYPE_CHECKING:
    from ciqiao.convert.converter import Converter
    from ciqiao.convert.reviser import Revised
    from ciqiao.localise.files import Round
    from ciqiao.localise.finding import Skipped
    from ciqiao.localise.outputs import Plan
    from ciqiao.settings import Settings

commands = Typer()

Source = Annotated[Path, Argument(metavar="DIR", help="A workspace, or an exported model file.")]
Files = Annotated[
    list[str] | None,
    Argument(metavar="[FILE]...", help="Files, folders or globs. Default: standard input."),
]
Known = Annotated[Path | None, Option(metavar="FILE", help="Pairs that always apply.")]
Protected = Annotated[Path | None, Option(metavar="FILE", help="Terms to leave alone.")]
MinConfidence = Annotated[
    float | None, Option(min=0, max=1, help="Lower is bolder, higher more cautious.")
]


class Layout(StrEnum):
    TEXT = "text"
    JSON = "json"


@commands.command()
def convert(
    source: Source,
    files: Files = None,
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
    quotes: Annotated[bool, Option("--quotes", help="Change quotation marks too.")] = False,
    min_confidence: MinConfidence = None,
    known: Known = None,
    rejected: Rejected = None,
    protected: Protected = None,
    text_field: TextField = None,
    encoding: Encoding = None,
    config: Config = None,
    assignments: Assignments = None,
) -> None:
    """Turn text into a region's characters and words."""
    from ciqiao.localise.outputs import plan_outputs
    from ciqiao.runtime.notices import counted

    own = dict(known=known, rejected=rejected, protected=protected, min_confidence=min_confidence)
    read: dict[str, object] = dict(encoding=encoding, text_field=text_field)
    settings = settings_from(
        config, assignments, read=read, convert=own | dict(quotes=quotes or None)
    )
    plan = plan_outputs(files or [], out, changes, in_place=in_place)
    plan.check(_consulted(source, config, settings), force=force)
    work = _round(source, to, settings)
    written = _carry_out(plan, work, diff=diff)
    if written or (in_place and not work.errors):
        print(f"{'Changed' if in_place else 'Wrote'} {counted(written, 'file')}.", file=sys.stderr)
    _finish(work, plan.skipped)


def _consulted(source: Path, config: Path | None, settings: "Settings") -> list[Path | None]:
    """What a conversion reads besides its texts."""
    from ciqiao.workspace.store import DATABASE

    lists = settings.convert.known, settings.convert.rejected, settings.convert.protected
    return [*lists, config, user_path(source), user_path(source) / DATABASE]


def _carry_out(plan: "Plan", work: "Round", *, diff: bool) -> int:
    """Write or print each text, and then the table of changes. Counts the files written."""
    from ciqiao.localise.outputs import write

    in_colour, written = diff and shown.wants_colour(), 0
    with TemporaryFile() as rows:

        def note(path: Path, revised: "Revised") -> None:
            if plan.table:
                rows.write(shown.table_rows(shown.change_row(path, c) for c in revised.changes))
            for line in shown.diff_lines(path, revised, in_colour=in_colour) if diff else ():
                print(line)

        work.on_change = note if plan.table or diff else None
        for each, place in zip(plan.inputs, plan.places, strict=True):
            listed = rows.tell()
            if not place:
                _print(work.texts(each), silently=diff)
            elif work.write(each, place, in_place=plan.in_place):
                written += 1
            else:
                rows.truncate(rows.seek(listed))
        if plan.table:
            rows.seek(0)
            write(plan.table, chain([shown.table_rows([shown.COLUMNS])], rows))
    return written


def _print(texts: Iterable[str], *, silently: bool) -> None:
    for text in texts:
        sys.stdout.buffer.write(b"" if silently else text.encode(errors="backslashreplace"))
        sys.stdout.flush()


@commands.command()
def check(
    source: Source,
    files: Files = None,
    region: Annotated[
        str | None,
        Option(
            "--for", metavar="REGION", help="Whose text it should be. Default: the second region."
        ),
    ] = None,
    layout: Annotated[Layout, Option("--format", help="How to list the findings.")] = Layout.TEXT,
    min_confidence: MinConfidence = None,
    known: Known = None,
    rejected: Rejected = None,
    protected: Protected = None,
    text_field: TextField = None,
    encoding: Encoding = None,
    config: Config = None,
    assignments: Assignments = None,
) -> None:
    """List the other region's words in a text. Exits with 1 if there are any."""
    from ciqiao.localise.outputs import find_inputs

    own = dict(known=known, rejected=rejected, protected=protected, min_confidence=min_confidence)
    read: dict[str, object] = dict(encoding=encoding, text_field=text_field)
    settings = settings_from(config, assignments, read=read, convert=dict(own))
    inputs, skipped = find_inputs(files or [])
    work, found = _round(source, region, settings), 0
    for path, change in chain.from_iterable(map(work.changes, inputs)):
        if layout is Layout.JSON:
            print(",\n" if found else "[\n", shown.json_finding(path, change), end="")
        else:
            show(shown.finding(path, change, work.reviser.decoder.target.label))
        found += 1
    if layout is Layout.JSON:
        print("\n]" if found else "[]")
    _finish(work, skipped)
    raise Exit(1 if found else 0)


def opened_converter(source: Path, settings: "Settings") -> "Converter":
    from ciqiao.convert.converter import load_converter

    converter = load_converter(source, settings=settings)
    add_samples_to_report(source)
    return converter


def add_samples_to_report(folder: Path) -> None:
    """The report shows sample changes once a converter has been built."""
    from ciqiao.convert.keeping import is_built_since

    workspace = Workspace(user_path(folder).resolve())
    if is_built_since(workspace, workspace.root / "report.html"):
        from ciqiao.report.page import refresh_page

        refresh_page(workspace)


@collector_paused()
def _round(source: Path, region: str | None, settings: "Settings") -> "Round":
    from ciqiao.convert.converter import reviser_of
    from ciqiao.localise.files import Round

    return Round(reviser_of(opened_converter(source, settings), region), settings.read)


def _finish(work: "Round", skipped: Sequence["Skipped"]) -> None:
    """Name what was passed over, and fail if any file could not be handled."""
    from ciqiao.localise.finding import describe_skipped

    for line in describe_skipped([*skipped, *work.skipped]):
        print(printable(line), file=sys.stderr)
    if work.errors:
        raise InputError("\nciqiao: ".join(map(str, work.errors)))
