"""The Python API. Each job is one call that runs its flow and returns Polars frames."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import polars as pl

from ciqiao.flows.server.launch import launch
from ciqiao.settings import Settings
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_tsv

File = str | Path
Sources = File | Sequence[File]

# A column that is not named here is text, even where it looks like a number.
_COLUMN_TYPES = {
    **dict.fromkeys(("count", "cn_count", "tw_count", "rank"), pl.Int64),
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


def mine_pairs(
    cn: Sources, tw: Sources, out: File, *, settings: Settings | None = None
) -> PairResults:
    """Find the terms that differ between two corpora."""
    summary = _run("pairs.mine", out, settings, cn=_each(cn), tw=_each(tw))
    return PairResults(pairs=_table(out, "pairs"), candidates=None, unmatched=None, summary=summary)


def align_terms(
    cn: Sources,
    tw: Sources,
    out: File,
    *,
    cn_terms: File | None = None,
    tw_terms: File | None = None,
    settings: Settings | None = None,
) -> PairResults:
    """Pair the terms in one file or two."""
    summary = _run(
        "pairs.align",
        out,
        settings,
        cn=_each(cn),
        tw=_each(tw),
        cn_terms=cn_terms,
        tw_terms=tw_terms,
    )
    tables = {name: _table(out, name) for name in ("pairs", "candidates", "unmatched")}
    return PairResults(**tables, summary=summary)


def compare_models(
    cn: Sources,
    tw: Sources,
    out: File,
    *,
    gold: File,
    cn_terms: File | None = None,
    tw_terms: File | None = None,
    settings: Settings | None = None,
) -> pl.DataFrame:
    """Score the three alignment models against the right pairs in `gold`."""
    files = {"gold": gold, "cn_terms": cn_terms, "tw_terms": tw_terms}
    summary = _run("compare.compare", out, settings, cn=_each(cn), tw=_each(tw), **files)
    return pl.DataFrame(summary["comparison"])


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
    from ciqiao.abbreviations.expand import Expander

    return Expander.load(Workspace.existing(workspace)).expand(text)


def search_term(
    workspace: File,
    term: str,
    *,
    left: str | None = None,
    right: str | None = None,
    side: Literal["cn", "tw"] | None = None,
) -> pl.DataFrame:
    """The other side's `word` for a term of `side`, with its `probability` beside these words."""
    from ciqiao.align.search import search

    with Workspace.existing(workspace).store() as store:
        found = search(store, term, left, right, side)
    rows = [(own, a.word, a.probability) for own, answers in found.items() for a in answers]
    return pl.DataFrame(
        rows, {"side": pl.String, "word": pl.String, "probability": pl.Float64}, orient="row"
    )


def export_pairs(
    workspace: File,
    out: File | None = None,
    *,
    formats: Collection[str] = (),
    min_confidence: float = 0,
) -> list[Path]:
    """Write a workspace's results for other tools, in every format unless some are named."""
    from ciqiao.exports.writing import export

    folder = Path(out) if out else None
    return list(
        export(Workspace.existing(workspace), folder, formats, min_confidence=min_confidence).files
    )


def _run(flow: str, out: File, settings: Settings | None, **given: object) -> dict[str, Any]:
    return launch(flow, settings or Settings(), out=out, **given)


def _each(sources: Sources) -> list[str]:
    return [str(sources)] if isinstance(sources, str | Path) else [str(each) for each in sources]


def _table(out: File, name: str) -> pl.DataFrame:
    file = Path(out).expanduser() / f"{name}.tsv"
    texts = read_tsv(file)
    return texts.with_columns(
        pl.col(column) == "true" if kind == pl.Boolean else pl.col(column).cast(kind)
        for column, kind in _COLUMN_TYPES.items()
        if column in texts.columns
    )
