"""The result files that each job answers for."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from ciqiao.settings import Settings
from ciqiao.workspace.folder import Workspace
from ciqiao.workspace.ownership import check_outputs, is_own, is_untouched

REPORT = "report.html"
_PAIRS = ("pairs.tsv", "words.tsv")
_LISTED = ("candidates.tsv", "unmatched.tsv")
_WORD_EVALUATION = "word-evaluation.tsv"
# What a job may write. Whatever of this a run does not write, it removes.
_WRITTEN = {
    "mine": _PAIRS,
    "align": (*_PAIRS, *_LISTED),
    "refresh": (*_PAIRS, "changes.tsv"),
    "synonyms": (*_PAIRS, "synonyms.tsv"),
    "compare": ("comparison.tsv",),
    "words": ("words.tsv", _WORD_EVALUATION),
    "abbreviations": ("abbreviations.tsv",),
    "abbreviate": ("abbreviations.tsv",),
}
# Other jobs' files that speak of results which this one replaces.
_OUTDATED = {
    "mine": (*_LISTED, _WORD_EVALUATION, "changes.tsv"),
    "synonyms": (*_LISTED, _WORD_EVALUATION, "changes.tsv"),
    "align": (_WORD_EVALUATION, "changes.tsv"),
    "refresh": (*_LISTED, _WORD_EVALUATION),
}

Stamps = dict[Path, tuple[int, int]]


def result_files(workspace: Workspace, job: str) -> list[Path]:
    """Every file that the job may write or remove."""
    outdated = (workspace.root / name for name in _OUTDATED.get(job, ()))
    written = (workspace.root / name for name in (*_WRITTEN.get(job, ()), REPORT))
    return [*written, *filter(is_own, outdated)]


def check_results(
    workspace: Workspace, job: str, settings: Settings, inputs: Mapping[str, object]
) -> None:
    """Refuse a job whose results would land on its input, or on a stranger's file."""
    check_outputs(result_files(workspace, job), [*texts_in(inputs), *files_in(settings)])


def is_repeatable(job: str) -> bool:
    """Whether the same input gives the same results. A refresh also tells what has changed."""
    return job in _WRITTEN and job != "refresh"


def texts_in(inputs: Mapping[str, object]) -> list[str]:
    return [str(each) for each in _leaves(inputs) if isinstance(each, str | Path)]


def files_in(settings: Settings) -> list[Path]:
    return [each for each in _leaves(settings.model_dump()) if isinstance(each, Path)]


def own_tables(workspace: Workspace, job: str) -> list[Path]:
    tables = (workspace.root / name for name in _WRITTEN[job])
    return sorted(filter(is_untouched, tables))


def stamps(workspace: Workspace) -> Stamps:
    """For each table, something that changes whenever it is written."""
    tables = filter(Path.is_file, workspace.root.glob("*.tsv"))
    return {table: (table.stat().st_ino, table.stat().st_mtime_ns) for table in tables}


def remove_outdated(workspace: Workspace, job: str, earlier: Stamps) -> list[Path]:
    """Leave no earlier job's table to pass for this run's. Returns the tables that it wrote."""
    now = stamps(workspace)
    for file in result_files(workspace, job):
        if file in now and now[file] == earlier.get(file):
            workspace.remove(file.name)
    return sorted(file for file in now if now[file] != earlier.get(file) and is_untouched(file))


def _leaves(value: object) -> Iterator[object]:
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _leaves(item)
    else:
        yield value
