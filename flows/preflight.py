"""Reading all of a job's lists before its first stage, so that a fault costs no work.

This loads no Prefect: a command runs it before it starts a server, and the flow runs it again.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from ciqiao.align.encoder.files import check_encoder
from ciqiao.errors import InputError
from ciqiao.formats.lists import read_pairs, read_terms
from ciqiao.localise.finding import find_files
from ciqiao.regions import REGIONS
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.notices import held_notices
from ciqiao.settings import Settings
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.search import find_providers, is_search_source
from ciqiao.sources.sides import with_own_lists
from ciqiao.workspace import Workspace


class _List(NamedTuple):
    """A file, and the call `read(file, settings.read, *arguments)` by which the job takes it."""

    file: Path
    read: Callable[..., object]
    arguments: tuple[object, ...]


def check_inputs(settings: Settings, parameters: Mapping[str, Any]) -> list[str]:
    """Refuse a job that has a missing source or a faulty list. Returns warnings for the user."""
    for name in (*REGIONS, "sources"):
        sources = parameters.get(name) or []
        find_providers(sources, settings.search)
        find_files([source for source in sources if not is_search_source(source)])
    if settings.align.encoder and parameters.keys() & REGIONS:
        check_encoder(settings.align.encoder)
    warnings = [
        warning
        for listed in _lists(settings, parameters)
        for warning in _warnings(listed, settings.read, _version(listed.file))
    ]
    return list(dict.fromkeys(warnings))


def check_workspace_is_free(out: str) -> None:
    if (root := user_path(out).resolve()).exists():
        with Workspace(root).locked():
            pass


def _lists(settings: Settings, parameters: Mapping[str, Any]) -> Iterator[_List]:
    def given(file: str | Path | None, read: Callable[..., object], *rest: object) -> list[_List]:
        return [_List(user_path(file), read, rest)] if file else []

    if regions := tuple(name for name in REGIONS if parameters.get(name)):
        for name in REGIONS:
            yield from given(parameters.get(f"{name}_terms"), read_terms, name)
        for two in combinations(regions, 2):
            own = settings
            if len(regions) > 2:
                own = with_own_lists(settings, (REGIONS[two[0]], REGIONS[two[1]]))
            yield from given(own.align.known, read_pairs, two)
            yield from given(own.align.rejected, read_pairs, two)
            yield from given(parameters.get("gold"), _read_answers, two)
            yield from given(own.align.gold, _read_answers, two)
        yield from given(settings.papers.stop_words, read_terms)
        yield from given(settings.search.seeds, read_terms)
    else:
        yield from given(parameters.get("gold"), _read_cut_text)
        yield from given(parameters.get("file"), _read_forms)
        if "segmented" in parameters or "file" in parameters:
            yield from given(settings.abbreviations.train, _read_training_pairs)
    yield from given(settings.text.dictionary, _read_dictionary, True)
    yield from given(settings.text.user_dictionary, _read_dictionary, False)


def _version(file: Path) -> tuple[int, ...]:
    try:
        status = file.stat()
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: {getattr(error, 'strerror', error)}") from None
    if not file.is_file():
        # A pipe would be empty by the time that the job read it.
        kind = "a folder" if file.is_dir() else "not a regular file"
        raise InputError(f"{file}: {kind}. Give the list as a file.")
    return status.st_ino, status.st_size, status.st_ctime_ns


@lru_cache(maxsize=32)
def _warnings(listed: _List, settings: ReadSettings, version: tuple[int, ...]) -> list[str]:
    with held_notices() as warnings:
        listed.read(listed.file, settings, *listed.arguments)
    return warnings


def _read_answers(file: Path, settings: ReadSettings, regions: tuple[str, str]) -> None:
    if not read_pairs(file, settings, regions):
        raise InputError(f"{file}: holds no pairs to evaluate against")


# The readers below are imported late, since they load Polars or numba.


def _read_dictionary(file: Path, settings: ReadSettings, is_main: bool) -> None:
    from ciqiao.sources.dictionary import read_dictionary

    if read_dictionary(file, settings).is_empty() and is_main:
        raise InputError(f"{file}: holds no entries")


def _read_cut_text(file: Path, settings: ReadSettings) -> None:
    from ciqiao.words.evaluation import Gold

    Gold.read(file, settings.encoding)


def _read_forms(file: Path, settings: ReadSettings) -> None:
    from ciqiao.abbreviations.lists import read_forms

    read_forms(file, settings)


def _read_training_pairs(file: Path, settings: ReadSettings) -> None:
    from ciqiao.abbreviations.lists import read_training_pairs

    read_training_pairs(file, settings)
