"""Rebuild the scorer from data/scorer/, and judge it on corpora that it was not fitted to.

python -m benchmarks.scorer fit               writes ciqiao/align/weighted/scorer.json
python -m benchmarks.scorer report            calibration, and what each group of clues adds
python -m benchmarks.scorer measure FOLDER    measures the labelled pairs' clues again
"""

from pathlib import Path

import numpy as np
import polars as pl
from scipy.special import expit

import ciqiao
from benchmarks.corpora import FILES, sliced, sources
from benchmarks.runner import run_fitting
from ciqiao.align.outputs import Shortlist, WeightedRound
from ciqiao.align.weighted.clues import OWN_CLUES, OWN_NAMES, sided
from ciqiao.align.weighted.fitting import RIGHT_LABELS, fit_scorer
from ciqiao.align.weighted.loop import Given, gather_clues
from ciqiao.align.weighted.prepare import Finalists
from ciqiao.align.weighted.scorer import WEIGHTS, shipped_scorer
from ciqiao.align.weighted.standing import STANDING_CLUES, with_own_odds
from ciqiao.contexts.side_profiles import Both, SideContexts
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import SIDES
from ciqiao.sources.demo import catalogues
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_parquet, read_tsv

DATA = Path(__file__).parents[1] / "data" / "scorer"
LABELS, CLUES = DATA / "labels.tsv", DATA / "clues.parquet"
KEY = ["corpus", *SIDES]
# The corpus that a small one is a slice of, and the bytes kept of each side.
SLICES = {"tech-small": ("tech", 500_000), "news-small": ("news", 4_000_000)}
# Corpora that are held out together, since they share a subject or text.
FAMILIES = [["tech", "tech-small", "demo"], ["news", "news-small"], ["everyday"], ["hongkong"]]
BANDS = [0.2, 0.35, 0.5, 0.7, 0.9]


def labelled() -> pl.DataFrame:
    return read_tsv(LABELS).join(read_parquet(CLUES), on=KEY, maintain_order="left")


def held_out(rows: pl.DataFrame, without: str | None = None) -> pl.DataFrame:
    """Each row's `confidence` and `regional` chance, by a scorer fitted to the other families."""
    judged = []
    for family in FAMILIES:
        is_held = pl.col("corpus").is_in(family)
        scorer, held = fit_scorer(rows.filter(~is_held), without), rows.filter(is_held)
        clues = with_own_odds(held, scorer.alone.log_odds(held))
        judged.append(
            held.select("corpus", "label").with_columns(
                right=pl.col("label").is_in(RIGHT_LABELS),
                confidence=expit(scorer.among.log_odds(clues)),
                regional=expit(scorer.regional.log_odds(clues)),
            )
        )
    return pl.concat(judged)


def report() -> None:
    rows = labelled()
    judged = held_out(rows)
    band = pl.lit(np.searchsorted(BANDS, judged["confidence"], side="right"))
    judged = judged.with_columns(start=band.replace_strict(dict(enumerate([0.0, *BANDS]))))
    loss = -pl.when("right").then("confidence").otherwise(1 - pl.col("confidence")).log().mean()
    with pl.Config(tbl_rows=-1, float_precision=3):
        print(judged.group_by("start").agg(pl.len(), pl.mean("confidence", "right")).sort("start"))
        by_corpus = judged.sort("start").pivot(
            "corpus", index="start", values="right", aggregate_function="mean"
        )
        print(by_corpus)
    print(f"log loss with every clue: {judged.select(loss).item():.3f}", flush=True)
    for group in OWN_CLUES:
        print(f"without {group}: {held_out(rows, group).select(loss).item():.3f}", flush=True)


def measure(bench: Path, work: Path) -> None:
    corpora: dict[str, dict] = {name: sources(bench, name) for name in FILES}
    corpora["demo"] = {region: catalogues(region) for region in ("cn", "tw")}
    for name, (corpus, size) in SLICES.items():
        files = corpora[corpus].items()
        corpora[name] = {r: sliced(file, size, work / f"{name}.{r}.txt") for r, file in files}
    settings = ciqiao.load_settings(overrides={"run.keep_intermediates": True})
    for name, sides in corpora.items():
        ciqiao.mine_pairs(out=work / name, settings=settings, **sides)
    save_clues({name: mined_clues(work / name) for name in corpora})


def save_clues(mined: dict[str, pl.DataFrame]) -> None:
    """Keep the rows of the labelled pairs. A pair that is no longer a finalist has none."""
    labels = read_tsv(LABELS)
    labels = labels.with_columns(fold_column(labels[s]).alias(f"{s}_word") for s in SIDES)
    tables = [
        labels.filter(corpus=corpus)
        .join(clues.drop(SIDES), on=sided("word"), maintain_order="left")
        .select(*KEY, pl.col(*OWN_NAMES, *STANDING_CLUES).round(2))
        for corpus, clues in mined.items()
    ]
    pl.concat(tables).write_parquet(CLUES, compression_level=19)


def mined_stages(out: Path) -> tuple[Both, Finalists, WeightedRound]:
    """The profiles, the finalists and the last iteration of the workspace's last job."""
    checkpoints = Workspace(out).checkpoints

    def folders(stage: str) -> list[Path]:
        used = (checkpoints.root / use.name for use in checkpoints.uses() if use.stage == stage)
        return sorted(used, key=lambda folder: folder.stat().st_mtime)

    finalists = Shortlist(folders("shortlist_pairs")[0]).finalists()
    profiles = {
        side: own
        for side in SIDES
        for own in (SideContexts(folder).profiles() for folder in folders("count_side"))
        if own.terms["word"].equals(finalists.traits[side]["word"])
    }
    return profiles, finalists, WeightedRound(folders("iterate_weighted")[-1])


def mined_clues(out: Path) -> pl.DataFrame:
    """The finalists' clues, under the anchors that the job ended with."""
    profiles, finalists, last = mined_stages(out)
    anchors = last.anchors.read()
    given = Given(profiles, finalists, anchors.clear(), anchors.clear(), 0)
    return gather_clues(given, anchors, shipped_scorer())


def fit() -> None:
    fit_scorer(labelled()).save(WEIGHTS)


if __name__ == "__main__":
    run_fitting(__doc__, fit, report, measure)
