"""What converting a large JSON file costs, beside the same strings as plain text.

    python benchmarks/files.py BENCH [--model FILE] [--megabytes 50] [--against OTHER/bin/ciqiao]

The strings are sentences of the news corpus. Time is processor time, and memory the peak.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import accumulate, cycle, islice, takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from measuring import news


class Usage(NamedTuple):
    seconds: float
    peak_gb: float


def _messages(texts: list[str]) -> dict[str, str]:
    return {f"page{number // 100}.item{number}": text for number, text in enumerate(texts)}


def _records(texts: list[str]) -> list[dict[str, object]]:
    return [{"id": number, "lang": "zh-CN", "text": text} for number, text in enumerate(texts)]


SHAPES: dict[str, Callable[[list[str]], str]] = {
    "messages": lambda texts: json.dumps(_messages(texts), ensure_ascii=False, indent=2),
    "escaped": lambda texts: json.dumps(_messages(texts), indent=2),
    "records": lambda texts: json.dumps(_records(texts), ensure_ascii=False),
}


def cost(command: list[str], model: Path | None, file: Path) -> Usage:
    arguments = ["convert", *([model] if model else []), file, "--to", "tw"]
    job = subprocess.Popen([*command, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(job.pid, 0)
    job.returncode = os.waitstatus_to_exitcode(status)
    if job.returncode:
        raise SystemExit(f"failed: {job.args}")
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9)


def write(bench: Path, shape: str, megabytes: float, folder: Path) -> None:
    sentences = re.findall(r"[^。\n]{4,80}。", news(bench, "cn")[:5_000_000])
    share = len(SHAPES[shape](sentences).encode()) / len("".join(sentences))
    sizes = accumulate(len(text) * share for text in cycle(sentences))
    count = sum(1 for _ in takewhile(lambda size: size < megabytes * 1e6, sizes))
    texts = list(islice(cycle(sentences), count))
    (folder / "large.json").write_text(SHAPES[shape](texts), "utf-8")
    (folder / "large.txt").write_text("\n".join(texts), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path)
    parser.add_argument("--model", type=Path)
    parser.add_argument("--megabytes", type=float, default=50)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--against", help="the command of another release")
    options = parser.parse_args()
    own = [sys.executable, "-m", "ciqiao"]
    for shape in options.shapes:
        with TemporaryDirectory() as name:
            folder = Path(name)
            # A child's peak counts its parent's, so the files are made by another process.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write, options.bench, shape, options.megabytes, folder).result()
            mine = cost(own, options.model, folder / "large.json")
            others = {"plain text": cost(own, options.model, folder / "large.txt")}
            if options.against:
                others["the other release"] = cost(
                    [options.against], options.model, folder / "large.json"
                )
        print(f"{shape}: {mine.seconds:.1f} s, {mine.peak_gb:.2f} GB", flush=True)
        for name, other in others.items():
            time, memory = mine.seconds / other.seconds, mine.peak_gb / other.peak_gb
            print(f"  {time:.2f} of the time of {name}, and {memory:.2f} of its memory", flush=True)


if __name__ == "__main__":
    main()
