import shutil
from pathlib import Path

import polars as pl

from ciqiao.flows.refresh import refresh
from ciqiao.localise.settings_file import load_settings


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

    summary = refresh(**parameters, settings=settings)
    assert listed("added") == listed("lost") == set()
    assert (summary["refresh"], summary["checkpoints"]["built"]) == (2, 0)
