from importlib import import_module
from pathlib import Path

import polars as pl
import pytest

from ciqiao.corpus.columns import fold_column
from ciqiao.workspace.tables import read_tsv


@pytest.fixture
def fitting(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    return import_module("benchmarks.fit_abbreviations")


def test_no_label_that_shares_a_side_with_an_answer_is_fitted_to(fitting, tmp_path):
    answers = ["甲\t甲城", "乙會\t乙丑協會", "丙社\t丙寅學社", "丁廠\t丁卯工廠"]
    for name, answer in zip(fitting.ANSWERS, answers, strict=True):
        (tmp_path / f"{name}.tsv").write_text(f"abbr\tfull\n{answer}\n", "utf-8")
    told = [("甲", "甲城市"), ("乙会", "乙丑协会"), ("寅社", "丙寅学社"), ("丁厂", "丁字厂房")]
    labels = pl.DataFrame([*told, ("戊会", "戊辰协会")], ["abbr", "full"], orient="row")
    assert fitting.without_answers(labels, tmp_path).rows() == [("戊会", "戊辰协会")]


def test_the_labels_are_folded_so_that_no_spelling_hides_an_answer(fitting):
    labels = read_tsv(fitting.LABELS)
    assert all(fold_column(labels[side]).equals(labels[side]) for side in ("abbr", "full"))
