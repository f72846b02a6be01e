"""What `running` and `map_shards` give every job, shown on small jobs of no other use."""

import shutil
import time
from pathlib import Path
from threading import Barrier

import duckdb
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


@checkpointed
def nothing(folder: Path, shard):
    pass


@job_flow
def job(out: str, body, settings: Settings):
    with running("job", out, settings) as run:
        with step("Working"):
            body(run)
        return run.summary


def test_a_run_shows_its_progress_rows_metrics_convergence_and_log(tmp_path, prefect_server):
    def body(run):
        run.workspace.write_table("pairs.tsv", pl.DataFrame({"cn": [MARKUP, *map(str, range(40))]}))
        assert mapping.map_shards(nothing, run.workspace, "ab")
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
    wait_for(lambda: f"Report: {tmp_path / 'report.html'}" in ask("logs").text, 60)
    assert "Working: " in ask("logs").text
    assert not any(line["task_run_id"] for line in ask("logs").json())


def test_a_line_end_after_the_workspaces_name_is_no_part_of_it(tmp_path):
    job(f"{tmp_path / 'work'}\r\n", print, Settings())
    assert [folder.name for folder in tmp_path.iterdir()] == ["work"]


def test_a_job_copies_the_store_once_and_readers_see_all_of_its_writes_or_none(
    tmp_path, monkeypatch
):
    copies, copy = [], shutil.copyfile
    monkeypatch.setattr(shutil, "copyfile", lambda *paths: copies.append(copy(*paths)))

    def models(connection):
        return connection.execute("SELECT count(DISTINCT model) FROM iterations").fetchall()[0][0]

    def seen():
        with duckdb.connect(Workspace(tmp_path).database, read_only=True) as reader:
            return models(reader)

    def body(run):
        for number, model in enumerate(["a", "b", "c"], 1):
            with run.workspace.store(write=True) as store:
                store_history(store, model, [Iteration(0, None, True)])
            with run.workspace.store() as store:
                assert (models(store.connection), seen()) == (number, 0)

    job(str(tmp_path), body, Settings())
    assert (len(copies), seen()) == (1, 3)


def test_a_failed_job_keeps_its_finished_writes_and_no_part_of_another(tmp_path):
    def body(run):
        for model in ["whole", "half"]:
            with run.workspace.store(write=True) as store:
                store_history(store, model, [Iteration(0, None, True)])
                if model == "half":
                    raise InputError("stopped")

    with pytest.raises(InputError, match="stopped"):
        job(str(tmp_path), body, Settings())
    with Workspace(tmp_path).store() as store:
        assert [row["model"] for row in store.rows("iterations/all")] == ["whole"]
    assert list(tmp_path.glob(".*draft*")) == []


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
