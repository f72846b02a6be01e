"""Timing commands, and making the corpora that the speed benchmarks give them."""

import lzma
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

import psutil

from ciqiao.workspace import Workspace

REGIONS = ("cn", "tw")
SAMPLING_SECONDS, LISTING_SECONDS = 0.05, 1


class Cost(NamedTuple):
    seconds: float
    peak_gb: float
    own_gb: float  # without the processes that it starts


def ciqiao(*arguments: object, **options: Any) -> Cost:
    return python("-m", "ciqiao", *arguments, **options)


def mine(sides: list[Path], out: Path, *settings: str, **options: Any) -> Cost:
    assignments = (f"--set={setting}" for setting in settings)
    return ciqiao("mine", "--cn", sides[0], "--tw", sides[1], "--out", out, *assignments, **options)


def python(*arguments: object, server: str | None = None, statuses: tuple[int, ...] = (0,)) -> Cost:
    """A job starts a temporary server unless given one. Memory is that of all its processes."""
    environment = os.environ | {"PREFECT_API_URL": server or ""}
    if not server:
        del environment["PREFECT_API_URL"]
    command, peak, own = [sys.executable, *map(str, arguments)], 0, 0
    with TemporaryFile() as log:
        started = time.perf_counter()
        job = psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=log)
        family, listed = [job], 0.0
        while (status := _status(job)) is None:
            with suppress(psutil.Error):
                # Finding children reads every process, which would take time from the job.
                if time.perf_counter() - listed > LISTING_SECONDS:
                    listed, family = time.perf_counter(), [job, *job.children(recursive=True)]
                sizes = [each.memory_info().rss for each in family]
                peak, own = max(peak, sum(sizes)), max(own, sizes[0])
        seconds = time.perf_counter() - started
        if status not in statuses:
            log.seek(0)
            raise SystemExit(f"failed: {' '.join(command)}\n{log.read().decode()}")
    return Cost(seconds, peak / 1e9, own / 1e9)


def _status(job: psutil.Popen) -> int | None:
    with suppress(psutil.TimeoutExpired):
        return job.wait(SAMPLING_SECONDS)
    return None


def best_of(runs: int, work: Callable[[], object]) -> float:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def summary(out: Path) -> dict[str, Any]:
    return Workspace.existing(out).runs()[0]["summary"]


@cache
def news(bench: Path, region: str) -> str:
    return lzma.decompress((bench / "corpora" / f"news.{region}.txt.xz").read_bytes()).decode()


def news_files(bench: Path, work: Path, *, every: int = 1, lines: int | None = None) -> list[Path]:
    """Both sides of the news corpus as plain text: all, every so many lines, or the first ones."""
    files = [work / f"news-{every}-{lines or 'all'}.{region}.txt" for region in REGIONS]
    for region, file in zip(REGIONS, files, strict=True):
        if not file.exists():
            chosen = news(bench, region).splitlines(keepends=True)[:lines:every]
            file.write_text("".join(chosen), "utf-8")
    return files


def megabytes(files: list[Path]) -> float:
    return sum(file.stat().st_size for file in files) / 1e6
