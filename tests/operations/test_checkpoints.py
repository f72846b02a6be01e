import os

import numpy as np
import polars as pl
import pytest

from ciqiao.errors import WorkspaceError
from ciqiao.settings.run import RunSettings
from ciqiao.workspace import Workspace, checkpoints

needs_full_device = pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="no /dev/full")


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def folder_for(workspace, *inputs):
    return workspace.checkpoints.get_or_build("stage", inputs, lambda draft: None)


def test_different_inputs_never_share_a_checkpoint(workspace):
    inputs = [1, "1", 1.5, None, [1], [[1]], {"a": 1}, RunSettings(), RunSettings(memory_gb=2)]
    folders = [folder_for(workspace, value) for value in inputs]
    assert len(set(folders)) == len(inputs)
    assert [folder_for(workspace, value) for value in inputs] == folders


def test_a_small_file_counts_by_content_and_a_large_one_by_time(workspace, monkeypatch):
    file = workspace.root / "corpus.txt"

    def folder_after(text, time):
        file.write_text(text)
        os.utime(file, (time, time))
        return folder_for(workspace, file)

    assert folder_after("old", 1) == folder_after("old", 2) != folder_after("new", 2)
    monkeypatch.setattr(checkpoints, "LARGEST_HASHED_FILE", 0)
    assert folder_after("old", 1) == folder_after("old", 1) != folder_after("new", 2)


def test_a_stage_that_two_workers_build_is_kept_once(workspace):
    def build(draft):
        (draft / "slow").touch()
        workspace.checkpoints.get_or_build("stage", [], lambda other: (other / "quick").touch())

    folder = workspace.checkpoints.get_or_build("stage", [], build)
    assert [file.name for file in folder.glob("[!.]*")] == ["quick"]


@needs_full_device
@pytest.mark.parametrize(
    "write",
    [
        lambda file: file.write_text("text"),
        lambda file: np.save(file, np.arange(100_000)),
        lambda file: pl.DataFrame({"a": range(100_000)}).write_parquet(file),
    ],
    ids=["python", "numpy", "polars"],
)
def test_a_full_disk_is_named_and_leaves_no_checkpoint(workspace, write):
    def build(draft):
        (draft / "data.npy").symlink_to("/dev/full")
        write(draft / "data.npy")

    with pytest.raises(WorkspaceError, match="the disk is full"):
        workspace.checkpoints.get_or_build("stage", [], build)
    assert list(workspace.checkpoints.root.iterdir()) == []


@needs_full_device
def test_a_full_disk_leaves_the_last_result_whole(workspace):
    workspace.write_table("pairs.tsv", pl.DataFrame({"cn": ["old"]}))
    full = pytest.raises(WorkspaceError, match="the disk is full")
    with full, workspace.replacing("pairs.tsv") as draft:
        draft.unlink()
        draft.symlink_to("/dev/full")
        pl.DataFrame({"cn": ["new"]}).write_csv(draft)
    assert [file.read_text() for file in workspace.root.glob("*.tsv*")] == ["cn\nold\n"]
