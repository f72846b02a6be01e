"""ciqiao-lite, installed alone, against OpenCC and zhconv-rs. These are parts of `speed`."""

import json
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

from benchmarks.measuring import best_of, megabytes, news, news_files
from benchmarks.runner import Figures
from ciqiao.workspace.cleaning import size_of

SHORT_STRINGS, SHORT_CHARACTERS = 2000, 20
# Each defines `convert`, from Mainland to Taiwan wording.
_LOAD = {
    "ciqiao": "import ciqiao; convert = ciqiao.load_converter().convert",
    "OpenCC": "import opencc; convert = opencc.OpenCC('s2twp').convert",
    "zhconv-rs": "import zhconv_rs; convert = lambda text: zhconv_rs.zhconv(text, 'zh-tw')",
}
# The peak of `getrusage` would include that of the process that started this one.
_ONE_STRING = """convert("这个软件的网络连接很慢。")
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""
_SHORT_STRINGS = """import json, sys, time
strings = json.load(sys.stdin)
convert(strings.pop())
started = time.perf_counter()
for string in strings:
    convert(string)
print((time.perf_counter() - started) / len(strings))"""
_FILE = """import sys
sys.stdout.buffer.writelines(convert(line).encode() for line in open(sys.argv[1], encoding="utf-8"))
"""


def lite(bench: Path, work: Path) -> Figures:
    """Its size; the time and memory to the first string; and each short string after that."""
    python, size = _installed(work)
    lines = news(bench, "cn").split("\n")[:SHORT_STRINGS]
    strings = json.dumps([line[:SHORT_CHARACTERS] for line in lines])
    first, peak, short = {}, {}, {}
    for name in ("ciqiao", "OpenCC"):
        run = partial(_output, python, "-c", f"{_LOAD[name]}\n{_ONE_STRING}")
        first[name], peak[name] = best_of(5, run), int(run()) * 1024 / 1e6
        short[name] = 1e6 * float(
            _output(python, "-c", f"{_LOAD[name]}\n{_SHORT_STRINGS}", given=strings)
        )
    return {
        "ciqiao-lite, installed": {"MB": size / 1e6},
        "start, load and convert one string, seconds": _with_ratios(first),
        "memory for that, MB": peak,
        "a short string once loaded, microseconds": _with_ratios(short),
    }


def lite_file(bench: Path, work: Path, every: int = 1) -> Figures:
    """`convert` on the Mainland's news with the built-in model, start-up included."""
    python, text = _installed(work)[0], news_files(bench, work, every=every)[0]
    commands = {
        "ciqiao": [python, "-m", "ciqiao", "convert", text, "--to", "tw"],
        "OpenCC": [python, "-c", f"{_LOAD['OpenCC']}\n{_FILE}", text],
        "zhconv-rs": [sys.executable, "-c", f"{_LOAD['zhconv-rs']}\n{_FILE}", text],
    }
    seconds = {name: best_of(2, partial(_output, *each)) for name, each in commands.items()}
    return {f"convert {megabytes([text]):.0f} MB, seconds": _with_ratios(seconds)}


@cache
def _installed(work: Path) -> tuple[Path, int]:
    """A new environment's Python, and the bytes that the package and its libraries added to it."""
    folder = work.resolve() / "lite"
    _output(sys.executable, "-m", "venv", "--clear", folder)
    python, before = folder / "bin" / "python", size_of(folder)
    _output(python, "-m", "pip", "install", "-qq", Path(__file__).parents[1] / "lite")
    return python, size_of(folder) - before


def _output(python: object, *arguments: object, given: str = "") -> bytes:
    # Isolated, so that the checkout in the current folder is not what is imported.
    command = list(map(str, [python, "-I", *arguments]))
    return subprocess.run(command, input=given.encode(), stdout=subprocess.PIPE, check=True).stdout


def _with_ratios(figures: dict[str, float]) -> dict[str, float]:
    others = (name for name in figures if name != "OpenCC")
    return figures | {f"{name} over OpenCC": figures[name] / figures["OpenCC"] for name in others}
