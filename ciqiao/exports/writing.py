"""Choosing which results to export, and writing them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from ciqiao.errors import InputError, WorkspaceError
from ciqiao.exports.contents import Contents, Pair, Request, Row
from ciqiao.exports.jieba import jieba_files
from ciqiao.exports.leftovers import clear_leftovers
from ciqiao.exports.model import model_files
from ciqiao.exports.opencc import opencc_files
from ciqiao.exports.spreadsheet import csv_files
from ciqiao.exports.synonyms import synonym_files
from ciqiao.exports.tbx import tbx_files
from ciqiao.regions import Regions
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.notices import counted
from ciqiao.settings import Settings
from ciqiao.text.script import pair_keys
from ciqiao.workspace import Workspace
from ciqiao.workspace.ownership import write_files


@dataclass(frozen=True)
class Format:
    contents: Callable[[Request], Contents]
    only_when_named: bool = False


FORMATS = {
    "opencc": Format(opencc_files),
    "solr": Format(synonym_files),
    "jieba": Format(jieba_files),
    "tbx": Format(tbx_files),
    "csv": Format(csv_files),
    "model": Format(model_files, only_when_named=True),
}


@dataclass(frozen=True)
class Exported:
    pairs: int
    files: list[Path]
    remarks: list[str]


def export(
    workspace: Workspace,
    out: Path | None = None,
    only: Collection[str] = (),
    *,
    min_confidence: float = 0,
    known: Sequence[Pair] = (),
    rejected: Sequence[Pair] = (),
    only_known: bool = False,
    all_pairs: bool = False,
    language_tags: Sequence[str] = (),
    settings: Settings | None = None,
    inputs: Sequence[Path | None] = (),
) -> Exported:
    """Write the formats named in `only`, or the usual ones that the workspace has results for.

    `inputs` are the user's files that the lists and settings came from. None is written over.
    """
    formats = _chosen(only)
    with workspace.store() as store:
        regions, every = store.regions, store.rows("report/pairs")
        found = every if all_pairs else store.rows("results/direct_pairs")
    pairs = [
        pair
        for pair in _reviewed(found, regions, known, rejected)
        if pair["known"] or not (only_known or _falls_short(pair, min_confidence))
    ]
    if found and not pairs:
        raise InputError(f"none of the {len(found):,} pairs is left to export by these options")
    request = Request(
        workspace=workspace,
        regions=regions,
        settings=settings or Settings(),
        pairs=pairs,
        known=known,
        rejected=rejected,
        min_confidence=min_confidence,
        only_known=only_known,
        all_pairs=all_pairs,
        language_tags=language_tags,
    )
    made = {name: each.contents(request) for name, each in formats.items()}
    files = {name: content for each in made.values() for name, content in each.files.items()}
    if not files:
        wanted = f" as {' or '.join(only)}" if only else ""
        raise WorkspaceError(f"{workspace.root}: has no results to export{wanted}")
    folder = user_path(out or workspace.root / "exports")
    written = write_files(folder, files, inputs)
    cleared = clear_leftovers(folder, workspace.root, {name: made[name].files for name in made})
    remarks = [remark for each in made.values() for remark in each.remarks]
    if len(found) < len(every) and not only_known:
        bridged = counted(len(every) - len(found), "pair")
        remarks.append(f"Found only by way of an abbreviation: {bridged}. --all exports those too.")
    return Exported(len(pairs), written, cleared + remarks)


def _chosen(only: Collection[str]) -> dict[str, Format]:
    if unknown := set(only) - set(FORMATS):
        raise InputError(f"{min(unknown)}: no such format. Choose from {', '.join(FORMATS)}.")
    if only:
        return {name: each for name, each in FORMATS.items() if name in only}
    return {name: each for name, each in FORMATS.items() if not each.only_when_named}


def _reviewed(
    found: list[Row], regions: Regions, known: Sequence[Pair], rejected: Sequence[Pair]
) -> list[Row]:
    """The known pairs, found or not, and then the rest that are not rejected."""
    first, second = (region.name for region in regions)
    rows = dict(zip(pair_keys([(pair[first], pair[second]) for pair in found]), found, strict=True))
    refused = set(pair_keys(rejected))
    for key, terms in zip(pair_keys(known), known, strict=True):
        rows[key] = rows.get(key, {first: terms[0], second: terms[1]}) | {"known": True}
    kept = [row for key, row in rows.items() if key not in refused]
    return sorted(kept, key=lambda row: not row["known"])


def _falls_short(pair: Row, least: float) -> bool:
    if least and pair["confidence"] is None:
        raise InputError("--min-confidence: the model that found these pairs gives no confidence")
    return bool(least) and pair["confidence"] < least
