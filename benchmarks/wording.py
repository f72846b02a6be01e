"""Fit the weights that tell a line's region by its wording, and judge them on other text.

python -m benchmarks.wording FOLDER fit      writes ciqiao/align/synonyms/wording.tsv
python -m benchmarks.wording FOLDER report   the share of shuffled text that gets its own region
"""

import lzma
import random
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import log_softmax

from benchmarks.runner import Figures, run_parts
from ciqiao.align.synonyms.identification import WEIGHTS, bigrams_in, describe_lines, identify
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import REGIONS
from ciqiao.text.script import HAN, fold

# The technical corpus is left out, since the synonyms are measured on it.
CORPORA = ["news.cn", "news.tw", "everyday.cn", "everyday.tw", "law.cn", "law.tw", "hongkong.hk"]
LINES, LONGEST_LINE, BIGRAMS, PENALTY = 12_000, 80, 5_000, 4.0


def sample(file: Path, count: int) -> list[str]:
    lines = lzma.decompress(file.read_bytes()).decode().splitlines()
    return random.Random(0).sample(lines, min(count, len(lines)))


def training_lines(bench: Path) -> pl.DataFrame:
    """Translations are among them, since those differ in nothing but their wording."""
    rows = [
        (name[-2:], line)
        for name in CORPORA
        for line in sample(bench / "corpora" / f"{name}.txt.xz", LINES * (1 + ("hk" in name)))
    ]
    for file in sorted((bench / "parallel").glob("*.tsv.xz")):
        cells = (line.split("\t")[1:] for line in sample(file, LINES // 6))
        rows += [row for texts in cells for row in zip(REGIONS, texts, strict=False)]
    lines = pl.DataFrame(rows, ["region", "text"], orient="row")
    return lines.with_columns(pl.col("text").str.head(LONGEST_LINE)).filter(pl.col("text") != "")


def telling_bigrams(lines: pl.DataFrame) -> pl.Series:
    """Those whose counts differ most between the regions, by Pearson's chi-square."""
    folded = fold_column(lines["text"])
    bigrams = pl.concat(
        lines.select("region", bigram=folded.str.slice(at, 2)) for at in range(LONGEST_LINE)
    ).filter(pl.col("bigram").str.contains(f"^{HAN}{{2}}$"))
    counts, seen = bigrams.group_by("bigram", "region").len(), pl.col("len").cast(pl.Float64)
    expected = seen.sum().over("bigram") * seen.sum().over("region") / seen.sum()
    counts = counts.with_columns(part=seen**2 / expected - seen).sort("bigram", "region")
    ranked = counts.group_by("bigram").agg(pl.sum("part").round(3))
    return ranked.sort(-pl.col("part"), "bigram")["bigram"].head(BIGRAMS).sort()


def fit(bench: Path, work: Path) -> Figures:
    """Each region weighs the same and there is no intercept, so a score is a log likelihood."""
    lines = training_lines(bench)
    bigrams = telling_bigrams(lines)
    found = bigrams_in(lines["text"], bigrams).cast(pl.Int32).to_numpy().T
    features = csr_array((np.ones(found.shape[1]), tuple(found)), (len(lines), BIGRAMS))
    answers = np.column_stack([lines["region"] == name for name in REGIONS])
    answers = answers / answers.mean(axis=0) / len(REGIONS)

    def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:
        logs = log_softmax(features @ flat.reshape(BIGRAMS, -1), axis=1)
        slope = features.T @ (np.exp(logs) * answers.sum(axis=1, keepdims=True) - answers)
        return PENALTY * (flat**2).sum() / 2 - (
            answers * logs
        ).sum(), PENALTY * flat + slope.ravel()

    fitted = minimize(loss, np.zeros(BIGRAMS * len(REGIONS)), jac=True, method="L-BFGS-B", tol=1e-5)
    weights = pl.DataFrame(fitted.x.reshape(BIGRAMS, -1), list(REGIONS))
    weights.insert_column(0, bigrams).write_csv(WEIGHTS, separator="\t", float_precision=2)
    return {}


def report(bench: Path, work: Path) -> Figures:
    """None of this text was fitted to."""

    def translated(name: str, region: str) -> list[str]:
        return (bench / "convert" / name / f"{region}.txt").read_text("utf-8").splitlines()

    tech = {r: sample(bench / "corpora" / f"tech.{r}.txt.xz", 5000) for r in ("cn", "tw")}
    news = {region: translated("news", region) for region in ("cn", "tw")}
    fitted = set(sample(file := bench / "corpora" / "hongkong.hk.txt.xz", 2 * LINES))
    unseen = [line for line in sample(file, 5 * LINES) if line not in fitted][:1000]
    mixtures = {
        "technical": tech,
        "technical, all Simplified": {r: list(map(fold, own)) for r, own in tech.items()},
        "technical, Mainland alone": {"cn": tech["cn"]},
        "technical, Taiwan alone": {"tw": tech["tw"]},
        "news": news | {"hk": unseen},
        "news, Hong Kong alone": {"hk": unseen},
        "software": {"tw": translated("software", "tw"), "hk": translated("phone-hk", "hk")},
    }
    figures: Figures = {}
    for name, mixture in mixtures.items():
        rows = [("", region, line) for region, own in mixture.items() for line in own if line]
        lines = pl.DataFrame(rows, ["source", "region", "text"], orient="row")
        is_right = identify(describe_lines(lines)) == lines["region"]
        size = pl.col("text").str.len_chars()
        right = (size * pl.col("right")).sum() / size.sum()
        shares = lines.with_columns(right=is_right).group_by("region").agg(right).sort("region")
        figures[name] = dict(shares.rows())
    return figures


if __name__ == "__main__":
    run_parts(__doc__, {"fit": fit, "report": report})
