"""The Python API. Each job is one call that runs its flow and returns Polars frames."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from ciqiao.flows.server.launch import launch
from ciqiao.regions import REGIONS, RegionName
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings
from ciqiao.signatures import REQUIRED, per_region
from ciqiao.sources.sides import CORPUS, TERMS, Sides, parameters_of
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_tsv

File = str | Path
Sources = File | Sequence[File]

# A column that is not named here is text, even where it looks like a number.
_COLUMN_TYPES = {
    **dict.fromkeys(("count", "rank", "set", *(f"{name}_count" for name in REGIONS)), pl.Int64),
    **dict.fromkeys(
        ("score", "confidence", "cohesion", "left_entropy", "right_entropy"), pl.Float64
    ),
    **dict.fromkeys(("known", "accepted"), pl.Boolean),
}


@dataclass(frozen=True, kw_only=True)
class PairResults:
    """The result files as frames. `candidates` and `unmatched` are None without term lists."""

    pairs: pl.DataFrame
    candidates: pl.DataFrame | None
    unmatched: pl.DataFrame | None
    summary: dict[str, Any]


# A function spells out the regions whose positions were released. These add the others.
_other_corpora = per_region(CORPUS, lambda _: Sources | None)
_other_lists = per_region(TERMS, lambda _: File | None)


@_other_corpora
def mine_pairs(
    cn: Sources | None = None,
    tw: Sources | None = None,
    out: File = REQUIRED,
    *,
    settings: Settings | None = None,
    **others: Sources | None,
) -> PairResults:
    """Find the terms that differ between the corpora of two regions or three."""
    summary = _run("pairs.mine", out, settings, **_sides(others, cn=cn, tw=tw))
    return PairResults(pairs=_table(out, "pairs"), candidates=None, unmatched=None, summary=summary)


@_other_lists
@_other_corpora
def align_terms(
    cn: Sources | None = None,
    tw: Sources | None = None,
    out: File = REQUIRED,
    *,
    cn_terms: File | None = None,
    tw_terms: File | None = None,
    settings: Settings | None = None,
    **others: Sources | None,
) -> PairResults:
    """Pair the terms in one file or two, between the corpora of any two regions."""
    sides = _sides(others, listed=True, cn=cn, tw=tw, cn_terms=cn_terms, tw_terms=tw_terms)
    summary = _run("pairs.align", out, settings, **sides)
    tables = {name: _table(out, name) for name in ("pairs", "candidates", "unmatched")}
    return PairResults(**tables, summary=summary)


@_other_lists
@_other_corpora
def compare_models(
    cn: Sources | None = None,
    tw: Sources | None = None,
    out: File = REQUIRED,
    *,
    gold: File,
    cn_terms: File | None = None,
    tw_terms: File | None = None,
    settings: Settings | None = None,
    **others: Sources | None,
) -> pl.DataFrame:
    """Score the three alignment models against the right pairs in `gold`."""
    sides = _sides(others, listed=True, cn=cn, tw=tw, cn_terms=cn_terms, tw_terms=tw_terms)
    summary = _run("compare.compare", out, settings, gold=gold, **sides)
    return pl.DataFrame(summary["comparison"])


def find_synonyms(sources: Sources, out: File, *, settings: Settings | None = None) -> pl.DataFrame:
    """Find synonym sets in one body of text, across the regions in it and within each."""
    _run("synonyms.synonyms", out, settings, sources=_each(sources))
    return _table(out, "synonyms")


def find_words(
    sources: Sources, out: File, *, gold: File | None = None, settings: Settings | None = None
) -> pl.DataFrame:
    """Find the words of a corpus that the dictionary lacks."""
    _run("words.words", out, settings, sources=_each(sources), gold=gold)
    return _table(out, "words")


def find_abbreviations(
    sources: Sources, out: File, *, segmented: bool = False, settings: Settings | None = None
) -> pl.DataFrame:
    """Mine abbreviations and their full forms."""
    _run("abbreviations.abbreviations", out, settings, sources=_each(sources), segmented=segmented)
    return _table(out, "abbreviations")


def abbreviate_terms(file: File, out: File, *, settings: Settings | None = None) -> pl.DataFrame:
    """Make abbreviations for the full forms in a file."""
    _run("abbreviations.abbreviate", out, settings, file=file)
    return _table(out, "abbreviations")


def segment_text(workspace: File, text: str) -> list[str]:
    """Cut text with a workspace's learned dictionary, keeping its characters."""
    from ciqiao.words.segmenter import LearnedSegmenter

    return LearnedSegmenter.load(Workspace.existing(workspace)).words(text)


def expand_text(workspace: File, text: str) -> pl.DataFrame:
    """Cut text into words, with the `full` form of each `word` that is an abbreviation."""
    from ciqiao.abbreviations.expanding.expander import Expander

    return Expander.load(Workspace.existing(workspace)).expand(text)


def search_term(
    workspace: File,
    term: str,
    *,
    left: str | None = None,
    right: str | None = None,
    side: RegionName | None = None,
) -> pl.DataFrame:
    """The other side's `word` for a term of `side`, with its `probability` beside these words."""
    from ciqiao.align.search import search_all

    found = search_all(Workspace.existing(workspace), term, left, right, side)
    rows = [(own, a.word, a.probability) for own, _, answers in found for a in answers]
    return pl.DataFrame(
        rows, {"side": pl.String, "word": pl.String, "probability": pl.Float64}, orient="row"
    )


def export_pairs(
    workspace: File,
    out: File | None = None,
    *,
    formats: Collection[str] = (),
    min_confidence: float = 0,
    language_tags: Sequence[str] = (),
) -> list[Path]:
    """Write a workspace's results for other tools, in every format unless some are named."""
    from ciqiao.exports.writing import export

    folder = Path(out) if out else None
    return list(
        export(
            Workspace.existing(workspace),
            folder,
            formats,
            min_confidence=min_confidence,
            language_tags=language_tags,
        ).files
    )


def _run(flow: str, out: File, settings: Settings | None, **given: object) -> dict[str, Any]:
    if out is REQUIRED:
        raise TypeError("missing a required argument: 'out'")
    return launch(flow, settings or Settings(), out=out, **given)


def _sides(
    others: Mapping[str, Sources | None], *, listed: bool = False, **given: Sources | None
) -> dict[str, Any]:
    """A flow's parameters for the regions that are given."""
    known = {pattern.format(name) for name in REGIONS for pattern in (CORPUS, TERMS)[: 1 + listed]}
    if unknown := sorted(others.keys() - known):
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    given |= others
    corpora = {name: _each(sources) for name in REGIONS if (sources := given.get(name))}
    if listed:
        return Sides.given({**given, **corpora}, listed=True).parameters()
    return parameters_of(Sides.each_two(corpora))


def _each(sources: Sources) -> list[str]:
    return [str(sources)] if isinstance(sources, str | Path) else [str(each) for each in sources]


def _table(out: File, name: str) -> pl.DataFrame:
    file = user_path(out) / f"{name}.tsv"
    texts = read_tsv(file)
    return texts.with_columns(
        pl.col(column) == "true" if kind == pl.Boolean else pl.col(column).cast(kind)
        for column, kind in _COLUMN_TYPES.items()
        if column in texts.columns
    )
