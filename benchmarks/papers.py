"""The accuracy of the papers' models with both term lists given, by default and as published."""

from pathlib import Path

from benchmarks.runner import CORPORA, Figures
from ciqiao.flows.server.launch import launch
from ciqiao.sources.settings_file import load_settings

CORPUS_OF = {name: corpus for corpus, names in CORPORA.items() for name in names}
AS_PUBLISHED = {
    "papers.either_order": True,
    "papers.counting": "tokens",
    "papers.min_window_count": 2,
    "papers.reading": "literal",
}
VARIANTS = {
    "as published": AS_PUBLISHED,
    "literal": {"papers.reading": "literal"},
    "either order": {"papers.either_order": True},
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
                cn=[str(bench / "corpora" / f"{corpus}.cn.txt.xz")],
                tw=[str(bench / "corpora" / f"{corpus}.tw.txt.xz")],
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
