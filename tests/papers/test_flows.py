"""The papers' models from text to results, on a real Prefect server."""

import math
import shutil
from pathlib import Path

import polars as pl
import pytest
from papers.tiny import PLANTED, planted_windows

from ciqiao.align.papers.history import pair_history
from ciqiao.errors import InputError, WorkspaceError
from ciqiao.flows.pairs import align, mine
from ciqiao.formats.lists import read_pairs
from ciqiao.localise.settings_file import load_settings
from ciqiao.settings.read import ReadSettings
from ciqiao.text.script import converter
from ciqiao.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect_server")
traditional = converter("s2tw").convert


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The planted windows as text, a dictionary that cuts it so, and the planted pairs."""
    folder, windows = tmp_path_factory.mktemp("planted"), planted_windows()
    lines = {
        side: "\n".join("".join(words) for own, *words in windows if own == side)
        for side in ("first", "second")
    }
    texts = {
        "cn.txt": lines["first"],
        "tw.txt": traditional(lines["second"]),
        "dictionary.txt": "\n".join(sorted({word for _, *words in windows for word in words})),
        "gold.tsv": "cn\ttw\n" + "\n".join(f"{cn}\t{traditional(tw)}" for cn, tw in PLANTED),
        "stop.txt": "優良\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def choices(files):
    return {"text.dictionary": files / "dictionary.txt", "align.learn_words": False}


def run_align(files, model, **overrides):
    gold = str(files / "gold.tsv")
    overrides |= choices(files) | {"align.model": model, "align.gold": gold}
    sources = [str(files / "cn.txt")], [str(files / "tw.txt")]
    return align(*sources, str(files / "out"), gold, gold, load_settings(overrides=overrides))


def found_pairs(files):
    return set(pl.read_csv(files / "out" / "pairs.tsv", separator="\t")["cn", "tw"].rows())


def test_exact_misses_the_pairs_that_share_no_neighbour(files):
    measures = run_align(files, "exact")["evaluation"]["s2t"]
    assert (measures["coverage"], measures["correct"]) == (1, 4)
    assert not {"激光", "数码"} & {cn for cn, _ in found_pairs(files)}


def test_em_finds_them_and_keeps_their_history(files, cli):
    summary = run_align(files, "em")
    assert found_pairs(files) == {(cn, traditional(tw)) for cn, tw in PLANTED}
    assert summary["evaluation"]["t2s"]["acc"] == 1

    workspace = Workspace.existing(shutil.copytree(files / "out", files / "copy"))
    shutil.rmtree(workspace.checkpoints.root)
    history = pair_history(workspace, "数码", "數位")
    assert [row["iteration"] for row in history] == list(range(len(history)))
    assert history[0]["log_joint"] is None and history[-1]["rank"] == 1
    assert -math.inf < history[1]["log_joint"] < history[-1]["log_joint"] < 0
    with pytest.raises(InputError, match="never counted"):
        pair_history(workspace, "數位", "数码")
    assert cli("course", workspace.root, "一部", "一台").stdout.split()[-1] == "1"


def test_mining_needs_no_lists_and_another_model_outdates_the_history(files):
    def run(model):
        overrides = choices(files) | {"align.model": model, "align.min_count": 1}
        sources = [str(files / "cn.txt")], [str(files / "tw.txt")]
        mine(*sources, str(files / "out"), load_settings(overrides=overrides))

    run("em")
    assert found_pairs(files) >= {(cn, traditional(tw)) for cn, tw in PLANTED}
    run("exact")
    with pytest.raises(WorkspaceError, match="no EM iterations"):
        pair_history(Workspace.existing(files / "out"), "数码", "數位")


def test_one_more_iteration_reuses_the_earlier_ones(files):
    def iterations():
        uses = Workspace(files / "out").checkpoints.uses()
        return sorted(use.reused for use in uses if use.stage == "iterate_em")

    run_align(files, "em", **{"align.iterations": 1})
    run_align(files, "em", **{"align.iterations": 2})
    assert iterations() == [False, True]


def test_a_stop_word_in_either_script_never_matches(files):
    run_align(files, "em", **{"papers.stop_words": files / "stop.txt"})
    assert {cn for cn, _ in PLANTED} - {cn for cn, _ in found_pairs(files)} == {"数码"}


def test_with_every_window_dropped_there_are_no_pairs(files):
    summary = run_align(files, "em", **{"papers.min_window_count": 9})
    assert (summary["pairs"], summary["evaluation"]["s2t"]["acc"]) == (0, 0)


def test_compare_scores_every_model_under_every_assignment(files, cli):
    arguments = ["--cn", "cn.txt", "--tw", "tw.txt", "--out", "compared"]
    for flag in ("--cn-terms", "--tw-terms", "--gold"):
        arguments += [flag, "gold.tsv"]
    for name, value in choices(files).items():
        arguments += ["--set", f"{name}={value}"]
    result = cli("compare", *arguments, cwd=files)
    assert result.returncode == 0, result.stderr
    table = pl.read_csv(files / "compared" / "comparison.tsv", separator="\t")
    assert table["model"].to_list() == ["exact", "em", "weighted"] * 4
    assert table.filter(model="exact")["correct"].to_list() == [4] * 4
    assert table.filter(model="em")["acc", "gain"].rows() == [(1, 0.3333)] * 4
    assert table.drop_nulls("top1")["assignment"].unique().sort().to_list() == ["s2t", "t2s"]


def test_the_2007_papers_pairs_are_one_to_one():
    pairs = read_pairs(Path(__file__).parents[2] / "data" / "chang-kung-2007.tsv", ReadSettings())
    assert len(dict(pairs)) == len({tw for _, tw in pairs}) == 31
