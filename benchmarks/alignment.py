"""The default model with both term lists, with the Mainland list alone, and with none."""

import lzma
from itertools import islice
from pathlib import Path

import polars as pl

import ciqiao
from benchmarks.runner import CORPORA, Figures
from ciqiao.text.codes import fold_column
from ciqiao.workspace.tables import read_tsv

# The corpus and the bytes kept (None for all), for the cn side and then the tw side.
SLICES = {
    "0.5 MB a side": ("tech", 500_000, "tech", 500_000),
    "tw a tenth the size": ("news", None, "news", 4_000_000),
    "cn a tenth the size": ("tech", 1_200_000, "tech", None),
    "tech against news": ("tech", 12_000_000, "news", 12_000_000),
}


def measure(bench: Path, work: Path) -> Figures:
    figures: Figures = {}
    for corpus, names in CORPORA.items():
        cn, tw = (bench / "corpora" / f"{corpus}.{side}.txt.xz" for side in ("cn", "tw"))
        out = work / corpus
        mined = ciqiao.mine_pairs(cn, tw, out).pairs
        for name in names:
            lists = bench / "align" / name
            answers = _read_pairs(lists / "accepted.tsv")
            terms = {"cn_terms": lists / "cn_terms.txt"}
            lookup = ciqiao.align_terms(cn, tw, out, **terms).candidates
            closed = ciqiao.align_terms(cn, tw, out, **terms, tw_terms=lists / "tw_terms.txt")
            assert lookup is not None
            figures[f"alignment {name}"] = {
                "closed": _found(answers, closed.pairs),
                "lookup p1": _found(answers, lookup.filter(pl.col("rank") == 1)),
                "lookup p10": _found(answers, lookup.filter(pl.col("rank") <= 10)),
                "recall2000": _found(answers, mined.head(2000)),
                "listed200": _listed(bench, mined, 200),
            }
    return figures


def measure_slices(bench: Path, work: Path) -> Figures:
    """Mining where the sides are small, uneven or about different things."""
    figures: Figures = {}
    for number, (name, (cn, cn_bytes, tw, tw_bytes)) in enumerate(SLICES.items()):
        folder = work / f"slice-{number}"
        folder.mkdir(parents=True, exist_ok=True)
        sides = (
            _slice(bench / "corpora" / f"{corpus}.{side}.txt.xz", size, folder / f"{side}.txt")
            for side, corpus, size in (("cn", cn, cn_bytes), ("tw", tw, tw_bytes))
        )
        pairs = ciqiao.mine_pairs(*sides, folder / "out").pairs
        likely = pairs.filter(pl.col("confidence") >= 0.5)
        figures[f"slice: {name}"] = {
            "pairs at 0.5": len(likely),
            "listed50": _listed(bench, pairs, 50),
        }
    return figures


def _slice(corpus: Path, size: int | None, target: Path) -> Path:
    """Lines at even steps through the corpus, about `size` bytes of them."""
    if size is None:
        return corpus
    text = lzma.decompress(corpus.read_bytes())
    lines = text.splitlines(keepends=True)
    target.write_bytes(b"".join(islice(lines, 0, None, round(len(text) / size))))
    return target


def _folded(pairs: pl.DataFrame) -> pl.DataFrame:
    return pl.DataFrame([fold_column(pairs["cn"]), fold_column(pairs["tw"])])


def _read_pairs(file: Path) -> pl.DataFrame:
    return _folded(read_tsv(file))


def _found(answers: pl.DataFrame, pairs: pl.DataFrame) -> float:
    """The share of the answers' cn terms that have a right pair."""
    right = answers.join(_folded(pairs), on=["cn", "tw"], how="semi")
    return right["cn"].n_unique() / answers["cn"].n_unique()


def _listed(bench: Path, pairs: pl.DataFrame, first: int) -> float:
    listed = _read_pairs(bench / "align" / "listed.tsv")
    return len(_folded(pairs.head(first)).join(listed, on=["cn", "tw"], how="semi")) / first
