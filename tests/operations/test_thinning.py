"""Large checkpoints go when a job ends, and come back only when a later one needs them."""

import os
from pathlib import Path

import pytest

from ciqiao.flows import job as jobs
from ciqiao.flows.job import job_flow, running
from ciqiao.localise.settings_file import load_settings
from ciqiao.settings import Settings
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say
from ciqiao.tasks.stage import checkpointed, transient
from ciqiao.workspace import Workspace
from ciqiao.workspace.checkpoints import LEAST_DROPPED_BYTES

pytestmark = pytest.mark.usefixtures("prefect_server")


@transient
def spread(folder: Path, letter):
    (folder / "large").write_text(letter * LEAST_DROPPED_BYTES)
    (folder / "small").write_text(letter)


@transient
def join(folder: Path, parts):
    # A glob would find nothing in a thinned checkpoint, and raise no error.
    texts = [file.read_text() for part in parts for file in part.glob("lar*")]
    (folder / "large").write_text("".join(texts))


@checkpointed
def count(folder: Path, joined, letter):
    (folder / "count").write_text(str((joined / "large").read_text().count(letter)))


@job_flow
def counting(out: str, letter: str, settings: Settings):
    with running("counting", out, settings) as run:
        parts = map_shards(spread, run.workspace, "ab")
        say(f"Spread {(parts[0] / 'small').read_text()}")
        counted = count(run.workspace, join(run.workspace, parts), letter)
        return int((counted / "count").read_text())


@pytest.fixture
def built(tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "LEAST_THINNED_BYTES", 0)

    def run(letter, **settings):
        counted = counting(str(tmp_path), letter, load_settings(overrides={"run": settings}))
        assert counted == LEAST_DROPPED_BYTES
        return [use.stage for use in Workspace(tmp_path).checkpoints.uses() if not use.reused]

    return run


def test_thinned_stages_are_redone_only_for_a_stage_that_reads_them(built, tmp_path, capfd):
    everything = ["count", "join", "spread", "spread"]
    assert built("a") == everything
    assert list(tmp_path.rglob("large")) == []
    assert built("a") == []
    capfd.readouterr()
    assert built("b") == everything
    assert capfd.readouterr().err.splitlines().count("Spread a") == 1


def test_a_thinned_input_is_whole_again_though_a_kill_cut_its_return_short(built, tmp_path):
    built("a")
    for spread_out in tmp_path.glob("checkpoints/spread-*"):
        (spread_out / "large").write_text("c")
    assert built("b") == ["count", "join", "spread", "spread"]


def test_a_setting_keeps_them(built):
    built("a", keep_intermediates=True)
    assert built("b") == ["count"]


def test_small_ones_stay(built, monkeypatch):
    monkeypatch.setattr(jobs, "LEAST_THINNED_BYTES", 4 * LEAST_DROPPED_BYTES)
    built("a")
    assert built("b") == ["count"]


def test_a_checkpoint_is_on_the_disk_before_it_has_its_name(tmp_path, monkeypatch):
    synced = {}

    def note(descriptor):
        synced[os.fstat(descriptor).st_ino] = list(tmp_path.glob("checkpoints/stage-*"))

    monkeypatch.setattr(os, "fsync", note)
    folder = Workspace(tmp_path).checkpoints.get_or_build(
        "stage", [], lambda draft: (draft / "data").write_text("data")
    )
    assert synced[(folder / "data").stat().st_ino] == []
