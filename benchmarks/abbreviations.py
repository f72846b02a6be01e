"""How often the first full form, or the first abbreviation, is a listed one."""

from pathlib import Path

import polars as pl

from benchmarks.runner import Figures
from ciqiao.flows.server.launch import launch
from ciqiao.localise.settings_file import load_settings
from ciqiao.settings import Settings
from ciqiao.workspace.tables import read_tsv


def measure(bench: Path, work: Path) -> Figures:
    lists, mined, made = bench / "abbreviations", work / "abbreviations", work / "abbreviate"
    corpus = bench / "words" / "news-cn" / "segmented.txt.xz"
    # The training pairs overlap the answers for expansion, so mining does without them.
    launch(
        "abbreviations.abbreviations",
        Settings(),
        sources=[str(corpus)],
        out=str(mined),
        segmented=True,
    )
    trained = load_settings(overrides={"abbreviations.train": lists / "generate_train.tsv"})
    forms = lists / "generate_test_full.txt"
    launch("abbreviations.abbreviate", trained, file=str(forms), out=str(made))
    return {
        "expand single": _accuracy(lists / "single.tsv", mined, "abbr"),
        "expand multi": _accuracy(lists / "multi.tsv", mined, "abbr"),
        "generate": _accuracy(lists / "generate_test.tsv", made, "full"),
    }


def _accuracy(answers: Path, out: Path, given: str) -> dict[str, float]:
    """The share of the `given` column's terms with a right row among their first one and five."""
    gold, found = (read_tsv(file) for file in (answers, out / "abbreviations.tsv"))
    terms = gold[given].n_unique()

    def share(rows: pl.DataFrame, first: int) -> float:
        best = rows.filter(pl.int_range(pl.len()).over(given) < first)
        return best.join(gold, on=["abbr", "full"])[given].n_unique() / terms

    accepted = {"accepted": share(found.filter(accepted="true"), 1)} if "accepted" in found else {}
    return {"n": terms, **accepted, "top1": share(found, 1), "top5": share(found, 5)}
