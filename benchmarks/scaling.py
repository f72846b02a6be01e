"""Shards, a cluster and a large corpus: `python -m benchmarks.scaling FOLDER [PART...]`."""

import os
import random
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from threading import Thread

from distributed import Client

from benchmarks.measuring import REGIONS, megabytes, mine, news, news_files, summary
from benchmarks.runner import Figures, run_parts

SCALE = 10
# One of the stages that a cluster shares out.
KILLED_IN = "survey_shard"


def shards(bench: Path, work: Path) -> Figures:
    """The news corpus in shards of a third of the usual size."""
    out = work / "small-shards"
    cost = mine(news_files(bench, work), out, "run.shard_characters=1300000")
    return {"smaller shards": cost._asdict() | _likeness(out, _usual(bench, work))}


def cluster(bench: Path, work: Path) -> Figures:
    """The news corpus on two Dask workers, of which one is killed in mid-shard."""
    out = work / "cluster"
    with _cluster() as (client, workers):
        Thread(target=_kill_one, args=(client, workers), daemon=True).start()
        figures = _mine_on(client, news_files(bench, work), out)
        figures["workers killed"] = sum(worker.poll() is not None for worker in workers)
    return {"cluster": figures | _likeness(out, _usual(bench, work))}


def growth(bench: Path, work: Path) -> Figures:
    """Two Dask workers on the news corpus, and on ten times as much."""
    with _cluster() as (client, _):
        once = _mine_on(client, news_files(bench, work), work / "cluster-1")
        tenfold = _mine_on(client, _large_files(bench, work), work / "cluster-10")
    tenfold["times the job's own memory"] = tenfold["own_gb"] / once["own_gb"]
    return {"cluster, the news": once, "cluster, ten times the news": tenfold}


def large(bench: Path, work: Path) -> Figures:
    """`mine` on ten times the news corpus."""
    sides = _large_files(bench, work)
    cost = mine(sides, work / "large")
    return {
        "large": cost._asdict() | {"megabytes": megabytes(sides)},
        "large, stages": summary(work / "large")["seconds"],
    }


def _mine_on(client: Client, sides: list[Path], out: Path) -> dict[str, float]:
    started = time.time()
    cost = mine(sides, out, f"run.dask_address={client.scheduler.address}")
    tasks = client.get_task_stream(start=started)
    spans = [(span["start"], span["stop"]) for task in tasks for span in task["startstops"]]
    idle = 1 - _covered(spans) / cost.seconds
    return cost._asdict() | {"share of the time in which no worker has a task": idle}


@cache
def _large_files(bench: Path, work: Path) -> list[Path]:
    return [_recombined(news(bench, region), work / f"large.{region}.txt") for region in REGIONS]


@cache
def _usual(bench: Path, work: Path) -> Path:
    mine(news_files(bench, work), work / "news-1")
    return work / "news-1"


def _likeness(out: Path, usual: Path) -> dict[str, float]:
    def rows(folder: Path, name: str) -> list[bytes]:
        return (folder / name).read_bytes().splitlines()

    return {f"same {n}": rows(out, n) == rows(usual, n) for n in ("pairs.tsv", "words.tsv")}


@contextmanager
def _cluster() -> Iterator[tuple[Client, list[subprocess.Popen[bytes]]]]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"

    def start(*arguments: str) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        stack.callback(process.kill)
        return process

    with ExitStack() as stack:
        start("scheduler", "--port", str(port))
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        client = stack.enter_context(Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        # The scheduler keeps a record only once it has been asked for one.
        client.get_task_stream()
        yield client, workers


def _kill_one(client: Client, workers: list[subprocess.Popen[bytes]]) -> None:
    processes = client.run(os.getpid)
    while True:
        for address, keys in client.processing().items():
            if any(str(key).startswith(KILLED_IN) for key in keys):
                time.sleep(0.3)
                next(worker for worker in workers if worker.pid == processes[address]).kill()
                return
        time.sleep(0.2)


def _covered(spans: list[tuple[float, float]]) -> float:
    """The length of the spans' union."""
    total = reached = 0.0
    for start, stop in sorted(spans):
        total += max(0, stop - max(start, reached))
        reached = max(reached, stop)
    return total


def _recombined(text: str, target: Path) -> Path:
    """New lines of the old clauses, so that dropping duplicates does not shrink the text."""
    clauses, draw = re.findall("[^，。；！？\n]+[，。；！？]?", text), random.Random(0)
    with target.open("w", encoding="utf-8") as file:
        for _ in range(SCALE):
            draw.shuffle(clauses)
            file.writelines(
                "".join(clauses[at : at + 5]) + "\n" for at in range(0, len(clauses), 5)
            )
    return target


if __name__ == "__main__":
    run_parts(__doc__, {part.__name__: part for part in (shards, cluster, large, growth)})
