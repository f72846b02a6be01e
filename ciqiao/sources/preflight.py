"""Checks that a flow would make too, but only after seconds of loading or minutes of work."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.settings import Settings
from ciqiao.sources.files import find_files
from ciqiao.sources.search import find_providers, is_search_source


def check_inputs(settings: Settings, parameters: Mapping[str, Any]) -> None:
    """Refuse a job whose parameters name something that is not there."""
    if "cn_terms" in parameters:
        check_has_list(parameters["cn_terms"], parameters.get("tw_terms"))
    for name in ("cn", "tw", "sources"):
        sources = parameters.get(name, [])
        find_providers(sources, settings.search)
        find_files([source for source in sources if not is_search_source(source)])
    files = [parameters.get(name) for name in ("cn_terms", "tw_terms", "gold", "file")]
    files += [settings.text.dictionary, settings.text.user_dictionary]
    if "cn" in parameters:
        files += [settings.align.known, settings.align.rejected, settings.align.gold]
        files.append(settings.papers.stop_words)
    for file in filter(None, files):
        try:
            Path(file).expanduser().stat()
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}") from None


def check_has_list(cn_terms: str | None, tw_terms: str | None) -> None:
    if not (cn_terms or tw_terms):
        raise InputError("this job needs a cn term list, a tw one or both. Without any, use mine.")


def check_workspace_is_free(out: str) -> None:
    from ciqiao.workspace import Workspace

    if (root := Path(out).expanduser().resolve()).exists():
        with Workspace(root).locked():
            pass
