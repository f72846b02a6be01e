"""What `running` and `map_shards` give every job, shown on small jobs of no other use."""

import time
from pathlib import Path
from threading import Barrier

import polars as pl
import pytest
import requests
from markdown_it import MarkdownIt
from servers import wait_for

from ciqiao.errors import InputError, WorkspaceError
from ciqiao.flows.job import job_flow, running
from ciqiao.learning.iterations import Iteration, store_history
from ciqiao.localise.settings_file import load_settings
from ciqiao.settings import Settings
from ciqiao.tasks import mapping
from ciqiao.tasks.progress import step
from ciqiao.tasks.stage import checkpointed
from ciqiao.workspace import Workspace, budget

pytestmark = pytest.mark.usefixtures("prefect_server")

MARKUP = "<b>a|b</b> [c](d) *e*"


@job_flow
def job(out: str, body, settings: Settings):
    with running("job", out, settings) as run:
        with step("Working"):
            body(run)
        return run.summary


def test_a_run_shows_its_progress_rows_metrics_convergence_and_log(tmp_path, prefect_server):
    def body(run):
        run.workspace.write_table("pairs.tsv", pl.DataFrame({"cn": [MARKUP, *map(str, range(40))]}))
        run.summary["gold"] = {"accuracy": 0.75}
        with run.workspace.store(write=True) as store:
            store_history(store, "em", [Iteration(-2.5, None, False), Iteration(-1.5, 0.1, True)])

    (tmp_path / "words.tsv").write_text("word\nfrom another job\n")
    state = job(str(tmp_path), body, Settings(), return_state=True)
    ids = {"flow_run_id": {"any_": [str(state.state_details.flow_run_id)]}}

    def ask(kind):
        return requests.post(f"{prefect_server}/{kind}/filter", json={kind: ids})

    shown = {artifact["key"]: artifact["data"] for artifact in ask("artifacts").json()}
    assert shown.keys() == {"job-progress", "job-top-pairs", "job-metrics", "job-convergence"}
    assert shown["job-progress"] == 100
    best = MarkdownIt("js-default", {"html": True}).render(shown["job-top-pairs"])
    assert "<td>&lt;b&gt;a|b&lt;/b&gt; [c](d) *e*</td>" in best
    assert best.count("<td>") == 20
    assert "| gold / accuracy | 0.75 |" in shown["job-metrics"]
    assert "| em | 2 | -1.5 | 0.1 | True |" in shown["job-convergence"]
    assert list(Workspace(tmp_path).runs()[0]["summary"]["seconds"]) == ["Working"]
    wait_for(lambda: "Working: " in ask("logs").text, 60)


def test_a_retried_task_counts_once_and_bad_input_is_not_retried(tmp_path):
    tries = []

    @checkpointed
    def count(folder: Path, shard):
        tries.append(shard)
        with (folder / "counts").open("a") as counts:
            counts.write(shard)
        if shard == "bad":
            raise InputError("bad shard")
        if tries.count(shard) == 1:
            raise OSError("a passing fault")

    def body(run):
        folders = mapping.map_shards(count, run.workspace, ["a", "b"])
        assert [(folder / "counts").read_text() for folder in folders] == ["a", "b"]
        mapping.map_shards(count, run.workspace, ["bad"])

    with pytest.raises(InputError, match="bad shard"):
        job(str(tmp_path), body, Settings())
    assert sorted(tries) == ["a", "a", "b", "b", "bad"]


@pytest.mark.parametrize(
    ("memory_gb", "characters", "at_once"),
    [(1, 1000, 1), (4, 4_000_000, 3), (4, 12_000_000, 2)],
)
def test_memory_limits_the_shards_in_work(tmp_path, monkeypatch, memory_gb, characters, at_once):
    monkeypatch.setattr(budget, "cores", lambda: 8)
    together, in_work, seen = Barrier(at_once, timeout=30), set(), []

    @checkpointed
    def work(folder: Path, shard):
        in_work.add(shard)
        together.wait()
        time.sleep(0.1)
        seen.append(len(in_work))
        in_work.remove(shard)

    settings = load_settings(
        overrides={"run": {"memory_gb": memory_gb, "shard_characters": characters}}
    )
    job(str(tmp_path), lambda run: mapping.map_shards(work, run.workspace, range(6)), settings)
    assert max(seen) == at_once


def test_a_busy_workspace_is_refused(tmp_path):
    with Workspace(tmp_path).locked(), pytest.raises(WorkspaceError, match="another job"):
        job(str(tmp_path), print, Settings())
