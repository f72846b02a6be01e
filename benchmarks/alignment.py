"""The default model with both term lists, with the Mainland list alone, and with none."""

from pathlib import Path

import polars as pl

import ciqiao
from benchmarks.corpora import sliced, sources
from benchmarks.runner import CORPORA, Figures
from benchmarks.scorer import held_out_pairs
from ciqiao.corpus.columns import fold_column
from ciqiao.workspace.tables import read_tsv

SETS = CORPORA | {"everyday": ["everyday"], "hongkong": ["hongkong"]}
# The corpus and the bytes kept (None for all), for the cn side and then the tw side.
SLICES = {
    "0.5 MB a side": ("tech", 500_000, "tech", 500_000),
    "tw a tenth the size": ("news", None, "news", 4_000_000),
    "cn a tenth the size": ("tech", 1_200_000, "tech", None),
    "tech against news": ("tech", 12_000_000, "news", 12_000_000),
}


def measure(bench: Path, work: Path) -> Figures:
    figures: Figures = {}
    for corpus, names in SETS.items():
        sides = sources(bench, corpus)
        # The lists change only the later stages, so the earlier ones are kept.
        settings = ciqiao.load_settings(overrides={"run.keep_intermediates": True})
        job = dict(sides, out=work / corpus, settings=settings)
        mined = ciqiao.mine_pairs(**job).pairs
        unseen = held_out_pairs(work / corpus, corpus)
        for name in names:
            lists = bench / "align" / name
            answers = _read_pairs(lists / "accepted.tsv")
            terms = {f"{region}_terms": lists / f"{region}_terms.txt" for region in sides}
            lookup = ciqiao.align_terms(**job, cn_terms=terms["cn_terms"]).candidates
            closed = ciqiao.align_terms(**job, **terms)
            assert lookup is not None
            figures[f"alignment {name}"] = {
                "closed": _found(answers, closed.pairs),
                "lookup p1": _found(answers, lookup.filter(pl.col("rank") == 1)),
                "lookup p10": _found(answers, lookup.filter(pl.col("rank") <= 10)),
                "recall2000": _found(answers, mined.head(2000)),
                "recall2000 held out": _found(answers, unseen.head(2000)),
                "listed200": _listed(bench, mined, 200),
            }
    return figures


def measure_slices(bench: Path, work: Path) -> Figures:
    """Mining where the sides are small, uneven or about different things."""
    figures: Figures = {}
    for number, (name, (cn, cn_bytes, tw, tw_bytes)) in enumerate(SLICES.items()):
        folder = work / f"slice-{number}"
        sides = (
            sliced(bench / "corpora" / f"{corpus}.{side}.txt.xz", size, folder / f"{side}.txt")
            for side, corpus, size in (("cn", cn, cn_bytes), ("tw", tw, tw_bytes))
        )
        pairs = ciqiao.mine_pairs(*sides, folder / "out").pairs
        likely = pairs.filter(pl.col("confidence") >= 0.5)
        figures[f"slice: {name}"] = {
            "pairs at 0.5": len(likely),
            "listed50": _listed(bench, pairs, 50),
        }
    return figures


def _folded(pairs: pl.DataFrame) -> pl.DataFrame:
    """The first two columns, which are named for the regions."""
    return pl.DataFrame({"cn": fold_column(pairs[:, 0]), "other": fold_column(pairs[:, 1])})


def _read_pairs(file: Path) -> pl.DataFrame:
    return _folded(read_tsv(file))


def _found(answers: pl.DataFrame, pairs: pl.DataFrame) -> float:
    """The share of the answers' cn terms that have a right pair."""
    right = answers.join(_folded(pairs), on=["cn", "other"], how="semi")
    return right["cn"].n_unique() / answers["cn"].n_unique()


def _listed(bench: Path, pairs: pl.DataFrame, first: int) -> float:
    listed = _read_pairs(bench / "align" / "listed.tsv")
    return len(_folded(pairs.head(first)).join(listed, on=["cn", "other"], how="semi")) / first
