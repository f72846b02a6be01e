"""Choosing which results to export, and writing them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from ciqiao.errors import InputError, WorkspaceError
from ciqiao.exports.contents import SIDES, Files, Pair, Row
from ciqiao.exports.jieba import jieba_files
from ciqiao.exports.opencc import opencc_files
from ciqiao.exports.spreadsheet import csv_files
from ciqiao.exports.synonyms import synonym_files
from ciqiao.exports.tbx import tbx_files
from ciqiao.script import pair_keys
from ciqiao.workspace import Workspace, replacing
from ciqiao.workspace.results import result_rows

FORMATS = ("opencc", "solr", "jieba", "tbx", "csv")


@dataclass(frozen=True)
class Exported:
    pairs: int
    files: list[Path]


def export(
    workspace: Workspace,
    out: Path | None = None,
    only: Collection[str] = (),
    *,
    min_confidence: float = 0,
    known: Sequence[Pair] = (),
    rejected: Sequence[Pair] = (),
    only_known: bool = False,
) -> Exported:
    """Write the formats named in `only`, or every one that the workspace has results for."""
    if unknown := set(only) - set(FORMATS):
        raise InputError(f"{min(unknown)}: no such format. Choose from {', '.join(FORMATS)}.")
    with workspace.store() as store:
        found = store.rows("report/pairs")
    pairs = [
        pair
        for pair in _reviewed(found, known, rejected)
        if pair["known"] or not (only_known or _falls_short(pair, min_confidence))
    ]
    if found and not pairs:
        raise InputError(f"none of the {len(found):,} pairs is left to export by these options")
    words, abbreviations = (
        [] if only_known else _accepted(workspace, name)
        for name in ("words.tsv", "abbreviations.tsv")
    )
    terms = [pair[side] for pair in pairs for side in SIDES] + [row["word"] for row in words]
    writers = {
        "opencc": lambda: pairs and opencc_files(pairs),
        "solr": lambda: synonym_files(pairs, abbreviations),
        "jieba": lambda: terms and jieba_files(terms),
        "tbx": lambda: pairs and tbx_files(pairs),
        "csv": lambda: pairs and csv_files(pairs),
    }
    contents: Files = {}
    for name in filter(lambda name: not only or name in only, FORMATS):
        contents |= writers[name]() or {}
    if not contents:
        wanted = f" as {' or '.join(only)}" if only else ""
        raise WorkspaceError(f"{workspace.root}: has no results to export{wanted}")
    return Exported(len(pairs), _write(out or workspace.root / "exports", contents))


def _reviewed(found: list[Row], known: Sequence[Pair], rejected: Sequence[Pair]) -> list[Row]:
    """The known pairs, found or not, and then the rest that are not rejected."""
    rows = dict(zip(pair_keys([(pair["cn"], pair["tw"]) for pair in found]), found, strict=True))
    refused = set(pair_keys(rejected))
    for key, (cn, tw) in zip(pair_keys(known), known, strict=True):
        if key in refused:
            raise InputError(f"{cn} / {tw} is both known and rejected. Take it out of one list.")
        rows[key] = rows.get(key, {"cn": cn, "tw": tw}) | {"known": True}
    kept = [row for key, row in rows.items() if key not in refused]
    return sorted(kept, key=lambda row: not row["known"])


def _falls_short(pair: Row, least: float) -> bool:
    if least and pair["confidence"] is None:
        raise InputError("--min-confidence: the model that found these pairs gives no confidence")
    return bool(least) and pair["confidence"] < least


def _accepted(workspace: Workspace, name: str) -> list[Row]:
    return [row for row in result_rows(workspace, name) if row.get("accepted") == "true"]


def _write(folder: Path, contents: Files) -> list[Path]:
    try:
        for name, content in contents.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with replacing(folder / name) as draft:
                draft.write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to: {error.strerror}") from None
    return [folder / name for name in contents]
