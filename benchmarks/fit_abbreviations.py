"""Fit ciqiao/abbreviations/weights.json to the model-labelled pairs in data/.

The People's Daily is left for testing. docs/abbreviations.md says what counts as right.
"""

import lzma
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import expit

from benchmarks.runner import Figures, run_parts
from ciqiao.abbreviations.acceptance import WEIGHTS_FILE, Judge, clue_rows
from ciqiao.abbreviations.clues import ALONE, AMONG, marks
from ciqiao.abbreviations.outputs import Pairs
from ciqiao.abbreviations.ranking import first_choice, second_choice
from ciqiao.flows.server.launch import launch
from ciqiao.learning.classifier import Classifier, train_classifier
from ciqiao.localise.settings_file import load_settings
from ciqiao.words.spans import Floats
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_tsv

LABELS = Path(__file__).parents[1] / "data" / "labelled-abbreviations.tsv"
# Each corpus, and the span of it that is mined, in thousands of characters.
TEXTS = [
    ("everyday.cn", 0, 2000),
    ("everyday.tw", 0, 1500),
    ("hongkong.hk", 0, 1000),
    ("hongkong.hk", 0, 5000),
    ("news.cn", 0, 5000),
    ("news.cn", 5000, 7000),
    ("news.cn", 7000, 15000),
    ("news.tw", 0, 15000),
    ("tech.cn", 0, 3000),
]
HIDDEN, STEPS = (24,), 2500
MEMBERS = 4
# A mark has a weight if this many different short forms bear it, with a prior this narrow.
LEAST_MARKED, MARK_VARIANCE = 4, 0.3


def fit(evidence: Sequence[pl.DataFrame], labels: pl.DataFrame) -> Judge:
    """A label counts in each text in which its `form` is the best for its `abbr`."""

    def labelled(best: Iterable[pl.DataFrame]) -> pl.DataFrame:
        return pl.concat(best).join(labels, on=["abbr", "form"], maintain_order="left")

    alone = _network(labelled(first_choice(each)[1] for each in evidence), ALONE, 1)
    chances = Judge(alone, alone, {}).first_chances
    rows = labelled(second_choice(each, chances)[1] for each in evidence)
    among = _network(rows, AMONG, MEMBERS)
    return Judge(alone, among, _marks(rows, among.log_odds(clue_rows(rows, AMONG)).astype(float)))


def _network(rows: pl.DataFrame, clues: Mapping[str, pl.Expr], members: int) -> Classifier:
    """The mean of several networks, as one wider one. Each alone depends much on its seed."""
    train = partial(train_classifier, clue_rows(rows, clues), rows["right"].to_numpy())
    fitted = [train(hidden=HIDDEN, epochs=STEPS, most_steps=STEPS, seed=n) for n in range(members)]
    weights, biases, says, bias = zip(*(each.layers for each in fitted), strict=True)
    hidden = [np.hstack(weights), np.hstack(biases)]
    return replace(fitted[0], layers=[*hidden, np.vstack(says) / members, np.mean(bias, axis=0)])


def _marks(rows: pl.DataFrame, log_odds: Floats) -> dict[str, float]:
    """Logistic regression of what the network got wrong, on the marks."""
    borne = rows.select("abbr", mark=pl.Series(marks(rows))).with_row_index("row").explode("mark")
    borne = borne.filter(pl.col("abbr").n_unique().over("mark") >= LEAST_MARKED)
    names, columns = np.unique(borne["mark"].to_numpy(), return_inverse=True)
    cells = csr_array((np.ones(len(borne)), (borne["row"], columns)), (len(rows), len(names)))
    right = rows["right"].cast(pl.Float64).to_numpy()
    # A pair is one piece of evidence for its marks, however many texts hold it.
    say = rows.select(1 / pl.len().over("abbr", "form")).to_series().to_numpy()

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds, pull = log_odds + cells @ weights, weights / MARK_VARIANCE
        value = say @ (np.logaddexp(0, odds) - right * odds) + pull @ weights / 2
        return value, cells.T @ (say * (expit(odds) - right)) + pull

    fitted = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x
    return dict(zip(names.tolist(), fitted.tolist(), strict=True))


def _evidence(corpus: str, start: int, end: int, bench: Path, work: Path) -> pl.DataFrame:
    source, out = (work / f"{corpus}@{start}-{end}{suffix}" for suffix in (".txt", ""))
    with lzma.open(bench / "corpora" / f"{corpus}.txt.xz", "rt", encoding="utf-8") as file:
        source.write_text(file.read(1000 * end)[1000 * start :], "utf-8")
    settings = load_settings(overrides={"run.keep_intermediates": True})
    launch("abbreviations.abbreviations", settings, sources=[str(source)], out=str(out))
    [folder] = Workspace.existing(out).checkpoints.root.glob("weigh_pairs-*")
    return Pairs(folder).pairs.read()


def refit(bench: Path, work: Path) -> Figures:
    labels = read_tsv(LABELS).select("abbr", form="full", right=pl.col("right") == "true")
    judge = fit([_evidence(*text, bench, work) for text in TEXTS], labels)
    judge.save(WEIGHTS_FILE)
    return {"judge": {"labels": len(labels), "clues": len(AMONG), "marks": len(judge.marks)}}


if __name__ == "__main__":
    run_parts(__doc__, {"weights": refit})
