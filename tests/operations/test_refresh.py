import shutil
from pathlib import Path

import polars as pl
import pytest

from ciqiao.flows.refresh import refresh
from ciqiao.localise.settings_file import load_settings
from ciqiao.workspace import Workspace, history
from ciqiao.workspace.results import result_rows


@pytest.mark.slow
def test_a_refresh_lists_what_changed_even_after_a_kill(unbroken, run_until_killed, tmp_path):
    out = shutil.copytree(unbroken.out, tmp_path / "out")
    tw = tmp_path / "tw.txt"
    tw.write_text(
        Path(unbroken.sources["tw"][0]).read_text("utf-8").replace("雷射", "鐳射"), "utf-8"
    )
    parameters = unbroken.sources | {"tw": [str(tw)], "out": str(out)}
    settings = load_settings(overrides=unbroken.settings)

    def pairs(folder):
        return set(pl.read_csv(folder / "pairs.tsv", separator="\t").select("cn", "tw").rows())

    def listed(change):
        rows = pl.read_csv(out / "changes.tsv", separator="\t").filter(change=change)
        return set(rows.select("cn", "tw").rows())

    # By then pairs.tsv has been replaced, but what changed has not been told.
    run_until_killed("refresh.refresh", "changes.tsv", 1, **parameters, settings=unbroken.settings)
    assert ("激光", "鐳射") in pairs(out)
    summary = refresh(**parameters, settings=settings)
    assert ("激光", "鐳射") in listed("added") == pairs(out) - pairs(unbroken.out)
    assert ("激光", "雷射") in listed("lost") == pairs(unbroken.out) - pairs(out)
    assert (summary["refresh"], summary["added"]) == (1, len(listed("added")))

    first = (out / "changes.tsv").read_bytes()
    summary = refresh(**parameters, settings=settings)
    assert (summary["refresh"], summary["checkpoints"]["built"]) == (2, 0)
    assert summary["added"] == summary["lost"] == 0
    assert (out / "changes.tsv").read_bytes() == first


def test_every_refreshs_changes_are_kept_and_the_latest_are_shown(tmp_path):
    workspace = Workspace(tmp_path)

    def refreshed(number, **pairs):
        workspace.write_table("pairs.tsv", pl.DataFrame(pairs).with_columns(score=1.0))
        history.take_snapshot(workspace, number)
        return len(history.record_changes(workspace, number)) if number else 0

    def rows(name):
        return [(row["change"], row["tw"], row["refresh"]) for row in result_rows(workspace, name)]

    refreshed(0, cn=["激光"], tw=["雷射"])
    assert refreshed(1, cn=["激光", "软件"], tw=["雷射", "軟體"]) == 1
    assert refreshed(2, cn=["软件"], tw=["軟體"]) == 1
    assert rows("changes.tsv") == rows("history/changes-00002.tsv") == [("lost", "雷射", "2")]
    # The second was killed before it was recorded, and its input is as it was again.
    assert refreshed(2, cn=["激光", "软件"], tw=["雷射", "軟體"]) == 0
    assert rows("changes.tsv") == rows("history/changes-00001.tsv") == [("added", "軟體", "1")]
    assert not (tmp_path / "history/changes-00002.tsv").exists()
