"""The command that checks files."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Exit, Option, Typer

from ciqiao.cli import changes as shown
from ciqiao.cli import texts
from ciqiao.cli.choices import Choices, with_choices
from ciqiao.cli.output import say
from ciqiao.errors import InputError
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.notices import counted

if TYPE_CHECKING:
    from ciqiao.convert.reviser import Revised
    from ciqiao.localise.check.checker import Checker
    from ciqiao.localise.check.findings import Finding

commands = Typer()


@commands.command()
@with_choices
@texts.naming_files_harmlessly
def check(
    source: texts.Source = None,
    files: texts.Files = None,
    region: texts.For = None,
    layout: Annotated[
        Literal["text", "json", "github", "sarif"],
        Option("--format", help="How to list the findings."),
    ] = "text",
    fix: Annotated[
        bool, Option("--fix", help="Correct the errors in the files themselves.")
    ] = False,
    diff: Annotated[
        bool, Option("--diff", help="Print the corrections in their lines, not the findings.")
    ] = False,
    disable: Annotated[
        list[str] | None,
        Option(metavar="KIND", help="Leave out word, script, form, glossary or inconsistent."),
    ] = None,
    no_notes: Annotated[bool, Option("--no-notes", help="List only the errors.")] = False,
    baseline: Annotated[
        Path | None, Option(metavar="FILE", help="Hide the findings that are recorded here.")
    ] = None,
    write_baseline: Annotated[
        Path | None, Option(metavar="FILE", help="Record the findings here, and succeed.")
    ] = None,
    no_gitignore: Annotated[
        bool, Option("--no-gitignore", help="In a folder, also check what git ignores.")
    ] = False,
    language: Annotated[
        str | None, Option(metavar="TAG", help="en, zh-CN, zh-TW or zh-HK. Default: the locale's.")
    ] = None,
    *,
    choices: Choices,
) -> None:
    """List what a region would not write. Exits with 1 if there are errors."""
    from ciqiao.convert.converter import reviser_of
    from ciqiao.localise.check.baseline import Baseline
    from ciqiao.localise.check.checker import Checker
    from ciqiao.localise.check.selection import select

    if diff and (layout != "text" or write_baseline):
        raise InputError("--diff goes with neither --format nor --write-baseline")
    kinds = disable and [kind.strip() for each in disable for kind in each.split(",")]
    settings = choices.settings(
        check=dict(
            disable=kinds, notes=False if no_notes else None, baseline=baseline, language=language
        ),
    )
    model, files = texts.model_and_files(source, files)
    project = choices.project()
    consulted = texts.consulted(model, project.file if project else None, settings)
    selected, skipped = select(files, region, project, consulted, obey_git=not no_gitignore)
    if fix and any(each.is_stream for own in selected.values() for each in own):
        raise InputError("--fix needs files to replace")
    recorded = None if write_baseline else settings.check.baseline
    old = Baseline.read(recorded) if recorded else None
    converter = texts.opened_converter(model, settings)
    checkers = [
        Checker(reviser_of(converter, name), settings, files=own, baseline=old)
        for name, own in selected.items()
    ]
    shown_errors = _show_corrections(checkers) if diff else set()
    if fix and (fixed := sum((each.fix() for each in checkers), Counter())):
        say(f"Corrected {counted(fixed.total(), 'error')} in {counted(len(fixed), 'file')}.")
    if write_baseline:
        _record(checkers, user_path(write_baseline))
        has_errors = False
    elif diff and not fix:
        for each in checkers:
            each.rehearse()
        has_errors = bool(shown_errors)
    else:
        has_errors = _report(checkers, layout)
    texts.say_skipped(chain(skipped, *(each.skipped for each in checkers)))
    texts.fail_if_any_failed(*checkers)
    raise Exit(1 if has_errors else 0)


def _report(checkers: list["Checker"], layout: str) -> bool:
    from ciqiao.cli.reporters import REPORTERS
    from ciqiao.localise.check.messages import Messages

    totals, first = Counter[str](), checkers[0]

    def findings() -> Iterator["Finding"]:
        for each in chain.from_iterable(checker.findings() for checker in checkers):
            totals[each.severity] += 1
            yield each

    for line in REPORTERS[layout](findings(), Messages.chosen(first.settings.check.language)):
        print(line)
    hidden = first.baseline.hidden if first.baseline else 0
    if totals or hidden:
        found = f"Found {counted(totals['error'], 'error')} and {counted(totals['note'], 'note')}."
        say(found + f" The baseline hides {hidden:,} more." * bool(hidden))
    return bool(totals["error"])


def _record(checkers: list["Checker"], file: Path) -> None:
    from ciqiao.localise.check.baseline import Recording

    recording = Recording(file)
    findings = [each for checker in checkers for each in checker.findings()]
    if not any(checker.errors for checker in checkers):
        recording.write((each.name for checker in checkers for each in checker.files), findings)
        say(f"Recorded {counted(len(findings), 'finding')} in {file}.")


def _show_corrections(checkers: list["Checker"]) -> set[Path]:
    """From now on, print each. The set fills with their files."""
    paths, in_colour = set[Path](), shown.wants_colour()

    def show(path: Path, revised: "Revised") -> None:
        paths.add(path)
        for line in shown.diff_lines(path, revised, in_colour=in_colour):
            print(line)

    for each in checkers:
        each.on_change = show
    return paths
