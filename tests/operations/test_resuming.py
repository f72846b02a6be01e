"""Nothing is lost to a kill, and nothing is redone without cause."""

import shutil

import pytest

from ciqiao.flows.pairs import align, mine
from ciqiao.localise.settings_file import load_settings
from ciqiao.workspace import Workspace, checkpoints
from ciqiao.workspace.tables import read_parquet

READING = {"read_file", "pack_shards"}
WORDS = {"nominate_candidates", "generate_words", "validate_words"}
COUNTING = {"survey_shard", "count_words", "count_side"}


def finished(out):
    """Each checkpoint, with a stamp that would change if it were built again."""
    return {path.name: path.stat().st_mtime_ns for path in out.glob("checkpoints/[!.]*")}


def built(out):
    return [use.stage for use in Workspace(out).checkpoints.uses() if not use.reused]


@pytest.mark.slow
def test_mine_resumes_after_a_kill_at_each_stage(unbroken, run_until_killed, results, tmp_path):
    parameters = unbroken.sources | {"out": str(tmp_path)}
    kept = {}
    for moment in [
        ("pack_shards", 2),
        ("generate_words", 2),  # HIO's inner loop
        ("validate_words", 2),  # and its outer one
        ("survey_shard", 4),
        ("iterate_weighted", 2),
        ("pairs.tsv", 1),
    ]:
        run_until_killed("pairs.mine", *moment, **parameters, settings=unbroken.settings)
        assert finished(tmp_path).items() > kept.items(), moment
        kept = finished(tmp_path)
    assert not (tmp_path / "pairs.tsv").exists()

    mine(**parameters, settings=load_settings(overrides=unbroken.settings))
    assert results(tmp_path) == results(unbroken.out)
    assert finished(tmp_path).items() >= kept.items()
    assert (tmp_path / "report.html").exists()
    assert list(tmp_path.rglob("*.draft*")) == []


@pytest.mark.slow
def test_the_papers_em_resumes_at_its_last_iteration(
    corpora, dictionary, run_until_killed, results, tmp_path
):
    overrides = {"align.model": "em", "align.learn_words": False, "text.dictionary": dictionary}
    given = {"cn": [corpora.cn], "tw": [corpora.tw], "cn_terms": corpora.cn_terms}
    whole, broken = tmp_path / "whole", tmp_path / "broken"
    run_until_killed("pairs.align", "iterate_em", 2, **given, out=str(broken), settings=overrides)
    for out in (whole, broken):
        align(**given, out=str(out), settings=load_settings(overrides=overrides))
    assert results(broken) == results(whole) != {}
    assert built(broken).count("iterate_em") == built(whole).count("iterate_em") - 1


@pytest.fixture
def again(unbroken, tmp_path):
    """Run `mine` with some change in a copy of a finished workspace. Gives the stages built."""

    def run(overrides, **sources):
        out = shutil.copytree(unbroken.out, tmp_path / "out")
        settings = load_settings(overrides=unbroken.settings | overrides)
        mine(**unbroken.sources | sources, out=str(out), settings=settings)
        return built(out)

    return run


def test_settings_that_cannot_change_the_result_redo_nothing(again):
    assert again({"run.memory_gb": 2, "search.results": 5, "abbreviations.train": None}) == []


def test_a_new_threshold_redoes_only_the_choice_of_pairs(again):
    assert set(again({"align.min_confidence": 0.9})) == {"choose_pairs", "gather_evidence"}


def test_a_new_sample_size_redoes_the_counting_but_not_the_cutting(again):
    stages = set(again({"align.occurrences": 20}))
    assert stages & (READING | WORDS | COUNTING) == {"count_side"}
    assert "iterate_weighted" in stages


def test_a_new_file_is_the_only_one_read_and_the_other_side_keeps_its_words(
    again, corpora, tmp_path
):
    extra = tmp_path / "extra.txt"
    extra.write_text("医生决定购买激光。\n", "utf-8")
    stages = again({}, cn=[corpora.cn, str(extra)])
    assert [stages.count(stage) for stage in (*READING, "list_words")] == [1, 1, 1]
    assert set(stages) >= WORDS | COUNTING


def test_dropped_files_are_built_again_just_as_they_were(unbroken, results, tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "LEAST_DROPPED_BYTES", 2000)
    out = shutil.copytree(unbroken.out, tmp_path / "out")
    Workspace(out).checkpoints.thin()
    for last in out.glob("checkpoints/gather_evidence-*"):
        shutil.rmtree(last)
    mine(**unbroken.sources, out=str(out), settings=load_settings(overrides=unbroken.settings))
    assert set(built(out)) == {"survey_shard", "count_side", "gather_evidence"}
    assert results(out) == results(unbroken.out)

    def evidence(workspace):
        files = workspace.glob("checkpoints/gather_evidence-*/*.parquet")
        return {file.name: read_parquet(file).rows() for file in files}

    assert evidence(out) == evidence(unbroken.out) != {}
