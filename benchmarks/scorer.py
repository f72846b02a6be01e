"""Rebuild the scorer from data/scorer/, and judge it on corpora that it was not fitted to.

python -m benchmarks.scorer fit               writes ciqiao/align/weighted/scorer.json
python -m benchmarks.scorer report            calibration, and what each group of features adds
python -m benchmarks.scorer measure FOLDER    measures the labelled pairs' features again
"""

from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from scipy.special import expit

import ciqiao
from benchmarks.corpora import FILES, sliced, sources
from benchmarks.runner import run_fitting
from ciqiao.align.rounds import WeightedRound
from ciqiao.align.selection import weighted_pairs
from ciqiao.align.weighted.competition import COMPETITION_FEATURES, with_own_odds
from ciqiao.align.weighted.features import OWN_FEATURES, OWN_NAMES, sided
from ciqiao.align.weighted.loop import Given, gather_features, iterate
from ciqiao.align.weighted.pruning import PrunedCandidates, SavedCandidates
from ciqiao.align.weighted.scorer import (
    RIGHT_LABELS,
    WEIGHTS,
    fit_scorer,
    save_networks,
    shipped_scorer,
)
from ciqiao.contexts.side_profiles import Both, SideContexts
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import SIDES
from ciqiao.sources.demo import catalogues
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_parquet, read_tsv

DATA = Path(__file__).parents[1] / "data" / "scorer"
LABELS, FEATURES = DATA / "labels.tsv", DATA / "features.parquet"
KEY = ["corpus", *SIDES]
# The corpus that a small one is a slice of, and the bytes kept of each side.
SLICES = {"tech-small": ("tech", 500_000), "news-small": ("news", 4_000_000)}
# Corpora that are held out together, since they share a subject or text.
FAMILIES = [["tech", "tech-small", "demo"], ["news", "news-small"], ["everyday"], ["hongkong"]]
BANDS = [0.2, 0.35, 0.5, 0.7, 0.9]


def labelled() -> pl.DataFrame:
    return read_tsv(LABELS).join(read_parquet(FEATURES), on=KEY, maintain_order="left")


def folded_labels(file: Path) -> pl.DataFrame:
    labels = read_tsv(file)
    return labels.with_columns(fold_column(labels[s]).alias(f"{s}_word") for s in SIDES)


def log_loss(chances: np.ndarray, right: pl.Series) -> float:
    return -np.log(np.where(right, chances, 1 - chances)).mean()


def held_out(rows: pl.DataFrame, without: str | None = None) -> pl.DataFrame:
    """Each row's `confidence` and `regional` chance, by a scorer fitted to the other families."""
    judged = []
    for family in FAMILIES:
        is_held = pl.col("corpus").is_in(family)
        scorer, held = fit_scorer(rows.filter(~is_held), without), rows.filter(is_held)
        features = with_own_odds(held, scorer.alone.log_odds(held))
        judged.append(
            held.select("corpus", "label").with_columns(
                right=pl.col("label").is_in(RIGHT_LABELS),
                confidence=expit(scorer.among.log_odds(features)),
                regional=expit(scorer.regional.log_odds(features)),
            )
        )
    return pl.concat(judged)


def report() -> None:
    rows = labelled()
    judged = held_out(rows)
    band = pl.lit(np.searchsorted(BANDS, judged["confidence"], side="right"))
    judged = judged.with_columns(start=band.replace_strict(dict(enumerate([0.0, *BANDS]))))
    with pl.Config(tbl_rows=-1, float_precision=3):
        print(judged.group_by("start").agg(pl.len(), pl.mean("confidence", "right")).sort("start"))
        by_corpus = judged.sort("start").pivot(
            "corpus", index="start", values="right", aggregate_function="mean"
        )
        print(by_corpus)
    for group in (None, *OWN_FEATURES):
        judged = held_out(rows, group) if group else judged
        loss = log_loss(judged["confidence"].to_numpy(), judged["right"])
        print(f"log loss without {group or 'nothing'}: {loss:.3f}", flush=True)


def measure(bench: Path, work: Path) -> None:
    corpora: dict[str, dict] = {name: sources(bench, name) for name in FILES}
    corpora["demo"] = {region: catalogues(region) for region in ("cn", "tw")}
    for name, (corpus, size) in SLICES.items():
        files = corpora[corpus].items()
        corpora[name] = {r: sliced(file, size, work / f"{name}.{r}.txt") for r, file in files}
    settings = ciqiao.load_settings(overrides={"run.keep_intermediates": True})
    for name, sides in corpora.items():
        ciqiao.mine_pairs(out=work / name, settings=settings, **sides)
    save_features({name: mined_features(work / name) for name in corpora})


def save_features(mined: dict[str, pl.DataFrame]) -> None:
    """Keep the rows of the labelled pairs. A pair that is now pruned away has none."""
    labels = folded_labels(LABELS)
    tables = [
        labels.filter(corpus=corpus)
        .join(features.drop(SIDES), on=sided("word"), maintain_order="left")
        .select(*KEY, pl.col(*OWN_NAMES, *COMPETITION_FEATURES).round(2))
        for corpus, features in mined.items()
    ]
    pl.concat(tables).write_parquet(FEATURES, compression_level=19)


def stage_folders(out: Path, stage: str) -> list[Path]:
    """The checkpoints of a stage that the workspace's last job used, oldest first."""
    checkpoints = Workspace(out).checkpoints
    used = (checkpoints.root / use.name for use in checkpoints.uses() if use.stage == stage)
    return sorted(used, key=lambda folder: folder.stat().st_mtime)


def mined_stages(out: Path) -> tuple[Both, PrunedCandidates, WeightedRound]:
    """The profiles, the pruned candidates and the last iteration of the workspace's last job."""
    folders = partial(stage_folders, out)
    pruned = SavedCandidates(folders("shortlist_pairs")[0]).pruned()
    profiles = {
        side: own
        for side in SIDES
        for own in (SideContexts(folder).profiles() for folder in folders("count_side"))
        if own.terms["word"].equals(pruned.term_features[side]["word"])
    }
    return profiles, pruned, WeightedRound(folders("iterate_weighted")[-1])


def held_out_pairs(out: Path, corpus: str) -> pl.DataFrame:
    """The folded list that a mined workspace gives by a scorer fitted without the corpus."""
    family = next(family for family in FAMILIES if corpus in family)
    scorer = fit_scorer(labelled().filter(~pl.col("corpus").is_in(family)))
    profiles, pruned, last = mined_stages(out)
    anchors = last.anchors.read().clear()
    given, options = Given(profiles, pruned, anchors, anchors, 0), ciqiao.Settings().align
    for _ in range(options.iterations):
        scores, anchors, progress = iterate(given, anchors, scorer)
        if progress.converged:
            break
    pairs = weighted_pairs(scores, False, options.assignment, options.min_confidence)
    return pairs.select(
        pl.col(side).replace_strict(own.terms["id"], own.terms["word"])
        for side, own in profiles.items()
    )


def mined_features(out: Path) -> pl.DataFrame:
    """The pruned candidates' features, under the anchors that the job ended with."""
    profiles, pruned, last = mined_stages(out)
    anchors = last.anchors.read()
    given = Given(profiles, pruned, anchors.clear(), anchors.clear(), 0)
    return gather_features(given, anchors, shipped_scorer())


def fit() -> None:
    save_networks(vars(fit_scorer(labelled())), WEIGHTS)


if __name__ == "__main__":
    run_fitting(__doc__, fit, report, measure)
