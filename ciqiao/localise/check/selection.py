"""Which files a check reads, and for which region each."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.localise.finding import Skipped
from ciqiao.localise.inputs import LEFT_OUT, Input, Inputs, find_inputs
from ciqiao.localise.outputs import skip_own
from ciqiao.localise.project import Project

# None stands for the converter's own default.
ByRegion = dict[str | None, list[Input]]


def select(
    named: Sequence[str],
    region: str | None,
    project: Project | None,
    consulted: Collection[Path],
    *,
    obey_git: bool,
) -> tuple[ByRegion, list[Skipped]]:
    """With nothing named, a project's targets. Else standard input."""

    def found(sources: Sequence[str]) -> Inputs:
        inputs = find_inputs(sources, obey_git=obey_git)
        skip_own(inputs, consulted)
        if project:
            inputs.skip(
                lambda each: not each.is_stream and project.is_left_out(each.path), LEFT_OUT
            )
        return inputs

    if project and project.layout.sources and not named:
        targets = {own: found(names) for own, names in _targets(project, region).items()}
        skipped = [each for inputs in targets.values() for each in inputs.skipped]
        return {own: inputs.files for own, inputs in targets.items()}, skipped
    inputs = found(named)
    if region or not project:
        return {region: inputs.files}, inputs.skipped
    inputs.skip(
        lambda each: not each.is_stream and project.is_source(each.path), "a source of the project"
    )
    files: ByRegion = defaultdict(list)
    for each in inputs.files:
        own = None if each.is_stream else project.region_of(each.path)
        files[own or default_region(project)].append(each)
    return files or {default_region(project): []}, inputs.skipped


def default_region(project: Project | None) -> str | None:
    return project.layout.to[0] if project and "to" in project.layout.model_fields_set else None


def _targets(project: Project, region: str | None) -> dict[str | None, list[str]]:
    targets: dict[str | None, list[str]] = defaultdict(list)
    for own, path in project.targets():
        if own == (region or own).lower() and (path.is_file() or any(path.iterdir())):
            targets[own].append(str(path))
    if not targets:
        wanted = f" for {region}" * bool(region)
        raise InputError(
            f"{project.file}: no target{wanted} exists yet. `ciqiao update` makes them."
        )
    return targets
