"""Rebuild the weights for synonyms within a region, and for a third region's agreement.

python -m benchmarks.synonyms fit              writes within.json and agreement.json
python -m benchmarks.synonyms report           judges each on corpora that it was not fitted to
python -m benchmarks.synonyms measure FOLDER   measures the labelled pairs' features again
"""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import minimize
from scipy.special import expit

import ciqiao
from benchmarks.corpora import sources
from benchmarks.runner import run_fitting
from benchmarks.scorer import DATA, LABELS, folded_labels, log_loss, stage_folders
from ciqiao.align.synonyms import within
from ciqiao.align.weighted import agreement
from ciqiao.align.weighted.features import sided
from ciqiao.align.weighted.scorer import RIGHT_LABELS, Network, fit_network, save_networks
from ciqiao.regions import SIDES
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_parquet

WITHIN_LABELS = DATA / "within.tsv"
WITHIN, AGREEMENT = DATA / "within.parquet", DATA / "agreement.parquet"
KEY = ["corpus", *sided("word")]
# The scorer's labelled corpora that are two of the three regions' news.
NEWS = {"cn-tw": "news", "cn-hk": "hongkong"}


def labelled(labels: Path, features: Path) -> pl.DataFrame:
    rows = folded_labels(labels).join(read_parquet(features), on=KEY, maintain_order="left")
    return rows.with_columns(right=pl.col("label").is_in(RIGHT_LABELS))


def fit_within(rows: pl.DataFrame) -> Network:
    return fit_network(rows, within.WITHIN_FEATURES, rows["right"])


def fit_shift(rows: pl.DataFrame, odds: str) -> np.ndarray:
    """The weights that best correct one of the scorer's log odds, which keep their own scale."""
    if odds == "regional":
        rows = rows.filter("right").with_columns(right=pl.col("label") == "regional")
    inputs, offsets = agreement.design_matrix(rows), rows[odds].to_numpy()
    return minimize(lambda w: log_loss(expit(offsets + inputs @ w), rows["right"]), np.zeros(3)).x


def fit() -> None:
    save_networks({"within": fit_within(labelled(WITHIN_LABELS, WITHIN))}, within.WEIGHTS)
    rows = labelled(LABELS, AGREEMENT)
    weights = {odds: fit_shift(rows, odds).round(3).tolist() for odds in ("score", "regional")}
    agreement.WEIGHTS.write_text(json.dumps(weights) + "\n")


def report() -> None:
    def agreed(rows: pl.DataFrame, held: pl.DataFrame) -> np.ndarray:
        return held["score"].to_numpy() + agreement.design_matrix(held) @ fit_shift(rows, "score")

    _compare(labelled(WITHIN_LABELS, WITHIN), lambda r, held: fit_within(r).log_odds(held), "among")
    _compare(labelled(LABELS, AGREEMENT), agreed, "score")


def _compare(rows: pl.DataFrame, judge: Callable[..., np.ndarray], before: str) -> None:
    for (corpus,), held in rows.group_by("corpus", maintain_order=True):
        after = judge(rows.filter(pl.col("corpus") != corpus), held)
        for name, odds in (("the scorer alone", held[before].to_numpy()), ("fitted", after)):
            right, loss = held["right"].to_numpy(), log_loss(expit(odds), held["right"])
            best = right[np.argsort(-odds)][: len(held) // 3].mean()
            print(f"{corpus}, {name}: log loss {loss:.3f}; {best:.2f} of the best third are right")


def measure(bench: Path, work: Path) -> None:
    found = []
    for corpus in folded_labels(WITHIN_LABELS)["corpus"].unique():
        ciqiao.find_synonyms(bench / "corpora" / f"{corpus}.txt.xz", work / corpus)
        folder = stage_folders(work / corpus, "score_synonyms")[0]
        found.append(
            within.RegionSynonyms(folder).features.read().with_columns(corpus=pl.lit(corpus))
        )
    save_features(pl.concat(found), WITHIN_LABELS, WITHIN)
    ciqiao.mine_pairs(**(sources(bench, "news") | sources(bench, "hongkong")), out=work / "three")
    save_features(agreement_features(work / "three"), LABELS, AGREEMENT)


def agreement_features(out: Path) -> pl.DataFrame:
    tables = []
    for folder in stage_folders(out, "weigh_agreement"):
        features = agreement.Agreed(folder).features.read()
        if corpus := NEWS.get(name := features["regions"][0]):
            with Workspace(out / name).store() as store:
                words = dict(store.connection.execute("SELECT id, word FROM vocabulary").fetchall())
            spelt = pl.col(SIDES).replace_strict(words).name.suffix("_word")
            tables.append(
                features.select(spelt, *agreement.AGREEMENT_FEATURES, corpus=pl.lit(corpus))
            )
    return pl.concat(tables)


def save_features(features: pl.DataFrame, labels: Path, file: Path) -> None:
    """Keep the labelled pairs' rows."""
    kept = folded_labels(labels).select(KEY).join(features, on=KEY, maintain_order="left")
    kept.with_columns(pl.col(pl.Float32, pl.Float64).round(2)).write_parquet(
        file, compression_level=19
    )


if __name__ == "__main__":
    run_fitting(__doc__, fit, report, measure)
