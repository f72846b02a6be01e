"""How well hidden words are found, and how many terms of the gold pairs come out as words."""

from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.runner import CORPORA, Figures
from ciqiao.corpus.columns import fold_column
from ciqiao.corpus.dictionary import jieba_entries
from ciqiao.flows.server.launch import launch
from ciqiao.localise.settings_file import load_settings
from ciqiao.text.script import HAN
from ciqiao.words.evaluation import Gold
from ciqiao.words.segmenter import LearnedSegmenter
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_tsv

SETS = ("news-cn", "balanced-tw")
LONG_WORD = 4
THRESHOLDS, INNER_LOOP = {"words.validation": "thresholds"}, {"words.inner_iterations": 10}
ABLATIONS: dict[str, dict[str, object]] = {
    "one round": {"words.outer_iterations": 1},
    "no patterns": {"words.patterns": ()},
    "inner loop": {**INNER_LOOP},
    "inner loop, no combining or splitting": {**INNER_LOOP, "words.density_range": (0, 1e9)},
    "thresholds": {**THRESHOLDS},
    "thresholds, inner loop": {**THRESHOLDS, **INNER_LOOP},
    "thresholds, inner loop, one round": {**THRESHOLDS, **INNER_LOOP, "words.outer_iterations": 1},
}


def measure(bench: Path, work: Path) -> Figures:
    figures = {f"words {name}": _hidden_words(bench / "words" / name, work, {}) for name in SETS}
    for corpus, names in CORPORA.items():
        found = {}
        for side in ("cn", "tw"):
            out = work / f"words-{corpus}-{side}"
            text = bench / "corpora" / f"{corpus}.{side}.txt.xz"
            everything = load_settings(overrides={"words.max_rejected": 1_000_000})
            launch("words.words", everything, sources=[str(text)], out=str(out))
            found[side] = read_tsv(out / "words.tsv")
        for name in names:
            figures[f"words {name}"] = _coverage(
                read_tsv(bench / "align" / name / "gold.tsv"), found
            )
    return figures


def ablate(bench: Path, work: Path) -> Figures:
    return {
        f"words {name}, {ablation}": _hidden_words(bench / "words" / name, work, overrides)
        for name in SETS
        for ablation, overrides in ABLATIONS.items()
    }


def _hidden_words(folder: Path, work: Path, overrides: dict[str, object]) -> dict[str, float]:
    """Average precision of the list, and F1 of the cut with the learned dictionary."""
    out, text = work / f"words-{folder.name}", folder / "raw.txt.xz"
    settings = load_settings(overrides={"text.dictionary": folder / "dictionary.txt", **overrides})
    launch("words.words", settings, sources=[str(text)], out=str(out))
    lexicon = LearnedSegmenter.load(Workspace.existing(out)).lexicon
    scores = Gold.read(folder / "segmented.txt.xz").evaluate(lexicon)
    hidden = (folder / "hidden.txt").read_text("utf-8").split()
    found = read_tsv(out / "words.tsv")["word"]
    # The hidden words are all Han, so a mixed word can be neither right nor wrong.
    found = found.filter(found.str.contains(f"^{HAN}+$"))
    return {
        "n": len(hidden),
        "ap": _average_precision(found, hidden, 2),
        "long ap": _average_precision(found, hidden, LONG_WORD),
        "f1": scores.filter(length="any")["f1"].item(),
    }


def _average_precision(found: pl.Series, hidden: list[str], shortest: int) -> float:
    ranks = np.flatnonzero(found.filter(found.str.len_chars() >= shortest).is_in(hidden)) + 1
    wanted = sum(len(word) >= shortest for word in hidden)
    return float((np.arange(1, len(ranks) + 1) / ranks).sum() / wanted)


def _coverage(gold: pl.DataFrame, found: dict[str, pl.DataFrame]) -> dict[str, float]:
    """The share of pairs whose two terms are each a dictionary word, or found on its own side."""
    known = fold_column(jieba_entries()["word"])

    def share(kept: pl.Expr) -> float:
        cn, tw = (
            fold_column(gold[side]).is_in(
                pl.concat([known, fold_column(words.filter(kept)["word"])]).implode()
            )
            for side, words in found.items()
        )
        return (cn & tw).sum() / len(gold)

    return {
        "n": len(gold),
        "dictionary": share(pl.lit(False)),
        "accepted": share(pl.col("accepted") == "true"),
        "listed": share(pl.lit(True)),
    }
