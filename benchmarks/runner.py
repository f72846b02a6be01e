"""The command line that the benchmarks share."""

import argparse
import json
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

Figures = dict[str, dict[str, float]]
# Each corpus, and the sets of term pairs that are judged on it.
CORPORA = {"tech": ["tech"], "news": ["names", "general"]}


def run_parts(
    description: str | None, parts: Mapping[str, Callable[[Path, Path], Figures]]
) -> None:
    """Call each chosen `part(benchmark folder, scratch folder)` and print its figures."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "folder", type=Path, help="the benchmark, laid out as in docs/benchmarks.md"
    )
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--work", type=Path, help="keep the workspaces here")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        work = arguments.work or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        for part in arguments.parts or parts:
            for name, figures in parts[part](arguments.folder, work).items():
                print(name, json.dumps({k: round(v, 3) for k, v in figures.items()}), flush=True)


def run_fitting(
    description: str | None,
    fit: Callable[[], None],
    report: Callable[[], None],
    measure: Callable[[Path, Path], None],
) -> None:
    """The command line of weights that are fitted to labelled data."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=["fit", "report", "measure"])
    parser.add_argument("folder", type=Path, nargs="?", help="the benchmark, for `measure`")
    parser.add_argument("--work", type=Path, help="keep the workspaces here")
    arguments = parser.parse_args()
    if arguments.action == "fit":
        fit()
    elif arguments.action == "report":
        report()
    elif arguments.folder is None:
        parser.error("measure needs the benchmark's folder")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            measure(arguments.folder, arguments.work or Path(scratch))
