"""Fit ciqiao/abbreviations/weights.json to the model-labelled pairs in data/.

The text is the start of four corpora, in several sizes. The People's Daily is left for testing.
"""

import json
import lzma
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import minimize
from scipy.special import expit

from benchmarks.runner import Figures, run_parts
from ciqiao.abbreviations.acceptance import CLUES, IS_ATOMIC, WEIGHTS_FILE, Weights
from ciqiao.abbreviations.outputs import Pairs
from ciqiao.abbreviations.ranking import score_pairs
from ciqiao.flows.server.launch import launch
from ciqiao.sources.settings_file import load_settings
from ciqiao.words.spans import Floats
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_tsv

LABELS = Path(__file__).parents[1] / "data" / "labelled-abbreviations.tsv"
# Each corpus, and how many of its characters are mined.
TEXTS = [
    ("news.cn", 5_000_000),
    ("hongkong.hk", 5_000_000),
    ("hongkong.hk", 1_000_000),
    ("everyday.tw", 1_500_000),
    ("news.tw", 15_000_000),
]
# A pair's support is other pairs' scores, so the weights are fitted again until they settle.
ROUNDS = 4


def fit(evidence: Sequence[pl.DataFrame]) -> Weights:
    labels = read_tsv(LABELS).select("abbr", form="full", right=pl.col("right") == "true")
    weights = {kind: {"bias": -3.0} for kind in CLUES}
    for _ in range(ROUNDS):
        best = pl.concat(
            score_pairs(each, weights).filter(pl.col("score") == pl.max("score").over("short"))
            for each in evidence
        ).join(labels, on=["abbr", "form"])
        for kind, is_kind in (("character", IS_ATOMIC), ("compound", ~IS_ATOMIC)):
            rows = best.filter(is_kind)
            clues = rows.select(**CLUES[kind]).cast(pl.Float64).to_numpy()
            fitted = _logistic(clues, rows["right"].cast(pl.Float64).to_numpy())
            weights[kind] = dict(zip(CLUES[kind], fitted.round(2).tolist(), strict=True))
    return weights


def _logistic(clues: Floats, labels: Floats) -> Floats:
    """With a unit normal prior on each weight, taken in its clue's standard deviations."""
    decay = np.maximum(clues.var(axis=0), 0.02)

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds = clues @ weights
        value = np.logaddexp(0, odds).sum() - labels @ odds + decay @ weights**2 / 2
        return value, clues.T @ (expit(odds) - labels) + decay * weights

    return np.asarray(minimize(loss, np.zeros(clues.shape[1]), jac=True, method="BFGS").x)


def _evidence(corpus: Path, characters: int, work: Path) -> pl.DataFrame:
    text, out = (work / f"{corpus.stem}-{characters}{end}" for end in (".txt", ""))
    with lzma.open(corpus, "rt", encoding="utf-8") as file:
        text.write_text(file.read(characters), "utf-8")
    settings = load_settings(overrides={"run.keep_intermediates": True})
    launch("abbreviations.abbreviations", settings, sources=[str(text)], out=str(out))
    [folder] = Workspace.existing(out).checkpoints.root.glob("weigh_pairs-*")
    return Pairs(folder).pairs.read()


def refit(bench: Path, work: Path) -> Figures:
    weights = fit([_evidence(bench / "corpora" / f"{n}.txt.xz", size, work) for n, size in TEXTS])
    WEIGHTS_FILE.write_text(json.dumps(weights, indent=1) + "\n", "utf-8")
    return {kind: dict(each) for kind, each in weights.items()}


if __name__ == "__main__":
    run_parts(__doc__, {"weights": refit})
