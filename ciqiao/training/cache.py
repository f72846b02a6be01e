"""A workspace's model, which is built on first use and cached until the pairs change."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ciqiao.align.stored import parts_of
from ciqiao.errors import InputError
from ciqiao.runtime.memory import release_memory
from ciqiao.runtime.notices import notify
from ciqiao.settings.read import ReadSettings
from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store, open_store

if TYPE_CHECKING:
    from ciqiao.convert.model import Model
    from ciqiao.settings import Settings

MODEL, SENTENCES, SAMPLES = "converter.model", "evidence.json", "samples.json"
# The stages under which models are cached, with OpenCC's phrases and without.
LISTED, MINED = "listed", "mined"
# DuckDB would else keep much of a large corpus in memory.
STORE_GB = 0.25


def cached_model(workspace: Workspace, settings: "Settings") -> "Model":
    """In a workspace that cannot be written to, it is built anew each time."""
    from ciqiao.convert.model import joined

    models = []
    for part in parts_of(workspace):
        with open_store(part.database, write=False, memory_gb=STORE_GB) as store:
            models.append(_cached_model(part, store, settings))
    return joined(models) if models[1:] else models[0]


def _cached_model(workspace: Workspace, store: Store, settings: "Settings") -> "Model":
    from ciqiao.convert.model_file import model_bytes, read_model

    opencc_phrases = settings.convert.opencc_phrases

    @cache
    def built() -> "Model":
        from ciqiao.training.building import build_model, check_fits

        check_fits(store, settings.run.memory_gb)
        rejected = _rejected_when_mined(workspace, store)
        notify(f"Building the converter of {workspace.root}, for this use and later ones.")
        return build_model(store, opencc_phrases=opencc_phrases, rejected=rejected)

    def write(folder: Path) -> None:
        from ciqiao.training.preview import sample_changes

        model = built()
        release_memory()
        (folder / MODEL).write_bytes(model_bytes(model))
        for name, content in (
            (SENTENCES, model.sentences),
            (SAMPLES, sample_changes(store, model)),
        ):
            (folder / name).write_text(json.dumps(content, ensure_ascii=False), "utf-8")

    stage, kept = LISTED if opencc_phrases else MINED, workspace.converters
    try:
        folder = kept.get_or_build(stage, _results(store), write)
    except OSError as error:
        notify(f"{kept.root}: the converter cannot be kept: {error.strerror}.")
        return built()
    if built.cache_info().currsize:
        others = {each.name for each in kept.root.iterdir() if not each.name.startswith(stage)}
        with suppress(OSError):
            kept.prune({folder.name, *others})
    try:
        sentences: Mapping = json.loads((folder / SENTENCES).read_bytes())
        return replace(read_model(folder / MODEL), sentences=sentences)
    except (InputError, OSError, ValueError):
        raise InputError(f"{kept.root}: is damaged. Delete it, and it is built again.") from None


def kept_samples(workspace: Workspace) -> list[dict[str, Any]] | None:
    """Changes in the corpus, or None if no converter has been built from today's pairs."""
    kept = workspace.converters
    if kept.root.is_dir():
        with workspace.store() as store:
            key = kept.key(_results(store))[:16]
        for stage in (LISTED, MINED):
            with suppress(OSError, ValueError):
                return json.loads((kept.root / f"{stage}-{key}" / SAMPLES).read_bytes())
    return None


def is_built_since(workspace: Workspace, file: Path) -> bool:
    """Whether a converter was built after this file was written."""
    try:
        built = workspace.converters.root.glob(f"*/{SAMPLES}")
        return any(each.stat().st_mtime > file.stat().st_mtime for each in built)
    except OSError:
        return False


def _results(store: Store) -> object:
    return [store.rows("convert/origins"), store.rows("convert/pairs_digest")]


def _rejected_when_mined(workspace: Workspace, store: Store) -> list[tuple[str, str]]:
    """They are not among the pairs, but OpenCC's phrases could bring them back."""
    from ciqiao.formats.lists import read_pairs

    first, second = (region.name for region in store.regions)
    run = next((run for run in workspace.runs() if "pairs" in run["summary"]), None)
    if not run or not (file := run["settings"]["align"]["rejected"]):
        return []
    try:
        return read_pairs(Path(file), ReadSettings(**run["settings"]["read"]), (first, second))
    except InputError as error:
        notify(f"The pairs that were rejected when mining cannot be read now: {error}")
        return []
