"""Choosing which results to export, and writing them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ciqiao.align.stored import parts_of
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
    options = Request(
        workspace=workspace,
        regions=_regions(workspace),
        settings=settings or Settings(),
        pairs=[],
        known=known,
        rejected=rejected,
        min_confidence=min_confidence,
        only_known=only_known,
        all_pairs=all_pairs,
        language_tags=language_tags,
    )
    request, remarks = _with_pairs(options)
    if len(parts := parts_of(workspace)) > 1:
        made, remark = _of_all_regions(request, parts, formats, only)
        remarks += remark
    else:
        made = {name: each.contents(request) for name, each in formats.items()}
    files = {name: content for each in made.values() for name, content in each.files.items()}
    if not files:
        wanted = f" as {' or '.join(only)}" if only else ""
        raise WorkspaceError(f"{workspace.root}: has no results to export{wanted}")
    folder = user_path(out or workspace.root / "exports")
    written = write_files(folder, files, inputs)
    cleared = clear_leftovers(folder, workspace.root, {name: made[name].files for name in made})
    said = [remark for each in made.values() for remark in each.remarks]
    return Exported(len(request.pairs), written, cleared + said + remarks)


def _regions(workspace: Workspace) -> Regions:
    with workspace.store() as store:
        return store.regions


def _with_pairs(options: Request) -> tuple[Request, list[str]]:
    """The request with its workspace's pairs, and any remark on those that were left out."""
    with options.workspace.store() as store:
        every = store.rows("report/pairs")
        found = every if options.all_pairs else store.rows("results/direct_pairs")
    pairs = [
        pair
        for pair in _reviewed(found, options.regions, options.known, options.rejected)
        if pair["known"] or not (options.only_known or _falls_short(pair, options.min_confidence))
    ]
    if found and not pairs:
        raise InputError(f"none of the {len(found):,} pairs is left to export by these options")
    remarks = []
    if len(found) < len(every) and not options.only_known:
        bridged = counted(len(every) - len(found), "pair")
        remarks.append(f"Found only by way of an abbreviation: {bridged}. --all exports those too.")
    return replace(options, pairs=pairs), remarks


def _of_all_regions(
    request: Request, parts: list[Workspace], formats: dict[str, Format], only: Collection[str]
) -> tuple[dict[str, Contents], list[str]]:
    """The formats that can hold three regions. The user's lists are of the first two."""
    left = ", ".join(name for name in formats if name not in ("solr", "jieba", "model"))
    advice = f"For {left}, export two regions' folder, such as {parts[0].root}."
    if left and only:
        raise InputError(f"{request.workspace.root}: has three regions. {advice}")
    made = {n: each.contents(request) for n, each in formats.items() if n in ("solr", "jieba")}
    if "model" in formats:
        unlisted = replace(request, known=(), rejected=(), only_known=False)
        others = (replace(unlisted, workspace=part, regions=_regions(part)) for part in parts[1:])
        own = [replace(request, workspace=parts[0]), *(() if request.only_known else others)]
        made["model"] = model_files(*(_with_pairs(each)[0] for each in own))
    return made, [advice] * bool(left)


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
