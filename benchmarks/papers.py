"""The accuracy of the papers' models, by default and as published."""

from pathlib import Path

import polars as pl

import ciqiao
from benchmarks.runner import Figures
from ciqiao.flows.server.launch import launch
from ciqiao.localise.settings_file import load_settings
from ciqiao.text.script import fold
from ciqiao.workspace.tables import read_tsv

CORPUS_OF = {"tech": "tech", "names": "news", "general": "news"}
PAIRS_OF_2007 = Path(__file__).parents[1] / "data" / "chang-kung-2007.tsv"
AS_PUBLISHED: dict[str, object] = {
    "papers.either_order": True,
    "papers.counting": "tokens",
    "papers.min_window_count": 2,
    "papers.reading": "literal",
    "papers.discount": False,
}
VARIANTS: dict[str, dict[str, object]] = {
    "as published": AS_PUBLISHED,
    "literal": {"papers.reading": "literal"},
    "either order": {"papers.either_order": True},
    "no discount": {"papers.discount": False},
    "default": {},
}


def measure(bench: Path, work: Path) -> Figures:
    figures = {}
    for name, corpus in CORPUS_OF.items():
        lists = bench / "align" / name
        for variant, overrides in VARIANTS.items():
            summary = launch(
                "compare.compare",
                load_settings(overrides=overrides),
                cn=[str(_corpus(bench, corpus, "cn"))],
                tw=[str(_corpus(bench, corpus, "tw"))],
                cn_terms=str(lists / "cn_terms.txt"),
                tw_terms=str(lists / "tw_terms.txt"),
                gold=str(lists / "accepted.tsv"),
                out=str(work / corpus),
            )
            # Acc times coverage, so that a term which was lost on the way counts as wrong.
            figures[f"papers {name}, {variant}"] = {
                f"{row['model']} {row['assignment']}": row["acc"] * row["coverage"]
                for row in summary["comparison"]
                if row["model"] != "weighted" and row["assignment"] in ("optimal", "s2t+t2s")
            }
    return figures


def measure_own_pairs(bench: Path, work: Path) -> Figures:
    """How many of the 2007 paper's 31 pairs are right, on technical text and news together."""
    cn, tw = (
        [_corpus(bench, corpus, side) for corpus in ("tech", "news")] for side in ("cn", "tw")
    )
    files = dict.fromkeys(("cn_terms", "tw_terms", "gold"), PAIRS_OF_2007)
    figures = {}
    for variant in ("as published", "no discount", "default"):
        settings = load_settings(overrides=VARIANTS[variant] | {"run.keep_intermediates": True})
        table = ciqiao.compare_models(cn, tw, work / "own-pairs", **files, settings=settings)
        optimal = table.filter(assignment="optimal")
        figures[f"papers 31 pairs, {variant}"] = dict(optimal["model", "correct"].rows())
    return figures


def measure_mining(bench: Path, work: Path) -> Figures:
    """The share of the technical set that is among the first 2,000 pairs, with no term lists."""
    cn, tw = (_corpus(bench, "tech", side) for side in ("cn", "tw"))
    answers = _folded(read_tsv(bench / "align" / "tech" / "accepted.tsv"))
    recall = {}
    for model in ("exact", "em"):
        settings = load_settings(overrides={"align.model": model})
        pairs = ciqiao.mine_pairs(cn, tw, work / "tech", settings=settings).pairs
        right = answers & _folded(pairs.head(2000))
        recall[model] = len(dict(right)) / len(dict(answers))
    return {"papers tech, recall2000": recall}


def _folded(pairs: pl.DataFrame) -> set[tuple[str, str]]:
    return {(fold(cn), fold(tw)) for cn, tw in pairs["cn", "tw"].rows()}


def _corpus(bench: Path, name: str, side: str) -> Path:
    return bench / "corpora" / f"{name}.{side}.txt.xz"
