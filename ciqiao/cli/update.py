"""The command that keeps a translation up to date."""

from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from ciqiao.cli import texts
from ciqiao.cli.choices import Choices, with_choices
from ciqiao.cli.output import one_line, printable, say
from ciqiao.errors import InputError
from ciqiao.regions import REGIONS, Region
from ciqiao.runtime.memory import collector_paused
from ciqiao.runtime.notices import counted

if TYPE_CHECKING:
    from ciqiao.convert.model import Model
    from ciqiao.convert.reviser import Reviser
    from ciqiao.localise.project import Project, Translation
    from ciqiao.localise.update.files import FileUpdate
    from ciqiao.localise.update.job import Strings
    from ciqiao.settings import Settings

commands = Typer()

# Of each kind of change in a file. What is to be reviewed is listed in full.
MOST_LISTED = 20


@commands.command()
@texts.naming_files_harmlessly
@with_choices
def update(
    choices: Choices,
    source: Annotated[
        str | None,
        Argument(metavar="[SOURCE]", help="A file or folder. Default: the whole project."),
    ] = None,
    target: Annotated[
        str | None,
        Argument(metavar="[TARGET]", help="Its translation. Default: told from the source's name."),
    ] = None,
    to: Annotated[
        str | None, Option(metavar="REGION", help="Default: told from the target's name.")
    ] = None,
    check: Annotated[
        bool, Option("--check", help="Write nothing, and exit with 1 if something is due.")
    ] = False,
    diff: Annotated[bool, Option("--diff", help="Write nothing, and show what is due.")] = False,
    no_marks: Annotated[
        bool, Option("--no-marks", help="Do not mark what is filled in as unreviewed.")
    ] = False,
    refresh: Annotated[
        bool, Option("--refresh", help="Convert again all that ciqiao filled in.")
    ] = False,
    reviewed: Annotated[
        bool, Option("--reviewed", help="Take what is listed for review off the list.")
    ] = False,
) -> None:
    """Fill a translation's gaps from its source, and leave people's work as it is."""
    from ciqiao.localise.update.job import Job
    from ciqiao.localise.update.merging import Options

    settings = choices.settings(update=dict(marks=False if no_marks else None))
    project = choices.project()
    job = Job(
        _translations(source, target, to and to.lower(), project),
        settings,
        partial(_taught, settings, cache(partial(_models, settings))),
        project,
        Options(refresh, reviewed),
        writes=not (check or diff),
        others=project.translations if project and source is None else (),
    )
    totals = Counter[str]()
    with collector_paused():
        for file in job.run():
            totals += _show(file, diff=diff)
    texts.say_skipped(job.skipped)
    if totals or not job.errors:
        say(_summary(totals, job.learned, is_done=job.writes))
    texts.fail_if_any_failed(job)
    raise Exit(1 if check and totals["due"] else 0)


def _translations(
    source: str | None, target: str | None, to: str | None, project: "Project | None"
) -> list["Translation"]:
    from ciqiao.localise.finding import source_path
    from ciqiao.localise.names import counterpart, names_language, region_named
    from ciqiao.localise.project import Translation
    from ciqiao.localise.update.pairs import is_same

    if to is not None and to not in REGIONS:
        raise InputError(f"--to {to}: the regions are {', '.join(REGIONS)}")
    if source is None:
        if not (project and project.layout.sources):
            raise InputError("name a source and its target, or list project.sources in ciqiao.toml")
        if not (own := [each for each in project.translations if to in (None, each.region)]):
            raise InputError(f"{project.file}: has no translation" + f" for {to}" * bool(to))
        return own
    origin = source_path(source)
    regions = [to] if to else list(project.layout.to) if project else ["tw"]
    if target is None:
        if origin.is_dir() and not names_language(origin):
            raise InputError(f"{source}: names no language, so name its target too")
        found = [Translation(e, origin, counterpart(Path(), origin, REGIONS[e])) for e in regions]
    else:
        place = source_path(target)
        named = region_named(Path(*place.parts[-3:]))
        found = [Translation(to or named or regions[0], origin, place)]
    for region, _, place in found:
        # A mistaken order would write into the source.
        scripts = {REGIONS[e].script for e in (region, region_named(Path(place.name))) if e}
        if len(scripts) > 1 and not is_same(origin, place):
            raise InputError(f"{place}: is named for another script than {REGIONS[region].label}'s")
    return found


def _models(settings: "Settings") -> list["Model"]:
    from ciqiao.loading import models_of

    return models_of(None, settings)


def _taught(
    settings: "Settings", models: "Callable[[], list[Model]]", region: Region, strings: "Strings"
) -> "Reviser":
    from ciqiao.convert.converter import reviser_of
    from ciqiao.loading import converter_of
    from ciqiao.localise.update.pairs import source_region

    layers = [*models()]
    if strings:
        from ciqiao.align.parallel import align_strings
        from ciqiao.training.aligned import Translations, translated_model

        aligned = Translations.of(align_strings(*zip(*strings, strict=True)))
        if aligned.sources:
            regions = source_region(settings, region.name), region
            layers.append(translated_model(aligned, regions, back=False))
    return reviser_of(converter_of(layers, settings), region.name)


def _show(file: "FileUpdate", *, diff: bool) -> Counter[str]:
    from ciqiao.localise.update.changes import KINDS, changes_in, diff_lines

    changes = list(changes_in(file))
    for line in diff_lines(file) if diff else ():
        print(printable(line))
    for kind in KINDS:
        own = [change for change in changes if change.kind == kind]
        lines = [e.shown(file.target) for e in own[: None if kind == "review" else MOST_LISTED]]
        if len(lines) < len(own):
            lines.append(f"{file.target}: {kind}: {len(own) - len(lines):,} more")
        if own and kind != "review" and None in (file.old, file.new):
            lines = [f"{file.target}: {kind}: the whole file"]
        for line in lines if kind == "review" or not diff else ():
            say(line) if diff else print(one_line(line))
    is_due = file.new != file.old or any(e.is_due and e.kind == "review" for e in changes)
    return Counter([*(change.kind for change in changes), *["due"] * is_due])


def _summary(totals: Counter[str], learned: int, *, is_done: bool) -> str:
    counts = (
        f"{totals['added']:,} added, {totals['changed']:,} changed, {totals['removed']:,} removed"
    )
    review = f"{totals['review']:,} for review"
    if not totals["due"]:
        return f"Up to date, with {review}." if totals["review"] else "Up to date."
    taught = f" Learned from {counted(learned, 'string')} of people's." * bool(learned)
    return f"{'Updated' if is_done else 'Due'}: {counts}, {review}.{taught}"
