"""Time, memory and disk, against peers in the same run: `python -m benchmarks.speed FOLDER`.

Name parts after the folder to run only those. benchmarks/scaling.py has the longer runs.
"""

import logging
import re
import shutil
from collections import deque
from functools import cache, partial
from pathlib import Path

import jieba
import rjieba

from benchmarks.lite import lite, lite_file
from benchmarks.measuring import (
    REGIONS,
    Cost,
    best_of,
    ciqiao,
    megabytes,
    mine,
    news,
    news_files,
    python,
    summary,
)
from benchmarks.runner import Figures, run_parts
from ciqiao.corpus.dictionary import base_lexicon
from ciqiao.corpus.segment import cut
from ciqiao.settings.read import ReadSettings
from ciqiao.text.codes import encode, fold_codes
from ciqiao.workspace import Workspace
from ciqiao.workspace.cleaning import size_of

CUT_CHARACTERS = 1_000_000
SMALL_LINES = 50
SCALE = 10
_OPENCC = """import sys, opencc
convert = opencc.OpenCC("s2twp").convert
sys.stdout.buffer.writelines(convert(line).encode() for line in open(sys.argv[1], encoding="utf-8"))
"""


def segmentation(bench: Path, work: Path) -> Figures:
    """One core, from a string of Han text to its tokens, without an HMM."""
    text = "\n".join(re.findall("[\u4e00-\u9fd5]+", news(bench, "cn")))[:CUT_CHARACTERS]
    lexicon = base_lexicon(None, None, ReadSettings())
    ours = best_of(5, lambda: cut(fold_codes(encode(text)), lexicon, threads=1))
    peers = {
        "rjieba": best_of(3, lambda: rjieba.cut(text, False)),
        "jieba": best_of(2, lambda: deque(jieba.cut(text, HMM=False), 0)),
    }
    ratios = {f"times {peer}": seconds / ours for peer, seconds in peers.items()}
    return {"segmentation": {"million characters a second": len(text) / ours / 1e6, **ratios}}


def small(bench: Path, work: Path) -> Figures:
    """A job on a few lines, and the same job again."""
    sides, out = news_files(bench, work, lines=SMALL_LINES), work / "small"
    fresh = best_of(3, lambda: mine(sides, _emptied(out)))
    again = best_of(3, lambda: mine(sides, out))
    shares = {f"{SMALL_LINES} lines": fresh / _prefect(), "nothing to redo": again / _prefect()}
    return {"small jobs, over importing Prefect": shares | {"Prefect's seconds": _prefect()}}


def mining(bench: Path, work: Path) -> Figures:
    """`mine` on the news corpus, what it leaves on the disk, a repeat, and the quick commands."""
    sides, (out, fresh) = news_files(bench, work), _mined(bench, work, 1)
    stages = summary(out)["seconds"]
    disk = {path.name: _megabytes(path) for path in sorted(out.glob("[!.]*"))}
    again = best_of(2, lambda: mine(sides, out))
    term = (out / "pairs.tsv").read_text("utf-8").split("\n")[1].split("\t")[0]
    quick = {"--help": [], "search": [out, term], "explain": [out, term]}

    # jieba takes each line alone, so a share of the lines takes that share of the time.
    lines = [line for region in REGIONS for line in news(bench, region).split("\n")]
    jieba.initialize()
    sampled = best_of(1, lambda: deque((w for line in lines[::SCALE] for w in jieba.cut(line)), 0))
    peer = sampled * sum(map(len, lines)) / sum(map(len, lines[::SCALE]))
    return {
        "mine": fresh._asdict() | {"jieba.cut's seconds": peer, "over those": fresh.seconds / peer},
        "mine, stages": stages | {"start-up and the rest": fresh.seconds - sum(stages.values())},
        "workspace, MB": disk | {"over the corpus": sum(disk.values()) / megabytes(sides)},
        "on news, over importing Prefect": {"nothing to redo": again / _prefect()}
        | {
            name: best_of(3, partial(ciqiao, name, *arguments)) / _prefect()
            for name, arguments in quick.items()
        },
    }


def converting(bench: Path, work: Path) -> Figures:
    """`convert` and `check` with the news workspace, its loading included."""
    out, text = _mined(bench, work, 1)[0], news_files(bench, work)[0]
    few = news_files(bench, work, lines=SMALL_LINES)[0]
    building = _build_converter(out, few)
    ours, peer = ciqiao("convert", out, text, "--to", "tw"), python("-c", _OPENCC, text).seconds
    return {
        "building the converter": building._asdict(),
        f"convert {megabytes([text]):.0f} MB": ours._asdict()
        | {"s2twp's seconds": peer, "over those": ours.seconds / peer},
        "one small file, over importing Prefect": {
            "convert": best_of(3, lambda: ciqiao("convert", out, few, "--to", "tw")) / _prefect(),
            "check": best_of(3, lambda: ciqiao("check", out, few, statuses=(0, 1))) / _prefect(),
        },
        "workspace with its converter": {
            "over the corpus": _megabytes(out) / megabytes(news_files(bench, work))
        },
    }


def scale(bench: Path, work: Path) -> Figures:
    """Each command on all of the news corpus, over its time on every tenth line."""
    few, whole = news_files(bench, work, lines=SMALL_LINES)[0], _mined(bench, work, 1)[0]

    def costs(every: int) -> dict[str, Cost]:
        (out, mined), text = _mined(bench, work, every), news_files(bench, work, every=every)[0]
        abbreviated = _emptied(work / f"abbreviations-{every}")
        return {
            "mine": mined,
            "abbreviations": ciqiao("abbreviations", text, "--out", abbreviated),
            "building the converter": _build_converter(out, few),
            "convert": ciqiao("convert", whole, text, "--to", "tw"),
        }

    tenfold, once = costs(1), costs(SCALE)
    return {
        f"{name}, ten times the text": cost._asdict()
        | {"times the time": cost.seconds / once[name].seconds}
        for name, cost in tenfold.items()
    }


def memory(bench: Path, work: Path) -> Figures:
    """`mine` on the news corpus within 2 GB, beside the default of 4."""
    out, (usual, at_4) = _emptied(work / "in-2-gb"), _mined(bench, work, 1)
    at_2 = mine(news_files(bench, work), out, "run.memory_gb=2")
    is_same = (out / "pairs.tsv").read_bytes() == (usual / "pairs.tsv").read_bytes()
    return {
        "run.memory_gb=4": at_4._asdict(),
        "run.memory_gb=2": at_2._asdict() | {"same pairs": is_same},
    }


@cache
def _mined(bench: Path, work: Path, every: int) -> tuple[Path, Cost]:
    # The first job after an installation compiles the kernels.
    if not (work / "small").exists():
        mine(news_files(bench, work, lines=SMALL_LINES), work / "small")
    out = _emptied(work / f"news-{every}")
    return out, mine(news_files(bench, work, every=every), out)


@cache
def _build_converter(out: Path, few: Path) -> Cost:
    _emptied(Workspace(out).converters.root)
    return ciqiao("convert", out, few, "--to", "tw")


@cache
def _prefect() -> float:
    return best_of(5, lambda: python("-c", "from prefect import flow"))


def _emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    return folder


def _megabytes(path: Path) -> float:
    return size_of(path) / 1e6 if path.is_dir() else megabytes([path])


if __name__ == "__main__":
    jieba.setLogLevel(logging.WARNING)
    parts = (small, mining, converting, scale, memory, segmentation, lite, lite_file)
    run_parts(__doc__, {part.__name__: part for part in parts})
