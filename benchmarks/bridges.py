"""Rebuild the judges of abbreviation bridges from data/scorer/, and test them on other corpora.

python -m benchmarks.bridges fit               writes ciqiao/align/weighted/bridges.json
python -m benchmarks.bridges report            calibration
python -m benchmarks.bridges measure FOLDER    measures the labelled links and routes again
"""

from pathlib import Path

import polars as pl
from scipy.special import expit

import ciqiao
from benchmarks import scorer
from benchmarks.corpora import FILES, sources
from benchmarks.runner import run_fitting
from ciqiao.align.weighted.bridges import WEIGHTS, Judges, judged_links
from ciqiao.align.weighted.clues import sided
from ciqiao.align.weighted.fitting import RIGHT_LABELS, fit_network
from ciqiao.align.weighted.routes import ROUTE_CLUES, USE_CLUES, find_routes
from ciqiao.align.weighted.scorer import Network
from ciqiao.align.weighted.short_forms import FORMS, LINK_CLUES, link_clues
from ciqiao.align.weighted.traits import of_pairs
from ciqiao.regions import SIDES
from ciqiao.workspace.tables import read_parquet, read_tsv

# For each kind of label: the columns that say what was labelled, and its clues.
KINDS = {
    "links": (["corpus", "side", *FORMS], LINK_CLUES),
    "routes": (["corpus", *SIDES], ROUTE_CLUES),
}
BANDS = [0.2, 0.35, 0.5, 0.7]


def labelled(kind: str) -> pl.DataFrame:
    labels, clues = read_tsv(scorer.DATA / f"{kind}.tsv"), read_parquet(_clues_file(kind))
    rows = labels.join(clues, on=KINDS[kind][0], maintain_order="left")
    return rows.with_columns(right=pl.col("label") == "right")


def _clues_file(kind: str) -> Path:
    return scorer.DATA / f"{kind}.parquet"


def fitted(kind: str, rows: pl.DataFrame) -> Network:
    return fit_network(rows, KINDS[kind][1], rows["right"])


def fit() -> None:
    right = scorer.labelled().filter(pl.col("label").is_in(RIGHT_LABELS))
    regional = fit_network(right, USE_CLUES, right["label"] == "regional", members=1)
    link, route = (fitted(kind, labelled(kind)) for kind in KINDS)
    Judges(link, route, regional).save(WEIGHTS)


def report() -> None:
    """Each corpus is judged by networks fitted to the others."""
    for kind in KINDS:
        rows, judged = labelled(kind), []
        for held in rows.partition_by("corpus"):
            network = fitted(kind, rows.filter(pl.col("corpus") != held["corpus"][0]))
            judged.append(held.select("right", chance=expit(network.log_odds(held))))
        bands = pl.concat(judged).group_by(band=pl.col("chance").cut(BANDS).cast(pl.String))
        print(kind, bands.agg(pl.len(), pl.mean("chance", "right")).sort("chance"))


def measure(bench: Path, work: Path) -> None:
    settings = ciqiao.load_settings(overrides={"run.keep_intermediates": True})
    for name in FILES:
        ciqiao.mine_pairs(out=work / name, settings=settings, **sources(bench, name))
    save_clues(work)


def save_clues(work: Path) -> None:
    """The links come first, since the routes are made of the chances that their network gives."""
    mined = {name: scorer.mined_stages(work / name) for name in FILES}
    links = []
    for name, (profiles, finalists, _) in mined.items():
        for side, traits in finalists.traits.items():
            own = link_clues(profiles[side], traits)
            words = {form: traits["word"].gather(own[form]) for form in FORMS}
            links.append(own.with_columns(**words, corpus=pl.lit(name), side=pl.lit(side)))
    _keep_labelled("links", links)

    judge, routes = fitted("links", labelled("links")), []
    for name, (profiles, (_, traits, _), last) in mined.items():
        own = find_routes(last.scores.read(), judged_links(profiles, traits, judge), traits)
        words = of_pairs(own, traits, "word").rename(dict(zip(sided("word"), SIDES, strict=True)))
        routes.append(own.with_columns(*words, corpus=pl.lit(name)))
    _keep_labelled("routes", routes)


def _keep_labelled(kind: str, tables: list[pl.DataFrame]) -> None:
    key, clues = KINDS[kind]
    labels = read_tsv(scorer.DATA / f"{kind}.tsv")
    rows = labels.join(pl.concat(tables), on=key, maintain_order="left")
    rounded = rows.select(*key, pl.col(clues).cast(pl.Float32).round(2))
    rounded.write_parquet(_clues_file(kind), compression_level=19)


if __name__ == "__main__":
    run_fitting(__doc__, fit, report, measure)
