"""Fit ciqiao/abbreviations/mining/weights.json to the model-labelled pairs in data/.

The labels are folded, and docs/abbreviations.md says what counts as right. The People's Daily is
left for testing, and so are the benchmark's answers, in whatever corpus they were found.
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
from ciqiao.abbreviations.mining.checkpoints import Pairs
from ciqiao.abbreviations.mining.classifier import WEIGHTS_FILE, PairClassifier, feature_rows
from ciqiao.abbreviations.mining.features import ALONE, AMONG, lexical_features
from ciqiao.abbreviations.mining.ranking import first_choice, second_choice
from ciqiao.corpus.columns import fold_column
from ciqiao.flows.server.launch import launch
from ciqiao.learning.classifier import Classifier, train_classifier
from ciqiao.localise.settings_file import load_settings
from ciqiao.words.spans import Floats
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_tsv

LABELS = Path(__file__).parents[1] / "data" / "labelled-abbreviations.tsv"
ANSWERS = ["single", "multi", "generate_dev", "generate_test"]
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
# A lexical feature has a weight if this many short forms bear it, with a prior this narrow.
LEAST_BEARERS, PRIOR_VARIANCE = 4, 0.3


def fit(measured: Sequence[pl.DataFrame], labels: pl.DataFrame) -> PairClassifier:
    """A label counts in each text in which its `form` is the best for its `abbr`."""

    def labelled(best: Iterable[pl.DataFrame]) -> pl.DataFrame:
        return pl.concat(best).join(labels, on=["abbr", "form"], maintain_order="left")

    alone = _network(labelled(first_choice(each)[1] for each in measured), ALONE, 1)
    chances = PairClassifier(alone, alone, {}).first_chances
    rows = labelled(second_choice(each, chances)[1] for each in measured)
    among = _network(rows, AMONG, MEMBERS)
    log_odds = among.log_odds(feature_rows(rows, AMONG)).astype(float)
    return PairClassifier(alone, among, _lexical_weights(rows, log_odds))


def _network(rows: pl.DataFrame, features: Mapping[str, pl.Expr], members: int) -> Classifier:
    """The mean of several networks, as one wider one. Each alone depends much on its seed."""
    train = partial(train_classifier, feature_rows(rows, features), rows["right"].to_numpy())
    fitted = [train(hidden=HIDDEN, epochs=STEPS, most_steps=STEPS, seed=n) for n in range(members)]
    weights, biases, says, bias = zip(*(each.layers for each in fitted), strict=True)
    hidden = [np.hstack(weights), np.hstack(biases)]
    return replace(fitted[0], layers=[*hidden, np.vstack(says) / members, np.mean(bias, axis=0)])


def _lexical_weights(rows: pl.DataFrame, log_odds: Floats) -> dict[str, float]:
    """Logistic regression of what the network got wrong, on the lexical features."""
    borne = (
        rows.select("abbr", feature=pl.Series(lexical_features(rows)))
        .with_row_index("row")
        .explode("feature")
    )
    borne = borne.filter(pl.col("abbr").n_unique().over("feature") >= LEAST_BEARERS)
    names, columns = np.unique(borne["feature"].to_numpy(), return_inverse=True)
    cells = csr_array((np.ones(len(borne)), (borne["row"], columns)), (len(rows), len(names)))
    right = rows["right"].cast(pl.Float64).to_numpy()
    # A pair is one piece of evidence for its features, however many texts hold it.
    say = rows.select(1 / pl.len().over("abbr", "form")).to_series().to_numpy()

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds, pull = log_odds + cells @ weights, weights / PRIOR_VARIANCE
        value = say @ (np.logaddexp(0, odds) - right * odds) + pull @ weights / 2
        return value, cells.T @ (say * (expit(odds) - right)) + pull

    fitted = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x
    return dict(zip(names.tolist(), fitted.tolist(), strict=True))


def _measured(corpus: str, start: int, end: int, bench: Path, work: Path) -> pl.DataFrame:
    source, out = (work / f"{corpus}@{start}-{end}{suffix}" for suffix in (".txt", ""))
    with lzma.open(bench / "corpora" / f"{corpus}.txt.xz", "rt", encoding="utf-8") as file:
        source.write_text(file.read(1000 * end)[1000 * start :], "utf-8")
    settings = load_settings(overrides={"run.keep_intermediates": True})
    launch("abbreviations.abbreviations", settings, sources=[str(source)], out=str(out))
    [folder] = Workspace.existing(out).checkpoints.root.glob("weigh_pairs-*")
    return Pairs(folder).pairs.read()


def without_answers(labels: pl.DataFrame, lists: Path) -> pl.DataFrame:
    """Only the labels that share neither side with an answer in a list that is measured on.

    A near miss, or a wrong form for the same word, would tell of an answer too.
    """
    for name in ANSWERS:
        answers = read_tsv(lists / f"{name}.tsv")
        for side in ("abbr", "full"):
            labels = labels.filter(~labels[side].is_in(fold_column(answers[side]).implode()))
    return labels


def refit(bench: Path, work: Path) -> Figures:
    listed = read_tsv(LABELS)
    kept = without_answers(listed, bench / "abbreviations")
    labels = kept.select("abbr", form="full", right=pl.col("right") == "true")
    fit([_measured(*text, bench, work) for text in TEXTS], labels).save(WEIGHTS_FILE)
    return {"labels": {"used": len(kept), "dropped as answers": len(listed) - len(kept)}}


if __name__ == "__main__":
    run_parts(__doc__, {"weights": refit})
