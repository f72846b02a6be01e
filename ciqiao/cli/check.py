"""The command that checks files."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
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
    from ciqiao.localise.inputs import Input, Inputs

commands = Typer()

# A correction can lay bare another error, as when a word is known only in its right characters.
MOST_FIXING_PASSES = 3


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
    from ciqiao.localise.check.baseline import Baseline
    from ciqiao.localise.check.checker import Checker
    from ciqiao.localise.inputs import find_inputs
    from ciqiao.localise.outputs import skip_own

    if diff and (layout != "text" or write_baseline):
        raise InputError("--diff goes with neither --format nor --write-baseline")
    kinds = disable and [kind.strip() for each in disable for kind in each.split(",")]
    settings = choices.settings(
        check=dict(
            disable=kinds, notes=False if no_notes else None, baseline=baseline, language=language
        ),
    )
    model, files = texts.model_and_files(source, files)
    inputs = find_inputs(files, obey_git=not no_gitignore)
    skip_own(inputs, texts.consulted(model, choices.config, settings))
    if fix and any(each.is_stream for each in inputs.files):
        raise InputError("--fix needs files to replace")
    recorded = None if write_baseline else settings.check.baseline
    old = Baseline.read(recorded) if recorded else None
    work = Checker(texts.opened_reviser(model, region, settings), settings, baseline=old)
    if fix:
        _fix(work, inputs, diff=diff)
    if write_baseline:
        errors = _record(work, inputs.files, user_path(write_baseline))
    elif diff and not fix:
        errors = _show_corrections(work, inputs.files)
    else:
        errors = _report(work, inputs.files, layout)
    texts.say_skipped([*inputs.skipped, *work.skipped])
    texts.fail_if_any_failed(work)
    raise Exit(1 if errors else 0)


def _report(work: "Checker", files: list["Input"], layout: str) -> int:
    from ciqiao.cli.reporters import REPORTERS
    from ciqiao.localise.check.messages import Messages

    totals = Counter[str]()

    def tallied(findings: Iterable["Finding"]) -> Iterator["Finding"]:
        for each in findings:
            totals[each.severity] += 1
            yield each

    messages = Messages.chosen(work.settings.check.language, work.target)
    for line in REPORTERS[layout](tallied(work.findings(files)), messages):
        print(line)
    hidden = work.baseline.hidden if work.baseline else 0
    if totals or hidden:
        found = f"Found {counted(totals['error'], 'error')} and {counted(totals['note'], 'note')}."
        say(found + f" The baseline hides {hidden:,} more." * bool(hidden))
    return totals["error"]


def _record(work: "Checker", files: list["Input"], file: Path) -> int:
    from ciqiao.localise.check.baseline import Recording

    recording, findings = Recording(file), list(work.findings(files))
    if not work.errors:
        recording.write((each.name for each in files), findings)
        say(f"Recorded {counted(len(findings), 'finding')} in {file}.")
    return 0


def _counting(work: "Checker", *, diff: bool) -> Counter[Path]:
    """From now on, count each file's corrections."""
    corrections, in_colour = Counter[Path](), diff and shown.wants_colour()

    def note(path: Path, revised: "Revised") -> None:
        corrections[path] += len(revised.changes)
        for line in shown.diff_lines(path, revised, in_colour=in_colour) if diff else ():
            print(line)

    work.on_change = note
    return corrections


def _show_corrections(work: "Checker", files: list["Input"]) -> int:
    work.follow_links(files, in_place=True)
    corrections = _counting(work, diff=True)
    for file in files:
        deque(work.texts(file), maxlen=0)
    return corrections.total()


def _fix(work: "Checker", inputs: "Inputs", *, diff: bool) -> None:
    from ciqiao.formats.registry import MARKDOWN
    from ciqiao.localise.outputs import Plan
    from ciqiao.localise.writer import Writer

    fixed, files, pages = Counter[Path](), inputs.files, MARKDOWN.suffixes.split()
    writer = Writer(Plan(inputs, [], None, None, in_place=True))
    for _ in range(MOST_FIXING_PASSES):
        faulty = {each.path for each in work.again().findings(files) if each.is_error}
        if not faulty:
            break
        # A page with no errors may link to a heading that has one.
        files = [e for e in inputs.files if e.path in faulty or e.path.suffix.lower() in pages]
        fixing = work.again()
        fixing.follow_links(files, in_place=True)
        corrections = _counting(fixing, diff=diff)
        files = [each for each in files if fixing.write(each, each.path, writer, in_place=True)]
        fixed.update({each.path: corrections[each.path] for each in files})
    if fixed:
        say(f"Corrected {counted(fixed.total(), 'error')} in {counted(len(fixed), 'file')}.")
